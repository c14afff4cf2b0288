"""A page of HTML, built from plain text, tables and figures. All text is escaped here."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from cge_models.reports.folder import REPORT, SIGNATURE
from cge_models.reports.terminal import CONTROL

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The browser itself then refuses any script or request.
POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


class Noted(NamedTuple):
    text: str
    remark: str


# A list holds lines of code, with a remark on each.
Cell: TypeAlias = str | Noted | list[tuple[str, str]]


class Page:
    def __init__(self, title: str, subtitle: str) -> None:
        self._title, self._subtitle = title, subtitle
        self._sections: list[str] = []
        self._parts: list[str] = []

    def section(self, title: str) -> None:
        self._sections.append(title)
        self._parts.append(f'<h2 id="section-{len(self._sections)}">{_text(title)}</h2>')

    def add(self, text: str, tag: str = "p", style: str = "") -> None:
        if text:
            self._parts.append(f"<{tag}{f' class={style}' * bool(style)}>{_text(text)}</{tag}>")

    def items(self, texts: Iterable[str]) -> None:
        self._parts.append(f"<ul>{''.join(f'<li>{_text(text)}</li>' for text in texts)}</ul>")

    def table(self, header: Sequence[str], rows: Iterable[Sequence[Cell]], *, left: int = 1) -> None:
        """The first `left` columns hold text, and the others numbers."""

        def line(tag: str, cells: Sequence[Cell]) -> str:
            kinds = [" class=number" * (i >= left) for i in range(len(cells))]
            return "".join(f"<{tag}{kind}>{_cell(cell)}</{tag}>" for kind, cell in zip(kinds, cells, strict=True))

        wide = " class=wide" * (len(header) > 8)
        head, body = line("th", header), "\n".join(f"<tr>{line('td', row)}</tr>" for row in rows)
        self._parts.append(f"<div class=scroll><table{wide}><thead><tr>{head}</tr></thead>\n{body}</table></div>")

    def charts(self, draw: Callable[[], Mapping[str, Figure]]) -> None:
        """The figures are made here, so that the user's own Matplotlib settings do not reach the page."""
        import matplotlib.style

        with matplotlib.style.context(["default", {"svg.fonttype": "none", "svg.hashsalt": REPORT}]):
            drawn = [f'<figure id="chart-{_text(name)}">{_svg(figure)}</figure>' for name, figure in draw().items()]
        if drawn:
            self.section("Charts")
            self._parts += drawn

    def write(self, folder: Path, command: str) -> None:
        style = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
        links = (f'<a href="#section-{i}">{_text(title)}</a>' for i, title in enumerate(self._sections, 1))
        lines = [
            '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">',
            SIGNATURE.format(command),
            f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{_text(self._title)}</title><style>\n{style}</style></head><body>",
            f"<h1>{_text(self._title)}</h1><p class=aside>{_text(self._subtitle)}</p><nav>{' '.join(links)}</nav>",
            *self._parts,
            "</body></html>\n",
        ]
        (folder / REPORT).write_text("\n".join(lines), encoding="utf-8", errors="replace")


def _text(text: str) -> str:
    return escape(CONTROL.sub("?", text))


def _cell(cell: Cell) -> str:
    if isinstance(cell, str):
        # Long names may break after an underscore, or their columns would push the table off the paper.
        return _text(cell).replace("_", "_<wbr>")
    if isinstance(cell, Noted):
        return f"{_cell(cell.text)} <small>({_text(cell.remark)})</small>" if cell.remark else _cell(cell.text)
    return "<br>".join(f"<code>{_text(code)}</code> <small>{_text(remark)}</small>" for code, remark in cell)


def _svg(figure: Figure) -> str:
    with warnings.catch_warnings():
        # The browser draws the text, with fonts for scripts that Matplotlib's lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        # Laying out first spares the trial drawing that savefig would make.
        if (layout := figure.get_layout_engine()) is not None:
            layout.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(
            buffer := io.StringIO(), format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
        )
    drawing = buffer.getvalue().partition("<svg ")[2]
    # Every figure numbers its groups alike, and an id may appear only once in a page.
    return f'<svg role="img" aria-label="{_text(str(figure.get_label()))}" ' + re.sub(
        r'<g id="\w[\w.]*"', "<g", drawing
    )
