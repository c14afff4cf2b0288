"""Tables for the terminal. Users' text is printed as it is, never as markup."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
PIPED_WIDTH = 160


def plain(text: str, style: str = "") -> Text:
    return Text(CONTROL.sub("?", text), style=style)


def say(text: str = "", style: str = "", *, error: bool = False) -> None:
    Console(stderr=error).print(plain(text, style), soft_wrap=True)


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]], *, left: int = 1) -> None:
    """The first `left` columns hold text, and the others numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for i, heading in enumerate(header):
        table.add_column(plain(heading), justify="left" if i < left else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(plain, row))
    console = Console()
    console.width = console.width if console.is_terminal else PIPED_WIDTH
    with console.capture() as captured:
        console.print(table)
    console.file.write("".join(line.rstrip() + "\n" for line in captured.get().splitlines()) + "\n")


def number(value: float, *, signed: bool = False, digits: int = 6) -> str:
    if math.isnan(value):
        return ""
    form = ",.0f" if 10**digits <= abs(value) < 1e15 else f",.{digits}g"
    return format(value, "+" * signed + form) if value else "0"
