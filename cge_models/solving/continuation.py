"""Following a solution as the parameters go from one set of values to another."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cge_models.modelling import Array
from cge_models.solving.newton import newton
from cge_models.solving.problem import Problem
from cge_models.solving.system import System

SHORTEST_STRIDE = 1 / 4096
MOST_STRIDES = 200
STRIDE_ITERATIONS = 12
VAST = 1000


@dataclass(frozen=True)
class Trail:
    """The last point that was solved, the `share` of the way at which it lies, and the unknowns' `trend` there.

    The trend is per unit of share, and in logs for a positive unknown.
    """

    reached: Problem
    share: float
    trend: Array

    @property
    def per_cent(self) -> str:
        return f"{np.floor(1000 * self.share) / 10:g}%"


def _by_newton(problem: Problem, _: Array) -> bool:
    return newton(problem, STRIDE_ITERATIONS)


def _between(origin: Array, target: Array, share: float) -> Array:
    """A vast change goes in logs. Otherwise a limit that starts out of reach would bind only in the last stride."""
    values = origin + share * (target - origin)
    low, high = np.minimum(origin, target), np.maximum(origin, target)
    vast = (low > 0) & (high > VAST * low)
    values[vast] = origin[vast] * (target[vast] / origin[vast]) ** share
    return values


def follow(
    system: System, origin: Array, target: Array, typical: Array, correct: Callable[[Problem, Array], bool] = _by_newton
) -> Trail:
    """Go from a solution at `origin` as far towards `target` as solutions can be found.

    `correct` solves a stride's problem, and is also given the point from which the stride began.
    """
    trail, stride = Trail(Problem(system, origin, typical), 0.0, np.zeros(system.size)), 0.25
    for _ in range(MOST_STRIDES):
        share = min(1.0, trail.share + stride)
        stride, point = share - trail.share, trail.reached.point
        problem = Problem(system, target if share == 1 else _between(origin, target, share), typical)
        problem.move(point, stride * trail.trend)
        if correct(problem, point):
            moved = np.where(system.logs, np.log(problem.point / point), (problem.point - point) / problem.units)
            trail, stride = Trail(problem, share, moved / stride), 2 * stride
        else:
            stride /= 4
        if trail.share == 1 or stride < SHORTEST_STRIDE:
            break
    return trail
