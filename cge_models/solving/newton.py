"""A damped semismooth Newton method."""

from __future__ import annotations

import math

import numpy as np

from cge_models.modelling import Array
from cge_models.progress import announce
from cge_models.solving.linear import newton_step
from cge_models.solving.system import Problem

CONVERGED = 1e-11
ROUNDING = 1e-15
MOST_ITERATIONS = 40
MOST_HALVINGS = 14
LONGEST_LOG_STEP = 3.0
SLOW_SIZE = 3000


def newton(problem: Problem, most_iterations: int = MOST_ITERATIONS) -> bool:
    """Move the problem to a locally unique solution, or as near as it will go. True if it got there."""
    system = problem.system
    if not system.size:
        return True
    for iteration in range(most_iterations):
        residuals, slopes = problem.linearise()
        worst = np.abs(residuals).max()
        if not math.isfinite(worst):
            return False
        if system.size > SLOW_SIZE:
            announce(f"Newton step {iteration + 1}: the largest residual is {worst:.1e}")
        step, singular = newton_step(system.pattern, slopes, residuals)
        if step is None:
            return False
        if worst < CONVERGED:
            # The step was needed for the test of uniqueness, so the last digits come free.
            if worst > ROUNDING and not singular:
                problem.move(problem.point, step)
            return not singular
        if not _line_search(problem, step, float(residuals @ residuals)):
            return worst < 10 * CONVERGED and not singular
    return False


def _line_search(problem: Problem, step: Array, merit: float) -> bool:
    origin = problem.point
    length = LONGEST_LOG_STEP / max(LONGEST_LOG_STEP, np.abs(step * problem.system.logs).max())
    for _ in range(MOST_HALVINGS):
        problem.move(origin, length * step)
        trial = problem.residuals()
        if trial @ trial <= (1 - 1e-4 * length) * merit:
            return True
        length /= 2
    problem.leaves[problem.system.unknowns] = origin
    return False
