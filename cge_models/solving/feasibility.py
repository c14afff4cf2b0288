"""A square system or complementarity problem as a program for Ipopt."""

import numpy as np

from cge_models.modelling import Array
from cge_models.solving.degeneracy import is_answer
from cge_models.solving.ipopt import Program, minimise
from cge_models.solving.marquardt import marquardt
from cge_models.solving.newton import NEAR, is_solved
from cge_models.solving.problem import Problem

OPTIONS = {"tol": 1e-13, "constr_viol_tol": 1e-14, "acceptable_iter": 3, "acceptable_tol": 1e-12, "max_iter": 150}
SMOOTHINGS = (1e-2, 1e-4, 1e-8, 0.0)
RESTARTS = 3


def solve_by_ipopt(problem: Problem) -> bool:
    """Move the problem to a solution that may be returned. True if it got there."""
    system = problem.system
    # Rounding off the corners first keeps Ipopt's steps, which assume smoothness, from stalling at one.
    for smoothing in SMOOTHINGS[:-1] if len(system.bounded) and not is_solved(problem) else ():
        problem.smoothing = smoothing
        _run(problem)
    problem.smoothing = 0.0
    # Rows keep their scale within a run, so a distant solution needs another run, scaled there.
    for _ in range(RESTARTS):
        _run(problem)
        # Ipopt crawls near a solution that is one of many.
        if is_solved(problem) or (system.moving.any() and _is_near(problem) and marquardt(problem)):
            return is_answer(problem)
    return False


def _is_near(problem: Problem) -> bool:
    return bool(np.abs(problem.linearise()[0]).max() < NEAR)


def _run(problem: Problem) -> None:
    origin, zeros = problem.point, np.zeros(problem.system.size)
    residuals, slopes = problem.linearise()
    if not (slopes.size and np.isfinite(residuals).all()):  # Ipopt refuses equations that read no unknown
        return

    def constraints(step: Array) -> Array:
        problem.move(origin, step, within_bounds=False)
        return problem.residuals()

    def jacobian(step: Array) -> Array:
        problem.move(origin, step, within_bounds=False)
        return problem.linearise(rescale=False)[1]

    program = Program(
        start=zeros,
        bounds=(zeros - np.inf, zeros + np.inf),
        objective=lambda _: 0.0,
        gradient=lambda _: zeros,
        limits=(zeros, zeros),
        constraints=constraints,
        jacobian=jacobian,
        pattern=problem.system.pattern,
    )
    problem.move(origin, minimise(program, **OPTIONS).point)
