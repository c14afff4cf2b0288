"""A damped semismooth Newton method."""

import math

from cge_models.modelling import Array
from cge_models.progress import announce
from cge_models.solving.blocks import roughly
from cge_models.solving.linear import SINGULAR_GROWTH, Inverse, growth, largest
from cge_models.solving.problem import Linearisation, Problem

NEAR = 1e-4
STEADY = 1e-3
CONVERGED = 1e-11
ROUNDING = 1e-15
MOST_ITERATIONS = 40
MOST_HALVINGS = 14
LONGEST_LOG_STEP = 3.0
SLOW_SIZE = 3000
# In a system of blocks, a shorter stride is quicker than more steps if this many have not halved the squared residual.
CREEPING = 4
FAR_STEP = 1e-5  # how accurate a step need be, far from the solution


def newton(problem: Problem, most_iterations: int = MOST_ITERATIONS) -> bool:
    """Move the problem to a locally unique solution, or as near as it will go. True if it got there."""
    system = problem.system
    if not system.size:
        return True
    merits = [math.inf] * CREEPING
    for iteration in range(most_iterations):
        residuals, slopes = problem.linearise()
        worst = largest(residuals)
        if not math.isfinite(worst):
            return False
        merits.append(float(residuals @ residuals))
        if system.size > SLOW_SIZE:
            if system.partitions and worst > NEAR and merits[-1] > merits[-1 - CREEPING] / 2:
                return False
            announce(f"Newton step {iteration + 1}: the largest residual is {worst:.1e}")
        inverse = system.factorise(slopes)
        if inverse is None:
            return False
        problem.last = Linearisation(system, inverse, problem.row_sizes, problem.row_factors)
        step = (inverse if worst < NEAR else roughly(inverse, FAR_STEP))(-residuals)
        if worst < NEAR:
            magnification = growth(system.size, inverse)
            if worst < CONVERGED and not magnification < SINGULAR_GROWTH:
                return False
            # So short a step cannot make this matrix singular: it serves to the end, and shows uniqueness.
            steady = worst < CONVERGED or magnification * largest(step) < STEADY
            if steady:
                origin = problem.point
                if _finish(problem, inverse, step, worst):
                    return True
                problem.leaves[system.unknowns] = origin
        if not _line_search(problem, step, merits[-1]):
            return worst < 10 * CONVERGED and growth(system.size, inverse) < SINGULAR_GROWTH
    return False


def is_solved(problem: Problem) -> bool:
    return largest(problem.linearise()[0]) < CONVERGED


def _finish(problem: Problem, inverse: Inverse, step: Array, worst: float) -> bool:
    """Take steps with one matrix while they gain quickly. One more, once converged, gives the last digits."""
    while worst > ROUNDING:
        problem.move(problem.point, step)
        if worst < CONVERGED:
            break
        residuals, before = problem.residuals(), worst
        worst = largest(residuals)
        if not worst < before / 10:
            return worst < 10 * CONVERGED
        step = inverse(-residuals)
    return True


def _line_search(problem: Problem, step: Array, merit: float) -> bool:
    origin = problem.point
    length = LONGEST_LOG_STEP / max(LONGEST_LOG_STEP, largest(step * problem.system.logs))
    for _ in range(MOST_HALVINGS):
        problem.move(origin, length * step)
        trial = problem.residuals()
        if trial @ trial <= (1 - 1e-4 * length) * merit:
            return True
        length /= 2
    problem.leaves[problem.system.unknowns] = origin
    return False
