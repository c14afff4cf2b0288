import numpy as np
import pytest

from cge_models.solving.elimination import Elimination
from cge_models.solving.linear import SINGULAR_GROWTH, factorise, growth, solve_linear


def is_singular(size, pattern, entries):
    return not growth(size, factorise(size, pattern, entries)) < SINGULAR_GROWTH


# Each of these shapes takes a different method.
SHAPES = pytest.mark.parametrize(("size", "band"), [(10, 3), (100, 3), (400, 3)])


def banded(size, band):
    rows = np.repeat(np.arange(size), band)
    columns = (rows + np.tile(np.arange(band), size)) % size
    entries = np.random.default_rng(size).uniform(-1, 1, len(rows)) + band * (rows == columns)
    return (rows, columns), entries


@SHAPES
def test_solution_is_recovered(size, band):
    (rows, columns), entries = banded(size, band)
    wanted = np.arange(size) / size
    right = np.bincount(rows, entries * wanted[columns])
    assert solve_linear(size, (rows, columns), entries, right) == pytest.approx(wanted, abs=1e-12)
    assert not is_singular(size, (rows, columns), entries)


@SHAPES
@pytest.mark.parametrize("fault", ["empty row", "rows that sum to zero"])
def test_singular_matrix_is_recognised(size, band, fault):
    (rows, columns), entries = banded(size, band)
    if fault == "empty row":
        entries[rows == 2] = 0
    else:
        entries[rows == columns] -= np.bincount(rows, entries)
    assert is_singular(size, (rows, columns), entries)


def with_short_rows(size=300):
    """A dense matrix in which every third row has two entries, and some of those meet each other's columns."""
    matrix = np.random.default_rng(0).uniform(-1, 1, (size, size))
    short = np.arange(0, size, 3)
    matrix[short] = 0
    matrix[short, short], matrix[short, short + 1], matrix[short[:5], short[1:6]] = 1, -0.7, 0.4
    return matrix


def eliminated(matrix):
    # The diagonal is given twice, as that of a bounded row is.
    diagonal = np.arange(len(matrix))
    pattern = tuple(np.append(part, diagonal) for part in with_short_rows().nonzero())
    entries = matrix[pattern] / np.where(pattern[0] == pattern[1], 2, 1)
    return Elimination.of(len(matrix), pattern).factorise(entries)


@pytest.mark.parametrize("shape", [(300,), (300, 4)])
def test_short_rows_are_solved_first(shape):
    matrix, right = with_short_rows(), np.random.default_rng(1).uniform(size=shape)
    np.testing.assert_allclose(eliminated(matrix)(right), np.linalg.solve(matrix, right), atol=1e-10)


@pytest.mark.parametrize("pivot", [0, 1e-9, np.nan])
def test_a_short_row_with_a_poor_pivot_is_left_to_the_whole_lu(pivot):
    matrix = with_short_rows()
    matrix[30, 30] = pivot
    assert eliminated(matrix) is None


def test_elimination_does_not_hide_a_singular_matrix():
    matrix = with_short_rows()
    matrix[1] = matrix[2] + 3 * matrix[30]
    assert not growth(300, eliminated(matrix)) < SINGULAR_GROWTH
