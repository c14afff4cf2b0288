"""Which way an equation may fail while its variable rests on a bound.

An inequality says so. `==` does not, since Python and people both swap its sides. It is read as written
unless that fails or ends at a corner, and is then turned so that a rise in its variable closes the gap.
So is an inequality against an upper bound alone, which model files of format 1 had to write backwards.
"""

import copy

import numpy as np

from cge_models.compiling import Compiled
from cge_models.modelling import Array
from cge_models.solving.complementarity import TINY
from cge_models.solving.linear import sparse_matrix
from cge_models.solving.problem import Problem
from cge_models.solving.system import System
from cge_models.solving.verify import TOLERANCE


def reoriented(problem: Problem, *, solved: bool) -> System | None:
    """The system with its perverse rows turned round; None if that cannot improve on the problem's point."""
    system = problem.system
    gaps, sizes, slopes = system.differentiate(problem.leaves, problem.floors)
    doubtful = system.reversible & system.moving
    slack = doubtful & (np.abs(gaps) > TOLERANCE * sizes)[system.bounded_rows]
    if solved and not slack.any():
        return None
    units = np.where(system.logs, problem.point, problem.units)
    slopes = np.nan_to_num(slopes * units[system.columns] / np.where(sizes > TINY, sizes, 1.0)[system.rows])
    perverse = doubtful.copy()
    perverse[system.moving] &= _own_effects(system, slopes) < -TOLERANCE
    if not (perverse & slack if solved else perverse).any():
        return None
    turned = copy.copy(system)
    turned.senses = np.where(perverse, -1.0, 1.0)
    return turned


def slack_rows(compiled: Compiled, values: Array, floors: Array) -> dict[int, bool]:
    """The reversible equations that a solution leaves unmet, and whether each one's left side is the greater."""
    _, gaps, sizes = compiled.evaluate(values[: compiled.layout.leaves], floors)
    rows = np.flatnonzero(compiled.reversible & (np.abs(gaps) > TOLERANCE * sizes)[: len(compiled.pairs)])
    return {row: bool(gaps[row] > 0) for row in rows.tolist()}


def _own_effects(system: System, slopes: Array) -> Array:
    """How each bounded row's gap moves with its own variable, while unbounded unknowns adjust.

    Where that gives nothing, as for an activity among bounded prices, those prices adjust too.
    """
    from scipy.sparse.linalg import splu

    matrix = sparse_matrix(system.size, (system.rows, system.columns), slopes)
    rows, columns = system.bounded_rows[system.moving], system.own_columns
    direct, effects = np.ravel(matrix[rows, columns]), np.zeros(len(rows))
    for held in (np.ones(len(rows), dtype=bool), direct == 0):
        free_rows, free_columns = (np.setdiff1d(np.arange(system.size), part[held]) for part in (rows, columns))
        try:
            moves = splu(matrix[free_rows][:, free_columns]).solve(matrix[free_rows][:, columns].toarray())
            indirect = np.ravel(matrix[rows][:, free_columns].multiply(moves.T).sum(axis=1))
        except (RuntimeError, ValueError):
            indirect = 0 * direct
        effects = np.where(held & (np.abs(effects) <= TOLERANCE), direct - indirect, effects)
    return effects
