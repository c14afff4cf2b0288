"""Linear systems, dense or sparse by their density."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from cge_models.modelling import Array

ALWAYS_DENSE = 150
SPARSE_BELOW = 0.04
# A scaled system that magnifies a vector this much does not determine its unknowns.
SINGULAR_GROWTH = 1e10


def sparse_matrix(size: int, pattern: tuple[Array, Array], entries: Array) -> Any:
    from scipy.sparse import csc_matrix

    return csc_matrix((entries, pattern), shape=(size, size))


def solve_linear(size: int, pattern: tuple[Array, Array], entries: Array, right: Array) -> Array | None:
    """Solve for each column of `right`; None if the matrix is singular. Repeated entries add up."""
    try:
        if size <= ALWAYS_DENSE or len(entries) > SPARSE_BELOW * size * size:
            matrix = np.bincount(pattern[0] * size + pattern[1], entries, size * size).reshape(size, size)
            return np.linalg.solve(matrix, right)
        from scipy.sparse.linalg import splu

        return splu(sparse_matrix(size, pattern, entries), "MMD_AT_PLUS_A", diag_pivot_thresh=0.01).solve(right)
    except (np.linalg.LinAlgError, RuntimeError):
        return None


def newton_step(pattern: tuple[Array, Array], entries: Array, residuals: Array) -> tuple[Array | None, bool]:
    """The step, if there is one, and whether the matrix is singular in all but rounding."""
    right = probe(len(residuals)).repeat(2).reshape(-1, 2)
    right[:, 0] = -residuals
    solved = solve_linear(len(residuals), pattern, entries, right)
    if solved is None:
        return None, True
    return solved[:, 0], not np.abs(solved[:, 1]).max() < SINGULAR_GROWTH


def null_vectors(size: int, pattern: tuple[Array, Array], entries: Array) -> tuple[Array, Array]:
    """For a singular matrix, the mix of rows that cancels and the mix of columns that has no effect."""
    from scipy.sparse import identity
    from scipy.sparse.linalg import splu

    factors = splu(sparse_matrix(size, pattern, entries) + 1e-11 * identity(size, format="csc"))
    return factors.solve(probe(size), "T"), factors.solve(probe(size))


@lru_cache(maxsize=32)
def probe(size: int) -> Array:
    """A fixed vector with no pattern that a model could share."""
    return np.cos(np.arange(1.0, size + 1) ** 2)
