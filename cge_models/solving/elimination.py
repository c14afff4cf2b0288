"""A dense system's short rows, solved for their own unknowns before the rest is factorised.

A price that many equations share is best an unknown with a short equation. If a third of the rows are such, the LU
of the rest takes under a third of the operations.
"""

from __future__ import annotations

import numpy as np

from cge_models.modelling import Array
from cge_models.solving.linear import Inverse, dense_lu, is_sparse

FEWEST_ROWS = 250
LONGEST_ROW = 8
LEAST_SHARE = 0.2
LEAST_PIVOT = 0.01  # beside the largest entry of its row


class Elimination:
    """For matrices of one pattern, whose `short` rows meet their own columns on the diagonal only."""

    def __init__(self, pattern: tuple[Array, Array], short: Array) -> None:
        self._order, self._count = np.argsort(~short, kind="stable"), np.count_nonzero(short)
        self._places = np.argsort(self._order)
        rows, columns = (self._places[part] for part in pattern)
        self._cells = columns * len(short) + rows
        across = (rows < self._count) & (columns >= self._count)
        self._across = np.unique([columns[across] - self._count, rows[across]], axis=1)
        self._starts = np.searchsorted(self._across[0], np.arange(len(short) - self._count + 1))

    @classmethod
    def of(cls, size: int, pattern: tuple[Array, Array]) -> Elimination | None:
        """None where it would not pay."""
        rows, columns = pattern
        if size < FEWEST_ROWS or is_sparse(size, len(rows)):
            return None
        short = (np.bincount(rows, minlength=size) <= LONGEST_ROW) & np.isin(np.arange(size), rows[rows == columns])
        short[rows[short[columns] & (rows != columns)]] = False
        return cls(pattern, short) if LEAST_SHARE <= short.mean() < 1 else None

    def factorise(self, entries: Array) -> Inverse | None:
        """None if the matrix is singular, or if a pivot is too small to trust."""
        from scipy.sparse import csr_array

        size, count, order, places = len(self._order), self._count, self._order, self._places
        matrix = np.bincount(self._cells, entries, size * size).reshape(size, size).T
        pivots, below, (columns, rows) = matrix.diagonal()[:count], matrix[count:, :count], self._across
        beside = matrix[rows, count + columns]
        if not (pivots.all() and (np.abs(pivots[rows]) >= LEAST_PIVOT * np.abs(beside)).all()):
            return None
        turned = csr_array((beside / pivots[rows], rows, self._starts), shape=(size - count, count))
        if (rest := dense_lu(matrix[count:, count:] - (turned @ below.T).T)) is None:
            return None

        def inverse(right: Array) -> Array:
            right = right[order]
            others = rest(right[count:] - below @ (right[:count].T / pivots).T)
            own = ((right[:count] - matrix[:count, count:] @ others).T / pivots).T
            return np.concatenate([own, others])[places]

        return inverse
