"""Paragraphs and columns of contributions, wrapped to a width."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence

from cge_models.reports.terminal import CONTROL

NARROWEST = 60
GLUE = "\u00a0"  # a space at which no line breaks

Row = tuple[str, float]


class Sheet:
    """Amounts within the `noise` are shown as 0. Tables end in the `change`, and relate to the `baseline`."""

    def __init__(self, baseline: float, change: float, noise: float, width: int) -> None:
        self._baseline, self._change, self._noise, self._width = abs(baseline), change, noise, max(width, NARROWEST)
        self._lines: list[str] = []

    def __str__(self) -> str:
        return "\n".join(self._lines).replace(GLUE, " ").rstrip()

    def say(self, *paragraphs: str) -> None:
        for paragraph in paragraphs:
            self._add(paragraph)
        self._lines.append("")

    def table(self, title: str, rows: Sequence[Row], *, total: bool = True) -> None:
        if not rows:
            return
        texts, amounts = zip(*rows, *[("total", self._change)] * (total and len(rows) > 1), strict=True)
        columns = {"change": self.figures(amounts)}
        if self._baseline > self._noise:
            columns["% of base"] = self.figures(amounts, 100 / self._baseline)
        self.columns(title, columns, texts)

    def columns(self, title: str, columns: dict[str, list[str]], texts: Sequence[str]) -> None:
        widths = [max(map(len, [heading, *cells])) for heading, cells in columns.items()]
        self._add(title)
        for text, *cells in [("", *columns), *zip(texts, *columns.values(), strict=True)]:
            start = "".join(f"  {cell:>{width}}" for cell, width in zip(cells, widths, strict=True)) + "  "
            self._add(text, start, " " * (len(start) + 2))
        self._lines.append("")

    def figures(self, amounts: Sequence[float], scale: float = 1.0) -> list[str]:
        """With the same decimals, so that they can be added by eye."""
        values = [scale * amount if abs(amount) > self._noise else 0.0 for amount in amounts]
        order = math.floor(math.log10(max(map(abs, values)) or 1.0))
        form = f"+,.{max(3 - order, 0)}f" if -7 < order < 15 else "+.3e"
        texts = [format(value, form) for value in values]
        return [text if float(text.replace(",", "")) else text[1:] for text in texts]

    def _add(self, text: str, first: str = "", later: str = "") -> None:
        wrapper = textwrap.TextWrapper(self._width, first, later, break_long_words=False, break_on_hyphens=False)
        self._lines += wrapper.wrap(CONTROL.sub("?", text)) or [first.rstrip()]
