"""Cheap first steps from a known solution, with its Jacobian and Broyden's updates in place of new ones."""

from itertools import pairwise
from typing import Any

from cge_models.solving.blocks import roughly
from cge_models.solving.complementarity import TINY
from cge_models.solving.linear import largest
from cge_models.solving.newton import NEAR
from cge_models.solving.problem import Linearisation, Problem

MOST_STEPS = 80
LONGEST_STEP = 1.5
LARGE = 1000
# The residual at which to stop, and how many poor steps in a row to bear. Newton's method should then need one
# Jacobian, to finish and to show uniqueness. In a large system another would cost more than all these steps.
AIM, AIM_IF_LARGE = (2e-6, 0), (1e-12, 8)
SURE_GAIN = 20  # a step that need gain no more than this is not tested here, since Newton's method will test it


class Updates:
    """Corrects steps that the first inverse gives. The updated inverse is never formed, as the earlier steps suffice.

    They may be arrays or CasADi's symbols.
    """

    def __init__(self) -> None:
        self.steps: list[tuple[Any, Any]] = []

    def corrected(self, step: Any) -> Any:
        for (_, dual), (later, _) in pairwise(self.steps):
            step = step + (dual.T @ step) * later
        if self.steps:
            step = step / (1 - self.steps[-1][1].T @ step)
        self.steps.append((step, step / (step.T @ step + TINY)))
        return step


def approach(problem: Problem, known: Linearisation) -> None:
    """Move towards the solution while that goes well, and stop at the best point found."""
    close, patience = AIM if problem.system.size < LARGE else AIM_IF_LARGE
    # Variables that rest on their bounds stay there, until Newton's method looks at them.
    inverse, factors, updates = roughly(known.inverse), -known.row_factors, Updates()
    point = best = problem.point
    residuals = problem.gaps_at(point) * factors
    least, poor = residuals.dot(residuals), 0
    while least > close * close and poor <= patience and len(updates.steps) < MOST_STEPS:
        step = updates.corrected(inverse(residuals))
        if (poor or len(updates.steps) == 1) and not largest(step) < LONGEST_STEP:
            break
        point = problem.move(point, step)
        if not patience and least < (SURE_GAIN * close) ** 2 and largest(step) < NEAR:
            return
        residuals = problem.gaps() * factors
        poor += 1
        if (merit := residuals.dot(residuals)) < least / 2:
            best, least, poor = point, merit, 0
    problem.leaves[problem.system.unknowns] = best
