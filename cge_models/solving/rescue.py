"""What is tried on a complementarity problem when Newton's method has failed."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from cge_models.modelling import Array
from cge_models.solving.degeneracy import is_answer
from cge_models.solving.interior import follow_interior
from cge_models.solving.marquardt import marquardt
from cge_models.solving.problem import Problem
from cge_models.solving.system import System

RESTARTS = 12
RESTARTED_UP_TO = 500


def attempts(system: System, values: Array, typical: Array, *, restart: bool) -> Iterator[Problem]:
    """Points from which `settle` may reach a solution, the nearest first.

    Only a baseline may `restart` elsewhere. A scenario would risk an equilibrium that has nothing to do with its shock.
    """
    fresh = partial(Problem, system, values, typical)
    yield fresh()
    follow_interior(problem := fresh())
    yield problem
    random = np.random.default_rng(0)
    for attempt in range(RESTARTS if restart and system.size <= RESTARTED_UP_TO else 0):
        # Starts are scattered around the model's own and around 1, in turn, since its own may be of the wrong size.
        problem = fresh()
        centre = np.where(problem.point < 0, -1.0, 1.0) * (problem.units if attempt % 2 else 1.0)
        problem.leaves[system.unknowns] = centre * np.exp(random.normal(size=system.size))
        follow_interior(problem)
        yield problem


def settle(problem: Problem) -> bool:
    return marquardt(problem) and is_answer(problem)
