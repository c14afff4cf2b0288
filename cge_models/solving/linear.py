"""Linear systems, dense or sparse by their density."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from cge_models.modelling import Array

Inverse = Callable[[Array], Array]

INVERTED_UP_TO = 40  # small models are spared the import of SciPy
ALWAYS_DENSE = 150
SPARSE_BELOW = 0.04
# A scaled system that magnifies a vector this much does not determine its unknowns.
SINGULAR_GROWTH = 1e10


def largest(vector: Array) -> float:
    """The largest magnitude, or NaN if there is one. On a short vector, `max` takes three times as long."""
    sizes = np.abs(vector)
    return sizes.item(sizes.argmax()) if len(sizes) else 0.0


def sparse_matrix(size: int, pattern: tuple[Array, Array], entries: Array) -> Any:
    from scipy.sparse import csc_matrix

    return csc_matrix((entries, pattern), shape=(size, size))


def factorise(size: int, pattern: tuple[Array, Array], entries: Array) -> Inverse | None:
    """A function that solves for any right-hand side; None if the matrix is singular. Repeated entries add up."""
    if is_sparse(size, len(entries)):
        return sparse_lu(size, pattern, entries)
    # LAPACK reads columns first, and then needs no copy.
    return dense_lu(np.bincount(pattern[1] * size + pattern[0], entries, size * size).reshape(size, size).T)


def is_sparse(size: int, entries: int) -> bool:
    return size > ALWAYS_DENSE and entries < SPARSE_BELOW * size * size


def dense_lu(matrix: Array) -> Inverse | None:
    """It may overwrite the matrix."""
    if len(matrix) <= INVERTED_UP_TO:
        try:
            return np.linalg.inv(matrix).dot
        except np.linalg.LinAlgError:
            return None
    from scipy.linalg.lapack import dgetrf, dgetrs

    factors, pivots, zero_pivot = dgetrf(matrix, overwrite_a=True)
    return None if zero_pivot else lambda right: dgetrs(factors, pivots, right)[0]


def sparse_lu(size: int, pattern: tuple[Array, Array], entries: Array) -> Inverse | None:
    from scipy.sparse.linalg import splu

    try:
        # Pivoting on the diagonal where it can keeps the ordering, and so the factors, sparse.
        return splu(sparse_matrix(size, pattern, entries), "MMD_AT_PLUS_A", 1e-3, options={"SymmetricMode": True}).solve
    except RuntimeError:
        return None


def solve_linear(size: int, pattern: tuple[Array, Array], entries: Array, right: Array) -> Array | None:
    inverse = factorise(size, pattern, entries)
    return None if inverse is None else inverse(right)


def growth(size: int, inverse: Inverse | None) -> float:
    """An estimate of how much the inverse magnifies a vector."""
    return np.inf if inverse is None else largest(inverse(probe(size)))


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
