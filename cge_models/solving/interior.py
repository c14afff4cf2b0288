"""A primal-dual interior-point method, which brings a complementarity problem near a solution from far away.

Each bounded row's gap equals a pull from the lower bound less a pull from the upper. The products of pull and
distance shrink together, so no variable is committed to a bound early, and no price is zero on the way.
"""

import numpy as np

from cge_models.modelling import Array
from cge_models.solving.complementarity import TINY
from cge_models.solving.problem import Problem

MOST_STEPS = 120
CLOSE = 1e-9
OFF_THE_BOUND = 0.1
FURTHEST_TO_A_BOUND = 0.9
LONGEST_LOG_STEP = 2.0
SIDES = np.array([[1.0], [-1.0]])  # of the lower bounds, then the upper


def follow_interior(problem: Problem) -> None:
    """Move the problem's point as near to a solution as this method comes."""
    system = problem.system
    rows, columns, senses = system.bounded_rows[system.moving], system.own_columns, system.senses[system.moving]
    bounds = np.array([system.lower, system.upper])
    margin = OFF_THE_BOUND * np.minimum(problem.units, system.upper - system.lower)
    point = np.clip(problem.point, system.lower + margin, system.upper - margin)
    finite, pulls = np.isfinite(bounds[:, columns]), None
    for _ in range(MOST_STEPS):
        before, problem.leaves[system.unknowns] = problem.point, point
        gaps, sizes, slopes = problem.unscaled()
        if not (np.isfinite(gaps).all() and np.isfinite(slopes).all()):
            problem.leaves[system.unknowns] = before
            return
        sizes, rooms = np.where(sizes > TINY, sizes, 1.0), SIDES * (point - bounds)
        room = np.where(finite, rooms[:, columns], 1.0)
        if pulls is None:
            pulls = finite * sizes[rows]
            weights, centring = np.where(finite, pulls * room, 1.0), 0.5
        level = (pulls * room / weights).sum() / max(finite.sum(), 1)
        if np.abs(problem.linearise()[0]).max() < CLOSE:
            return
        aims = finite * centring * level * weights / room
        gaps[rows] -= senses * (SIDES * aims).sum(axis=0)
        units = np.where(system.logs, point, np.maximum(np.abs(point), np.minimum(rooms.min(axis=0), problem.units)))
        entries = np.append(slopes, senses * (pulls / room).sum(axis=0))
        entries *= units[system.pattern[1]] / sizes[system.pattern[0]]
        if (inverse := system.factorise(entries)) is None or not np.isfinite(step := inverse(-gaps / sizes)).all():
            return
        move = step * units
        pull_move = aims - pulls * (1 + SIDES * move[columns] / room)
        length = min(
            _reach(rooms, SIDES * move),
            _reach(pulls, pull_move),
            LONGEST_LOG_STEP / max(LONGEST_LOG_STEP, np.abs(step * system.logs).max()),
        )
        point = np.where(system.logs, point * np.exp(length * step), point + length * move)
        pulls, centring = pulls + length * pull_move, max(0.1, 1 - length)


def _reach(distances: Array, moves: Array) -> float:
    """The share of some moves that keeps the distances positive."""
    closing = moves < 0
    return float(min(1.0, FURTHEST_TO_A_BOUND * (distances[closing] / -moves[closing]).min(initial=np.inf)))
