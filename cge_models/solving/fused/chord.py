"""Steps with the Jacobian of a solution nearby, and then all that verification needs.

In one function, whatever does not depend on the unknowns is worked out once.
"""

from typing import NamedTuple

import casadi as ca
import numpy as np

from cge_models.compiling import Evaluator, in_symbols, pick
from cge_models.modelling import Array
from cge_models.progress import checkpoint
from cge_models.solving.complementarity import TINY
from cge_models.solving.connection import SHORT
from cge_models.solving.fused.scaling import Point, held, largest, row_factors
from cge_models.solving.linear import SINGULAR_GROWTH, growth
from cge_models.solving.problem import Problem
from cge_models.solving.system import System

STEPS = 3
# Rounds of steps go on to this residual, if each gains this much. With less, the Jacobian has changed too much.
PRECISE, LEAST_GAIN = 1e-13, 1e4
GREATEST_ERROR = 3e-12  # of an unknown. An inverse that magnifies much calls for a smaller residual


class Reached(NamedTuple):
    """The unknowns, the definitions, and the scaled gaps of all equations and identities, until the next solve."""

    point: Array
    definitions: Array
    gaps: Array


class Chord:
    """Solves problems near the one whose scaled `inverse` it has, to the residual `enough`."""

    def __init__(self, system: System, typical: Array, inverse: Array, enough: float) -> None:
        (_, floors, units, _), self._enough = system.scales(typical), enough
        self._steps, self._given = system.made(_chord_steps), np.concatenate([units, floors, inverse.ravel("F")])

    def solve(self, values: Array, guess: Array, start: Array) -> Reached | None:
        """None if the steps gain slowly, or end more than a short way from the unknowns `start`."""
        checkpoint()
        gaining = True
        while gaining:
            guess, definitions, gaps, measures = self._steps(values, guess, start, self._given)
            before, after, distance = measures.tolist()
            gaining = self._enough < after < before / LEAST_GAIN
        return Reached(guess, definitions, gaps) if after <= self._enough and distance < SHORT else None


def chord_at(system: System, solution: Array, typical: Array) -> Chord | None:
    """None if the solution is one of many."""
    inverse = system.factorise(Problem(system, solution, typical).linearise()[1])
    if inverse is None or not (magnification := growth(system.size, inverse)) < SINGULAR_GROWTH:
        return None
    return Chord(system, typical, inverse(np.eye(system.size)), min(PRECISE, GREATEST_ERROR / magnification))


def _chord_steps(system: System) -> Evaluator:
    """What is `Reached`, and then the largest residual before and after, and the distance to the start."""
    compiled, size = system.compiled, system.size
    values = ca.vertcat(compiled.leaves, ca.SX.sym("defined", len(compiled.defined)))
    units, inverse, start = ca.SX.sym("units", size), ca.SX.sym("inverse", size, size), ca.SX.sym("start", size)
    unknowns = pick(values, system.unknowns)
    values[system.unknowns.tolist()] = ca.SX.sym("unread", size)  # the guess comes apart from the other values
    gaps = system.gaps - held(system, values)
    # Sizes are taken at the guess alone. From one that is far off, no single round is precise.
    point, factors, product = Point(system, unknowns, units), row_factors(system.sizes), _product(size)
    residuals = first = point.residuals(gaps * factors)
    for step in range(STEPS):
        if step:
            residuals = point.residuals(ca.substitute(gaps, unknowns, point.at) * factors)
        point = point.moved(-product(inverse, residuals))
    definitions, conditions, sizes = in_symbols(compiled.evaluate, compiled.leaves, compiled.floors)
    gaps, definitions, conditions = ca.substitute([gaps, definitions, conditions], [unknowns], [point.at])
    measures = largest(first), largest(point.residuals(gaps * factors)), point.distance(point.step_to(start), start)
    return Evaluator(
        [values, unknowns, start, ca.vertcat(units, compiled.floors, ca.vec(inverse))],
        [point.at, definitions, conditions / ca.fmax(sizes, TINY), ca.vertcat(*measures)],
    )


def _product(size: int) -> ca.Function:
    """A matrix times a vector. As one call it is several times quicker than as single operations."""
    matrix, vector = ca.MX.sym("matrix", size, size), ca.MX.sym("vector", size)
    return ca.Function("product", [matrix, vector], [matrix @ vector], {"never_inline": True})
