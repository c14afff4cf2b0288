"""A social accounting matrix: a row receives from a column."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cge_models.errors import Problems, fold, unknown
from cge_models.tables.cells import as_number, as_text
from cge_models.tables.grid import Grid

BALANCED = 1e-10


@dataclass(frozen=True)
class Sam:
    """`rows` and `columns` give each account's place in the grid."""

    grid: Grid
    accounts: tuple[str, ...]
    values: np.ndarray
    rows: list[int]
    columns: list[int]

    def place(self, receiver: str, payer: str) -> str:
        return self.grid.place(self.rows[self.accounts.index(receiver)], self.columns[self.accounts.index(payer)])


def read_sam(grid: Grid) -> Sam:
    problems = Problems()
    filled = [i for i, row in enumerate(grid.rows) if any(cell != "" for cell in row)]
    if len(filled) < 2:
        problems.add(grid.origin, "the SAM is empty. Put the accounts across the first row and down the first column.")
        problems.raise_if_any()
    header = filled[0]
    across = _labelled(grid, [(header, c) for c in range(1, max(map(len, grid.rows)))], 1, problems)
    down = _labelled(grid, [(r, 0) for r in filled[1:]], 0, problems)
    for side, other, name in ((across, down, "row"), (down, across, "column")):
        for key in side.keys() - other.keys():
            labels = [label for label, _, _ in other.values()]
            problems.add(side[key][2], f"this account has no {name}: {unknown('account', side[key][0], labels)}")
    problems.raise_if_any()
    rows, columns = [row for _, row, _ in down.values()], [across[key][1] for key in down]
    values = np.zeros((len(rows), len(rows)))
    for i, row in enumerate(rows):
        for j, column in enumerate(columns):
            with problems.at(grid.place(row, column)):
                values[i, j] = as_number(grid.cell(row, column))
    problems.raise_if_any()
    return Sam(grid, tuple(label for label, _, _ in down.values()), np.nan_to_num(values), rows, columns)


def check_balance(sam: Sam, values: np.ndarray, problems: Problems) -> None:
    """Report each account whose receipts differ from its payments."""
    receipts, payments = values.sum(axis=1), values.sum(axis=0)
    gross = np.abs(values).sum(axis=1) + np.abs(values).sum(axis=0)
    for i in np.flatnonzero(np.abs(receipts - payments) > BALANCED * gross):
        problems.add(
            sam.grid.place(sam.rows[i], 0),
            f"the SAM is unbalanced: '{sam.accounts[i]}' receives {receipts[i]:.10g} and pays {payments[i]:.10g}, "
            f"a gap of {receipts[i] - payments[i]:.6g}. Correct its row or column.",
        )


def _labelled(
    grid: Grid, cells: list[tuple[int, int]], axis: int, problems: Problems
) -> dict[str, tuple[str, int, str]]:
    found: dict[str, tuple[str, int, str]] = {}
    for cell in cells:
        label = as_text(grid.cell(*cell))
        if fold(label) in found:
            problems.add(grid.place(*cell), f"the account '{label}' appears twice. Keep one.")
        elif label:
            found[fold(label)] = label, cell[axis], grid.place(*cell)
    return found
