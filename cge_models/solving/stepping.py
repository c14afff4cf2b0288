"""Recursive dynamics: solve a period, carry its stocks and lags into the next, and solve again."""

from __future__ import annotations

import math

import numpy as np

from cge_models.errors import NoSolution
from cge_models.modelling import Array
from cge_models.solving.equilibrium import Equilibrium, solve
from cge_models.solving.experiment import Economy, Experiment, Solution
from cge_models.solving.static import base_year
from cge_models.solving.system import system_for
from cge_models.solving.verify import require_in_range

# Weights that continue a polynomial through the last one, two or more values, oldest first.
EXTRAPOLATIONS = [np.array([-((-1) ** k) * math.comb(n, k) for k in range(n, 0, -1)], dtype=float) for n in range(6)]


def shockable_periods(economy: Economy) -> range:
    return range(economy.data.periods)


def baseline(economy: Economy, solver: str) -> Solution:
    first = base_year(economy, solver)
    return _step(economy, Experiment(economy.closure), first.values, None, solver, [first])


def scenario(economy: Economy, experiment: Experiment, reference: Solution, solver: str) -> Solution:
    return _step(economy, experiment, reference.values[0], reference, solver, [])


def _step(
    economy: Economy,
    experiment: Experiment,
    base: Array,
    reference: Solution | None,
    solver: str,
    solved: list[Equilibrium],
) -> Solution:
    """Extend `solved` to the horizon. A failure carries the periods before it as its `results`."""
    compiled, system = economy.compiled, system_for(economy.compiled, experiment.closure)
    held = np.array(sorted(experiment.closure.fixed), dtype=int)
    stocks, positive = compiled.carried_to, system.unknowns[system.logs]
    lowest, highest = compiled.lowest[stocks], compiled.highest[stocks]
    turns = {c.start for c in experiment.changes} | {c.end + 1 for c in experiment.changes if c.end is not None}
    smooth: list[Array] = []  # logs of the positive unknowns since a shock last began or ended
    for period in range(len(solved), economy.data.periods):
        previous, values = solved[-1].values if solved else base, base.copy()
        if solved:
            values[system.unknowns] = previous[system.unknowns]
            values[stocks] = previous[compiled.carried_from]
        if period in turns:
            smooth.clear()
        if len(smooth) > 1:
            # A good guess saves more than half of the Newton steps.
            recent = smooth[1 - len(EXTRAPOLATIONS) :]
            values[positive] = np.exp(EXTRAPOLATIONS[len(recent)] @ recent)
        if reference is not None:
            values[held] = reference.values[period, held]
        experiment.apply(values, period)
        try:
            if not np.all((values[stocks] >= lowest) & (values[stocks] <= highest)):
                require_in_range(compiled, values)
            solved.append(solve(system, values, economy.typical, solver, previous))
        except NoSolution as failure:
            failure.args = (f"in period {period}, {failure}",)
            failure.results = Solution.of(solved, range(period)) if solved else None
            raise
        smooth.append(np.log(solved[-1].values[positive]))
    return Solution.of(solved, range(len(solved)))
