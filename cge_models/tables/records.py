"""A table with a header and one record to a row."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cge_models.errors import InputError, Problems, choose, fold
from cge_models.tables.cells import as_text
from cge_models.tables.figures import as_number
from cge_models.tables.grid import Grid


class Records:
    """`columns` are the required and optional ones that are present; `others` are the rest, as headed."""

    def __init__(self, grid: Grid, required: Sequence[str], optional: Sequence[str] = ()) -> None:
        self.grid = grid
        filled = [i for i, row in enumerate(grid.rows) if any(cell != "" for cell in row)]
        self.header, self._rows = (filled[0], filled[1:]) if filled else (0, [])
        self.columns: dict[str, int] = {}
        self.others: dict[str, int] = {}
        problems = Problems()
        for column, cell in enumerate(grid.rows[self.header] if filled else []):
            heading = as_text(cell)
            name = fold(heading).replace(" ", "_")
            if name in self.columns or fold(heading) in map(fold, self.others):
                problems.add(grid.place(self.header, column), f"the column '{heading}' appears twice. Keep one.")
            elif name in required or name in optional:
                self.columns[name] = column
            elif heading:
                self.others[heading] = column
        for name in required:
            if name not in self.columns:
                problems.add(grid.place(self.header, 0), f"the header has no column '{name}'. Add it.")
        problems.raise_if_any()

    def __len__(self) -> int:
        return len(self._rows)

    def place(self, record: int, column: str) -> str:
        return self.grid.place(self._rows[record], self._column(column) or 0)

    def text(self, column: str) -> list[str]:
        """A column's cells; all empty if the column is absent."""
        at = self._column(column)
        return ["" if at is None else as_text(self.grid.cell(row, at)) for row in self._rows]

    def numbers(self, column: str, problems: Problems) -> np.ndarray:
        """A column's numbers, with NaN for an empty cell and infinity for one reported to `problems`."""
        numbers, at = np.full(len(self), np.nan), self._column(column)
        for record, row in enumerate(self._rows if at is not None else []):
            try:
                numbers[record] = as_number(self.grid.cell(row, at or 0))
            except InputError as error:
                problems.add(self.place(record, column), str(error))
                numbers[record] = np.inf
        return numbers

    def rename_others(self, labels: Sequence[str], kind: str, problems: Problems) -> None:
        """Require the other columns to be exactly these labels, however they were typed."""
        headed, self.others = self.others, {}
        for heading, column in headed.items():
            with problems.at(self.grid.place(self.header, column)):
                self.others[choose(kind, heading, labels)] = column
        for label in labels:
            if label not in self.others:
                problems.add(self.grid.place(self.header, 0), f"the header has no column '{label}'. Add it.")

    def _column(self, name: str) -> int | None:
        return self.columns.get(name, self.others.get(name))
