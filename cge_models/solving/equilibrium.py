"""One verified equilibrium: Newton, then continuation, then Ipopt."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cge_models.errors import NoSolution
from cge_models.modelling import Array
from cge_models.solving.diagnosis import shortfall, singularity
from cge_models.solving.feasibility import solve_by_ipopt
from cge_models.solving.newton import newton
from cge_models.solving.system import Problem, System
from cge_models.solving.verify import verify

SOLVERS = ("auto", "newton", "ipopt")
SHORTEST_STRIDE = 1 / 2048
MOST_STRIDES = 200
STRIDE_ITERATIONS = 15


@dataclass(frozen=True)
class Equilibrium:
    values: Array
    method: str
    residual: float


def solve(system: System, values: Array, typical: Array, solver: str, origin: Array | None = None) -> Equilibrium:
    """Solve from the unknowns in `values`. `origin` is a solution for other parameter values, if one is known."""
    with np.errstate(all="ignore"):
        problem, method = find_root(system, values, typical, solver, origin)
        solution = problem.solution()
        return Equilibrium(solution, method, verify(system, solution, typical, problem.floors))


def find_root(system: System, values: Array, typical: Array, solver: str, origin: Array | None) -> tuple[Problem, str]:
    """The solved problem, not yet verified, and the method that solved it."""
    problem, share, start = Problem(system, values, typical), None, values
    if solver != "ipopt":
        if newton(problem):
            return problem, "newton"
        if origin is not None:
            reached, share = _continue(system, origin, values, typical)
            if share == 1:
                return reached, "continuation"
            start = values.copy()
            start[system.unknowns] = reached.point
    if solver != "newton":
        attempt = Problem(system, start, typical)
        if not system.size or solve_by_ipopt(attempt):
            return attempt, "ipopt"
        if solver == "ipopt":
            problem = attempt
            if origin is not None:
                share = _continue(system, origin, values, typical)[1]
    if share == 1:
        raise NoSolution("Ipopt found no solution, but Newton's method does. Use the solver `auto`.")
    singular = None if share else singularity(Problem(system, values if origin is None else origin, typical))
    if not singular and np.abs(problem.linearise()[0]).max() < 1e-9 and not share:
        singular = singularity(problem)
    raise NoSolution(singular or shortfall(problem, share))


def _continue(system: System, origin: Array, target: Array, typical: Array) -> tuple[Problem, float]:
    """Follow the solution as the parameters go from one set to the other, as far as it can be followed."""
    reached, share, stride = Problem(system, origin, typical), 0.0, 0.25
    for _ in range(MOST_STRIDES):
        further = min(1.0, share + stride)
        values = target.copy() if further == 1 else origin + further * (target - origin)
        values[system.unknowns] = reached.point
        problem = Problem(system, values, typical)
        if newton(problem, STRIDE_ITERATIONS):
            reached, share, stride = problem, further, 2 * stride
        else:
            stride = (further - share) / 4
        if share == 1 or stride < SHORTEST_STRIDE:
            break
    return reached, share
