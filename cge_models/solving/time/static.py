"""One equilibrium for the baseline, and one for each scenario, with their derivatives."""

import numpy as np

from cge_models.errors import NoSolution
from cge_models.modelling import Array, joined
from cge_models.solving.derivatives import definition_slopes, equilibrium_slopes, slopes_of
from cge_models.solving.equilibrium import Equilibrium, find_root, solve
from cge_models.solving.experiment import Economy, Experiment, Solution
from cge_models.solving.system import system_for
from cge_models.solving.verify import verify

MOST_PASSES, MOST_SLOPE_PASSES = 30, 200
SETTLED = 1e-12


def shockable_periods(_: Economy) -> range | None:
    return None


def baseline(economy: Economy, solver: str) -> Solution:
    return Solution.of(base_year(economy, solver))


def scenario(economy: Economy, experiment: Experiment, reference: Solution, solver: str) -> Solution:
    origin = reference.values[0]
    system = system_for(economy.compiled, experiment.closure)
    values = experiment.apply(origin.copy())
    return Solution.of(solve(system, values, economy.typical, solver, origin, reference.linearisation))


def baseline_slopes(economy: Economy, baseline: Solution, start: Array) -> Array:
    """Base and lagged values are the year's own, so copying and solving alternate until neither moves anything."""
    compiled, values, slopes, units = economy.compiled, baseline.values[0], start.copy(), economy.typical[:, None]
    system, (copies, originals) = system_for(compiled, economy.closure), _self_references(economy)

    def copied() -> bool:
        """Copy once; true if that changed nothing."""
        change = np.abs(slopes[originals] - slopes[copies]) / np.maximum(np.abs(values[copies, None]), units[copies])
        slopes[copies] = slopes[originals]
        return bool(np.all(change <= SETTLED * np.abs(slopes[: len(units)] / units).max(axis=0)))

    for _ in range(MOST_SLOPE_PASSES):
        slopes[compiled.layout.leaves :] = definition_slopes(compiled, values, slopes)
        if copied():
            slopes = equilibrium_slopes(system, values, economy.typical, slopes)
            if copied():
                return slopes[None]
    raise NoSolution("the base year has no derivative: its equations depend too strongly on its own base values.")


def scenario_slopes(economy: Economy, experiment: Experiment, solution: Solution, reference: Array) -> Array:
    system, given = system_for(economy.compiled, experiment.closure), experiment.apply(reference[0].copy())
    return equilibrium_slopes(system, solution.values[0], economy.typical, slopes_of(given))[None]


def _self_references(economy: Economy) -> tuple[Array, Array]:
    """The base and lagged values that equal the base year's own, and the entries they copy."""
    layout = economy.compiled.layout
    copies, originals = (joined(parts) for parts in zip(layout.linked("base"), layout.linked("lag"), strict=True))
    given = [layout.blocks[name].positions for q in economy.data.before if (name := f"lag.{q}") in layout.blocks]
    keep = ~np.isin(copies, joined(given))
    return copies[keep], originals[keep]


def starting_point(economy: Economy) -> Array:
    """The calibrated values, with the definitions and the base and lagged values that follow from them."""
    values = economy.start.copy()
    _settle(economy, values, *_self_references(economy))
    return values


def base_year(economy: Economy, solver: str) -> Equilibrium:
    """The first equilibrium, whose base and lagged values are its own."""
    system, (copies, originals) = system_for(economy.compiled, economy.closure), _self_references(economy)
    with np.errstate(all="ignore"):
        values = starting_point(economy)
        for _ in range(MOST_PASSES):
            problem, method = find_root(system, values, economy.typical, solver, None)
            values = problem.solution()
            _settle(economy, values, copies, originals)
            # Solve again only if the equations read a value that has just moved.
            before = problem.residuals()
            problem.leaves[copies] = values[copies]
            if np.abs(problem.residuals() - before).max(initial=0.0) < 1e-12:
                break
        return Equilibrium(values, method, verify(system, values, economy.typical, problem.floors), problem.last)


def _settle(economy: Economy, values: Array, copies: Array, originals: Array) -> None:
    layout = economy.compiled.layout
    floors = np.zeros(layout.variables)
    for _ in range(MOST_PASSES):
        values[layout.leaves :] = economy.compiled.evaluate(values[: layout.leaves], floors)[0]
        latest = np.where(np.isfinite(values[originals]), values[originals], 1.0)
        moving = np.abs(latest - values[copies]) > 1e-15 * np.abs(latest)
        values[copies] = latest
        if not moving.any():
            return
    name = layout.label(originals[moving][0])
    raise NoSolution(f"{name} depends on its own base or lagged value. Give that with `before` in the calibration.")
