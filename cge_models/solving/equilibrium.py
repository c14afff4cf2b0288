"""One verified equilibrium: Newton, then continuation, then for complementarity an interior method, then Ipopt."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from cge_models.errors import NoSolution
from cge_models.modelling import Array
from cge_models.solving.broyden import approach
from cge_models.solving.connection import connection, is_direct
from cge_models.solving.continuation import follow
from cge_models.solving.diagnosis import failure
from cge_models.solving.feasibility import solve_by_ipopt
from cge_models.solving.fused import plain_newton
from cge_models.solving.newton import CONVERGED, is_solved, newton
from cge_models.solving.orientation import reoriented
from cge_models.solving.problem import Linearisation, Problem, tightened
from cge_models.solving.rescue import attempts, settle
from cge_models.solving.system import System
from cge_models.solving.verify import verify

SOLVERS = ("auto", "newton", "ipopt")
MOST_TIGHTENINGS = 6


@dataclass(frozen=True)
class Equilibrium:
    values: Array
    method: str
    residual: float
    linearisation: Linearisation | None = None
    disconnection: str = ""


def solve(
    system: System,
    values: Array,
    typical: Array,
    solver: str,
    origin: Array | None = None,
    known: Linearisation | None = None,
) -> Equilibrium:
    """Solve from the unknowns in `values`. `origin` is a solution for other parameter values, if there is one,
    and `known` is the Jacobian there.
    """
    with np.errstate(all="ignore"):
        if solver != "ipopt" and origin is not None and (found := _plainly(system, values, typical, origin, known)):
            return found
        problem, method, note = find_connected(system, values, typical, solver, origin, known)
        solution = problem.solution()
        return Equilibrium(solution, method, verify(system, solution, typical, problem.floors), None, note)


def _plainly(
    system: System, values: Array, typical: Array, origin: Array, known: Linearisation | None
) -> Equilibrium | None:
    if not system.is_small:
        return None
    if (solution := plain_newton(system, values, typical, origin[system.unknowns], known)) is None:
        return None
    try:
        residual = verify(system, solution, typical, tightened(system.scales(typical).floors, solution))
    except NoSolution:
        return None
    return Equilibrium(solution, "newton", residual) if residual < CONVERGED else None


def find_connected(
    system: System, values: Array, typical: Array, solver: str, origin: Array | None, known: Linearisation | None = None
) -> tuple[Problem, str, str]:
    """As `find_root`, with the equilibrium to which `origin` leads where there are several, or else a note."""
    problem, method = find_root(system, values, typical, solver, origin, known)
    if origin is None or is_direct(problem, origin[system.unknowns]):
        return problem, method, ""
    other, note = connection(problem, origin)
    if other is not None and solver != "ipopt" and (_sharp(other) or _sharply(newton, other)):
        return other, "continuation", ""
    return problem, method, note


def find_root(
    system: System, values: Array, typical: Array, solver: str, origin: Array | None, known: Linearisation | None = None
) -> tuple[Problem, str]:
    """The solved problem, not yet verified, and the method that solved it."""
    if not np.count_nonzero(system.reversible):
        return _search(system, values, typical, solver, origin, known)
    try:
        found = _search(system, values, typical, solver, origin, known)
    except NoSolution:
        if (turned := reoriented(Problem(system, values, typical), solved=False)) is None:
            raise
    else:
        if (turned := reoriented(found[0], solved=True)) is None:
            return found
        with suppress(NoSolution):
            return _search(turned, values, typical, solver, origin, None)
        return found
    return _search(turned, values, typical, solver, origin, None)


def _search(
    system: System, values: Array, typical: Array, solver: str, origin: Array | None, known: Linearisation | None
) -> tuple[Problem, str]:
    problem, trail, start = Problem(system, values, typical), None, values
    if solver != "ipopt":
        if known is not None and known.system is system:
            approach(problem, known)
        if _sharply(newton, problem):
            return problem, "newton"
        if origin is not None:
            trail = follow(system, origin, values, typical)
            if trail.share == 1 and (_sharp(trail.reached) or _sharply(newton, trail.reached)):
                return trail.reached, "continuation"
            if system.partitions and 0 < trail.share < 1:
                # What is left to try needs factors of the whole, and would take hours to find an unconnected answer.
                raise failure(problem, origin, trail)
            start = values.copy()
            start[system.unknowns] = trail.reached.point
        for attempt in attempts(system, values, typical, restart=origin is None) if system.moving.any() else ():
            if _sharply(settle, attempt):
                return attempt, "interior"
    if solver != "newton":
        attempt = Problem(system, start, typical)
        if not system.size or _sharply(solve_by_ipopt, attempt):
            return attempt, "ipopt"
        if solver == "ipopt":
            problem, trail = attempt, None if origin is None else follow(system, origin, values, typical)
    raise failure(problem, values if origin is None else origin, trail)


def _sharply(method: Callable[[Problem], bool], problem: Problem) -> bool:
    """Solve, and solve again while the solution shows that its variables were judged too leniently."""
    for _ in range(MOST_TIGHTENINGS):
        if not method(problem):
            return False
        if _sharp(problem):
            break
    return True


def _sharp(problem: Problem) -> bool:
    return not problem.tighten() or is_solved(problem)
