"""The method of Levenberg and Marquardt. It needs no regular Jacobian, so it reaches a solution that is one of many."""

import numpy as np

from cge_models.modelling import Array
from cge_models.solving.linear import solve_linear
from cge_models.solving.newton import CONVERGED, LONGEST_LOG_STEP, ROUNDING
from cge_models.solving.problem import Problem

MOST_STEPS = 25
LEAST_DAMPING, MOST_DAMPING = 1e-8, 1e3


def marquardt(problem: Problem) -> bool:
    """Move the problem to a solution near its point. True if it got there."""
    system, caution = problem.system, 0.1
    for _ in range(MOST_STEPS):
        residuals, slopes = problem.linearise()
        distance, origin = np.linalg.norm(residuals), problem.point
        if not (np.isfinite(slopes).all() and distance > ROUNDING):
            break
        while caution < MOST_DAMPING:
            step = _step(problem, residuals, slopes, max(caution * distance, LEAST_DAMPING))
            problem.move(origin, step * LONGEST_LOG_STEP / max(LONGEST_LOG_STEP, np.abs(step * system.logs).max()))
            if np.linalg.norm(problem.residuals()) < distance:
                caution /= 4
                break
            problem.leaves[system.unknowns] = origin
            caution = MOST_DAMPING if distance < CONVERGED else 8 * caution
        else:
            break
    return bool(np.abs(problem.linearise()[0]).max() < CONVERGED)


def _step(problem: Problem, residuals: Array, slopes: Array, damping: float) -> Array:
    """The least |J s + r|^2 + |damping s|^2, from [[damping, J], [J', -damping]], which keeps J sparse."""
    size, (rows, columns) = problem.system.size, problem.system.pattern
    diagonal = np.arange(2 * size)
    pattern = np.concatenate([rows, size + columns, diagonal]), np.concatenate([size + columns, rows, diagonal])
    entries = np.concatenate([slopes, slopes, np.repeat([damping, -damping], size)])
    both = solve_linear(2 * size, pattern, entries, np.append(-residuals, np.zeros(size)))
    return np.zeros(size) if both is None else both[size:]
