"""Recursive dynamics: solve a period, carry its stocks and lags into the next, and solve again."""

from dataclasses import replace

import numpy as np

from cge_models.errors import NoSolution
from cge_models.modelling import Array
from cge_models.solving.derivatives import dual, equilibrium_slopes, slopes_of
from cge_models.solving.equilibrium import Equilibrium
from cge_models.solving.experiment import Economy, Experiment, Solution
from cge_models.solving.system import system_for
from cge_models.solving.time import static
from cge_models.solving.time.walk import Opening, Walk


def shockable_periods(economy: Economy) -> range:
    return range(economy.data.view.periods)


def baseline(economy: Economy, solver: str) -> Solution:
    experiment = _own_experiment(economy)
    first = static.base_year(replace(economy, start=experiment.apply(economy.start.copy())), solver)
    solution = _step(economy, experiment, first.values[None], solver, [first])
    _store(economy, solution.values)
    return solution


def scenario(economy: Economy, experiment: Experiment, reference: Solution, solver: str) -> Solution:
    same = experiment.closure == _own_experiment(economy).closure and not _own_experiment(economy).changes
    # Until its first shock, such a scenario is the baseline, to the last digit.
    quiet = min((change.start or 0 for change in experiment.changes), default=0) if same and reference.connected else 0
    before = [Equilibrium(values, reference.methods[0], reference.residual) for values in reference.values[:quiet]]
    return _step(economy, experiment, reference.values, solver, before)


def baseline_slopes(economy: Economy, baseline: Solution, start: Array) -> Array:
    baseline = replace(baseline, values=baseline.values.copy())
    baseline.values[:, economy.compiled.layout.linked("own")[0]] = 1.0
    first = static.baseline_slopes(economy, baseline, start)
    slopes = _slopes(economy, _own_experiment(economy), baseline, dual(baseline.values[:1], first), [first[0]])
    _store(economy, slopes)
    return slopes


def scenario_slopes(economy: Economy, experiment: Experiment, solution: Solution, reference: Array) -> Array:
    return _slopes(economy, experiment, solution, reference, [])


def _own_experiment(economy: Economy) -> Experiment:
    return economy.standing or Experiment(economy.closure)


def _followed(economy: Economy, experiment: Experiment, reference: Array) -> Array | None:
    """Each period's values of what follows a path. The baseline has only its first period to refer to."""
    paths, periods = economy.paths, len(shockable_periods(economy))
    if paths is None:
        return None
    return (
        paths.in_baseline(reference[0], periods)
        if len(reference) == 1
        else paths.in_scenario(experiment.apply, reference)
    )


def _store(economy: Economy, periods: Array) -> None:
    """Fill in what `m.baseline` reads, in a finished baseline or its slopes. No result changes."""
    layout = economy.compiled.layout
    copies, originals = layout.linked("baseline")
    periods[:, copies], periods[:, layout.linked("own")[0]] = periods[:, originals], 0.0


def _openings(economy: Economy, experiment: Experiment, reference: Array) -> Opening:
    """What each period is given: the base year, the last period's stocks, what the closure holds, paths and shocks.

    `reference` has the baseline's periods so far. With dual arrays, this gives the derivatives too.
    """
    compiled, paths, followed = economy.compiled, economy.paths, _followed(economy, experiment, reference)
    held = np.array([*experiment.closure.fixed, *compiled.layout.stored], dtype=int)

    def opening(values: Array, period: int, previous: Array | None) -> Array:
        values[:] = reference[0]
        if previous is not None:
            values[compiled.carried_to] = previous[compiled.carried_from]
        if period < len(reference):
            values[held] = reference[period][held]
        if paths is not None and followed is not None:
            values[paths.positions] = followed[period]
        return experiment.apply(values, period)

    return opening


def _step(
    economy: Economy, experiment: Experiment, reference: Array, solver: str, solved: list[Equilibrium]
) -> Solution:
    """Go on from the `solved` periods to the horizon. A failure carries the periods before it as its `results`."""
    system, horizon = system_for(economy.compiled, experiment.closure), len(shockable_periods(economy))
    turns = {c.start or 0 for c in experiment.changes} | {c.end + 1 for c in experiment.changes if c.end is not None}
    walk = Walk(system, economy.typical, _openings(economy, experiment, reference), reference[0], horizon)
    for equilibrium in solved:
        walk.add(equilibrium)
    try:
        for end in sorted({horizon} | {turn for turn in turns if walk.done < turn < horizon}):
            walk.on_to(end, solver)
    except NoSolution as failure:
        failure.args = (f"in period {walk.done}, {failure}",)
        failure.results = walk.solution if walk.done else None
        raise
    return walk.solution


def _slopes(economy: Economy, experiment: Experiment, solution: Solution, reference: Array, done: list[Array]) -> Array:
    system, opening = system_for(economy.compiled, experiment.closure), _openings(economy, experiment, reference)
    for period in range(len(done), len(solution.values)):
        previous = dual(solution.values[period - 1], done[-1]) if done else None
        given = slopes_of(opening(np.empty_like(reference[0]), period, previous))
        done.append(equilibrium_slopes(system, solution.values[period], economy.typical, given))
    return np.array(done)
