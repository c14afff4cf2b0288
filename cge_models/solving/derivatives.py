"""Exact derivatives of one equilibrium, by forward mode and the implicit function theorem.

A *dual* array has a last axis of directions. Its real part is a value, and its imaginary part is STEP
times that value's derivative, so shocks and copies carry derivatives along by ordinary arithmetic.
"""

import casadi as ca
import numpy as np

from cge_models.compiling import Compiled, Forward, Slopes
from cge_models.errors import NoSolution
from cge_models.modelling import Array
from cge_models.solving.problem import Problem
from cge_models.solving.system import System

STEP = 2.0**-100


def dual(values: Array, slopes: Array) -> Array:
    return values[..., None] + 1j * STEP * slopes


def slopes_of(duals: Array) -> Array:
    return duals.imag / STEP


def forward(compiled: Compiled, key: object, inputs: ca.SX, outputs: ca.SX) -> Forward:
    if (Forward, key) not in compiled.cache:
        compiled.cache[Forward, key] = Forward(inputs, outputs)
    return compiled.cache[Forward, key]


def _slopes(compiled: Compiled, key: object, outputs: Array) -> Slopes:
    if (_slopes, key) not in compiled.cache:
        compiled.cache[_slopes, key] = compiled.player.slopes(outputs)
    return compiled.cache[_slopes, key]


def definition_slopes(compiled: Compiled, values: Array, slopes: Array) -> Array:
    """The definitions' derivatives, from those of the leaves."""
    leaves = compiled.layout.leaves
    return _slopes(compiled, "definitions", compiled.defined)(values[:leaves], slopes[:leaves])


def equilibrium_slopes(system: System, values: Array, typical: Array, given: Array) -> Array:
    """The derivatives of all solved `values`, from the `given` ones of parameters and of what is held fixed."""
    compiled, slopes = system.compiled, given.copy()
    leaves = compiled.layout.leaves
    slopes[system.unknowns] = 0.0
    pushes = _slopes(compiled, system.closure, system.outputs)(values[:leaves], slopes[:leaves])
    pushes[len(system.equations) :] -= slopes[system.targets]
    slopes[system.unknowns] = unknown_slopes(system, values, typical, pushes)
    slopes[leaves:] = definition_slopes(compiled, values, slopes)
    return slopes


def unknown_slopes(system: System, values: Array, typical: Array, pushes: Array) -> Array:
    """How the unknowns move to offset these changes of the gaps. One that rests on its bound stays there."""
    if not system.size:
        return pushes
    problem = Problem(system, values, typical)
    _, sizes, entries = system.differentiate(problem.leaves, problem.floors)
    bounded, rows = system.bounded[system.moving], system.bounded_rows[system.moving]
    resting = (values[bounded] == system.compiled.lower[bounded]) | (values[bounded] == system.compiled.upper[bounded])
    row_factors = 1 / np.where(sizes > 0, sizes, 1.0)
    row_factors[rows[resting]] = 0.0
    units = np.where(system.logs, problem.point, typical[system.unknowns])
    entries = np.concatenate([entries * row_factors[system.rows] * units[system.columns], resting])
    inverse = system.factorise(entries)
    if inverse is None or not np.isfinite(moves := inverse(-pushes * row_factors[:, None])).all():
        raise NoSolution("the equilibrium has no derivative here: it sits at a corner, or a slope is infinite.")
    return moves * units[:, None]
