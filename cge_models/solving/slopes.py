"""Exact derivatives of a whole solution: through base values, the years, steady states and foreseen paths.

Each function retraces its timing's solver on values that are already solved. Derivatives have the axes
period, position and direction. A change's `factor` and `shift` may be dual (see `tangents`).
"""

from __future__ import annotations

import numpy as np

from cge_models.errors import NoSolution
from cge_models.modelling import Array
from cge_models.solving.experiment import Economy, Experiment, Solution
from cge_models.solving.foresight import lasting
from cge_models.solving.period import period_for
from cge_models.solving.stacked import stacked_for
from cge_models.solving.static import self_references
from cge_models.solving.system import system_for
from cge_models.solving.tangents import definition_slopes, dual, equilibrium_slopes, forward, slopes_of, unknown_slopes

MOST_PASSES = 200
SETTLED = 1e-12


def baseline_slopes(economy: Economy, baseline: Solution, start: Array) -> Array:
    """From the derivatives of `economy.start`, which calibration gives."""
    first = _base_year(economy, baseline.values[0], start)
    if economy.compiled.model._timing != "recursive":
        return first[None]
    base = dual(baseline.values[0], first)
    return _years(economy, Experiment(economy.closure), baseline, base[None], [first])


def scenario_slopes(
    economy: Economy, experiment: Experiment, solution: Solution, baseline: Solution, reference: Array
) -> Array:
    """From the baseline's derivatives, `reference`, and those in the experiment's changes."""
    duals = dual(baseline.values, reference)
    if economy.compiled.model._timing == "recursive":
        return _years(economy, experiment, solution, duals, [])
    if solution.periods is not None:
        return _path(economy, experiment, solution, duals[0])
    given = slopes_of(experiment.apply(duals[0]))
    system = system_for(economy.compiled, experiment.closure)
    return equilibrium_slopes(system, solution.values[0], economy.typical, given)[None]


def _base_year(economy: Economy, values: Array, start: Array) -> Array:
    """Base and lagged values are the year's own, so copying and solving alternate until neither moves anything."""
    compiled, slopes = economy.compiled, start.copy()
    system, (copies, originals) = system_for(compiled, economy.closure), self_references(economy)
    units = economy.typical[:, None]

    def copied() -> bool:
        """Copy once; true if that changed nothing."""
        change = np.abs(slopes[originals] - slopes[copies]) / np.maximum(np.abs(values[copies, None]), units[copies])
        slopes[copies] = slopes[originals]
        return bool(np.all(change <= SETTLED * np.abs(slopes[: len(units)] / units).max(axis=0)))

    for _ in range(MOST_PASSES):
        slopes[compiled.layout.leaves :] = definition_slopes(compiled, values, slopes)
        if copied():
            slopes = equilibrium_slopes(system, values, economy.typical, slopes)
            if copied():
                return slopes
    raise NoSolution("the base year has no derivative: its equations depend too strongly on its own base values.")


def _years(economy: Economy, experiment: Experiment, solution: Solution, reference: Array, done: list[Array]) -> Array:
    compiled, system = economy.compiled, system_for(economy.compiled, experiment.closure)
    held = np.array(sorted(experiment.closure.fixed), dtype=int)
    for period in range(len(done), len(solution.values)):
        duals = reference[0].copy()
        if done:
            carried = compiled.carried_from
            duals[compiled.carried_to] = dual(solution.values[period - 1, carried], done[-1][carried])
        if period < len(reference):
            duals[held] = reference[period, held]
        given = slopes_of(experiment.apply(duals, period))
        done.append(equilibrium_slopes(system, solution.values[period], economy.typical, given))
    return np.array(done)


def _path(economy: Economy, experiment: Experiment, solution: Solution, first: Array) -> Array:
    period, horizon = period_for(economy, experiment.closure), economy.data.periods
    system, compiled, values = stacked_for(period, horizon), period.compiled, solution.values
    shocked = [experiment.apply(first.copy(), date) for date in range(1, horizon + 1)]
    slopes = slopes_of(np.array([first, *shocked, lasting(experiment).apply(first.copy())]))
    flat = slopes.reshape(values.size, -1)
    flat[system.unknowns] = 0.0
    gaps = forward(compiled, period, period.values, period.gaps)
    pushes = np.concatenate([gaps(row, flat[reads]) for row, reads in zip(values[1:], system.reads, strict=True)])
    typical = np.tile(period.typical_sizes(economy.typical, values[0]), len(values))
    flat[system.unknowns] = unknown_slopes(system, values.ravel(), typical, pushes)
    slopes[1:] = flat[system.reads]
    for row, along in zip(values[1:], slopes[1:], strict=True):
        along[compiled.layout.leaves :] = definition_slopes(compiled, row, along)
    return slopes
