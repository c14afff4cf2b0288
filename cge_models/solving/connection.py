"""Whether an answer is where the baseline goes as the shock grows. A model with several equilibria has others."""

from functools import partial

import numpy as np

from cge_models.compiling import Compiled
from cge_models.modelling import Array
from cge_models.solving.blocks import roughly
from cge_models.solving.continuation import SHORTEST_STRIDE, STRIDE_ITERATIONS, Trail, follow
from cge_models.solving.degeneracy import undetermined
from cge_models.solving.linear import largest
from cge_models.solving.marquardt import marquardt
from cge_models.solving.newton import NEAR, newton
from cge_models.solving.problem import Problem

# Distances are in logs, or as shares of an unknown's size. One this short is no jump, and at SAME it is none at all.
SHORT, SAME = 0.05, 1e-5
DEGENERATE_UP_TO = 500
NOT_CONNECTED = (
    "this answer is NOT CONNECTED to the baseline. {} It meets every equation, but its differences from the baseline "
    "may not be effects of the shock. {}"
)


def is_direct(found: Problem, start: Array, scales: Array | None = None) -> bool:
    """Whether the Jacobian at the answer leads back to `start`, to within half the way. Across a fold it does not."""
    system, point = found.system, found.point
    if largest(chord := _chord(found, start)) < SHORT:
        return True
    length = largest(chord * (scales := _scales(found, start) if scales is None else scales))
    if length < SHORT or found.last is None:
        return length < SHORT
    found.leaves[system.unknowns], found.row_sizes = start, found.last.row_sizes
    tangent = roughly(found.last.inverse)(found.residuals(found.gaps_at(start)))
    found.leaves[system.unknowns] = point
    return largest((tangent - chord) * scales) < length / 2


def connection(found: Problem, origin: Array) -> tuple[Problem | None, str]:
    """The other equilibrium to which `origin` leads, if any, and the note to give if the answer is not connected."""
    system, start = found.system, Problem(found.system, origin, found.typical)
    # A scenario's own bounds may exclude the baseline, and then there is nothing to set out from.
    if not largest(start.linearise()[0]) < NEAR:
        return None, ""
    scales = _scales(found, start.point)
    trail = follow(system, origin, found.values, found.typical, partial(_without_a_jump, scales))
    if trail.share == 1:
        distances = np.abs(_chord(found, trail.reached.point) * scales)
        if distances.max() < SAME or _is_one_of_many(found):
            return None, ""
        at = int(distances.argmax())
        cause = (
            f"Small steps lead to another equilibrium, where {system.compiled.layout.label(system.unknowns[at])} "
            f"is {trail.reached.point[at]:.6g} and not {found.point[at]:.6g}."
        )
        return trail.reached, NOT_CONNECTED.format(cause, "Use the solver `auto`.")
    if system.moving.any() and _switches(found, trail, origin, scales):
        return None, ""
    cause = f"The equilibrium could be followed through only {trail.per_cent} of the shock, and the solver then jumped."
    return None, NOT_CONNECTED.format(cause, "Try a smaller shock, and check that the baseline is stable.")


def _without_a_jump(scales: Array, problem: Problem, before: Array) -> bool:
    system, guess = problem.system, problem.point
    if newton(problem, STRIDE_ITERATIONS):
        return is_direct(problem, before, scales)
    if not system.moving.any() or system.size > DEGENERATE_UP_TO:
        return False
    # Newton's method refuses a solution that is one of many, as is ordinary at a bound.
    problem.leaves[system.unknowns] = guess
    return marquardt(problem) and system.is_singular(problem.linearise()[1])


def _is_one_of_many(found: Problem) -> bool:
    """Such a solution has a note of its own. A whole path is never one."""
    system = found.system
    may_be = system.moving.any() and isinstance(system.compiled, Compiled)
    return bool(may_be and len(undetermined(system, found.solution(), found.typical)))


def _switches(found: Problem, forward: Trail, origin: Array, scales: Array) -> bool:
    """Whether one activity replaces another all at once, as in a linear programme, with no second equilibrium.

    The way back from the answer then ends where the way out did, with other variables on their bounds.
    """
    back = follow(found.system, found.solution(), origin, found.typical, partial(_without_a_jump, scales))
    meets = abs(forward.share + back.share - 1) < 16 * SHORTEST_STRIDE
    return meets and not np.array_equal(_resting(forward.reached), _resting(back.reached))


def _resting(problem: Problem) -> Array:
    return np.minimum(problem.point - problem.system.lower, problem.system.upper - problem.point) < SAME * problem.units


def _chord(problem: Problem, other: Array) -> Array:
    """The step from the problem's point to another."""
    point = problem.point
    return np.where(problem.system.logs, np.log(other / point), (other - point) / problem.units)


def _scales(problem: Problem, other: Array) -> Array:
    """What makes a step a distance: an unknown that has outgrown its typical size is judged against its own."""
    sizes = np.maximum(np.maximum(np.abs(other), np.abs(problem.point)), problem.units)
    return np.where(problem.system.logs, 1.0, problem.units / sizes)
