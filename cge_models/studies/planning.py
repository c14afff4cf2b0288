"""From a scenario's steps to positions in a compiled model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cge_models.compiling import Compiled
from cge_models.errors import InputError, Problems, some
from cge_models.modelling import Array, Block, Dataset, Switch
from cge_models.solving import TIMINGS, Change, Closure, Economy, Experiment, Solution, check_requirements, out_of_range
from cge_models.sources import Step, parse_target
from cge_models.studies.holding import restricted
from cge_models.studies.phasing import changes_over_time

SWAPS = ("numeraire", "fix", "free", "hold")


def economy_of(compiled: Compiled, data: Dataset) -> Economy:
    """The compiled model at this calibration, under its declared closure."""
    held = frozenset(compiled.variable_positions[entry] for entry in compiled.model.held)
    numeraire, closure = compiled.model.numeraire, Closure(held, dropped=held.intersection(compiled.pairs.tolist()))
    if numeraire is not None:
        name, index = parse_target(numeraire if isinstance(numeraire, str) else numeraire(data.view))
        try:
            _, positions = compiled.layout.locate(compiled.model.find(name, ["variable"]), index)
        except InputError as error:
            raise InputError(f"model {compiled.model.name}: the numeraire: {error}") from None
        if len(positions) != 1:
            raise InputError(f"model {compiled.model.name}: the numeraire must be one entry of a variable")
        closure = Closure(fixed=frozenset(positions.tolist()), redundant=int(positions[0]))
    start = compiled.initial_values(data)
    return Economy(compiled, data, closure, start, compiled.typical_sizes(data, start))


def plan(economy: Economy, steps: Sequence[Step], problems: Problems) -> Experiment:
    """Swaps act first, wherever they stand. Shocks then act in order."""
    closure, changes = economy.closure, []
    numeraire = closure.redundant
    for step in sorted(steps, key=lambda step: step.operation != "numeraire"):
        if step.operation in SWAPS or not step.changes_values:
            with problems.at(step.place):
                closure, numeraire = _swap(economy.compiled, closure, numeraire, step)
    for step in steps:
        if step.changes_values:
            with problems.at(step.place):
                changes += _changes(economy, closure, step)
    return Experiment(closure, tuple(changes))


def check_shocked_values(economy: Economy, experiment: Experiment, baseline: Solution) -> None:
    """Raise InputError if the shocks take a parameter out of range. Stocks are checked as they move."""
    compiled = economy.compiled
    first = (TIMINGS[compiled.model.timing].shockable_periods(economy) or range(1))[0]
    turns = {first} | {first if change.start is None else change.start for change in experiment.changes}
    turns |= {change.end + 1 for change in experiment.changes if change.end is not None}
    for period in sorted(turns):
        values = experiment.apply(baseline.values[0].copy(), period)
        for change in experiment.changes:
            at = change.positions
            valid = (values[at] >= compiled.lowest[at]) & (values[at] <= compiled.highest[at])
            if np.count_nonzero(valid) < len(at) and (
                period == first or compiled.layout.entry(at[0])[0].quantity.kind != "stock"
            ):
                raise InputError(*(f"{out_of_range(compiled, p, values[p])}." for p in at[~valid][:5]))
        _check_placeholders(economy, experiment, baseline.values[min(period, len(baseline.values) - 1)], period)
        check_requirements(compiled, values)


def _check_placeholders(economy: Economy, experiment: Experiment, usual: Array, period: int) -> None:
    """A limit that is not set can only be replaced: what the shocks make of it must not depend on it."""
    layout = economy.compiled.layout
    for block in dict.fromkeys(layout.entry(change.positions.item(0))[0] for change in experiment.changes):
        if (quantity := block.quantity).placeholder:
            unset, doubled = block.positions[usual[block.span] == economy.start[block.span]], usual.copy()
            doubled[unset] *= 2
            one, other = (experiment.apply(values, period)[unset] for values in (usual.copy(), doubled))
            if len(used := unset[(one != other) & (one != usual[unset])]):
                raise InputError(
                    f"{layout.label(used[0])} is not set, so there is nothing to cut, raise or phase in from. First "
                    f"set it with =, in {quantity.unit}. {quantity.instead}".strip()
                )


def entries_of(compiled: Compiled, step: Step) -> tuple[Block, Array]:
    block, positions = compiled.layout.locate(compiled.model.find(step.name), step.index)
    if isinstance(where := block.quantity.where, Switch) and not block.domain.keys:
        raise InputError(f"{block.name} {where.advice}.")
    about = block.quantity.description
    if not block.domain.keys:
        raise InputError(f"the model has no such entry as {block.name} with these tables and settings ({about}).")
    if not len(positions):
        entry = f"{block.name}[{step.index}]"
        raise InputError(f"{entry} is zero in the base year or unused, so the model has no such entry ({about}).")
    if block.quantity.kind != "definition" and block.name not in compiled.used:
        raise InputError(f"no equation uses {block.name}, so changing it would do nothing.")
    return block, positions


def _swap(compiled: Compiled, closure: Closure, numeraire: int | None, step: Step) -> tuple[Closure, int | None]:
    block, positions = entries_of(compiled, step)
    entries, fixed, freed = frozenset(positions.tolist()), closure.fixed, closure.freed
    exogenous = block.quantity.kind not in ("variable", "definition")
    if step.operation == "numeraire":
        if numeraire is None or len(entries) != 1 or block.quantity.degree != 1 or exogenous:
            raise InputError("the numeraire is a single price, such as 'price[A]', in a model that has one.")
        return replace(closure, fixed=fixed - {numeraire} | entries), int(positions[0])
    if step.operation not in ("fix", "free"):
        return restricted(compiled, closure, step, block, positions), numeraire
    if block.quantity.kind == "stock":
        raise InputError(f"{block.name} is a stock, which earlier periods decide. Swap a flow instead.")
    if step.operation == "fix":
        if exogenous and not entries <= freed:
            raise InputError(f"{block.name} is fixed already. Fix a result instead.")
        if numeraire in entries:
            raise InputError(
                f"{compiled.layout.label(numeraire or 0)} is the numeraire, so fixing it changes nothing. "
                "Fix a real price, or choose another numeraire."
            )
        swapped = replace(closure, freed=freed - entries) if exogenous else replace(closure, fixed=fixed | entries)
        return swapped, numeraire
    if not exogenous and not entries <= fixed:
        raise InputError(f"{block.name} is free already. Free a parameter instead.")
    if exogenous:
        return replace(closure, freed=freed | entries), numeraire
    return replace(closure, fixed=fixed - entries, dropped=closure.dropped - entries), numeraire


def _changes(economy: Economy, closure: Closure, step: Step) -> list[Change]:
    compiled = economy.compiled
    block, positions = entries_of(compiled, step)
    quantity = block.quantity
    if compiled.model.timing == "forward" and step.start == step.end == 0:
        if f"lag.{block.name}" not in compiled.layout.blocks:
            lagged = [other.quantity.name for other in compiled.layout.blocks.values() if other.link == "lag"]
            raise InputError(
                f"period 1 reads nothing of {block.name} in period 0. Give initial values to what has a lag: "
                f"{some(lagged) or 'this model has none'}. Shocks run from 1 to {economy.data.view.periods}."
            )
        return [Change(np.asarray(positions), *step.factor_and_shift, 0, 0)]
    if step.dated:
        periods = TIMINGS[compiled.model.timing].shockable_periods(economy)
        if periods is None:
            raise InputError("this model is static. Remove the periods.")
        if any(period is not None and period not in periods for period in (step.start, step.end, step.full_by)):
            raise InputError(f"the periods run from {periods[0]} to {periods[-1]}. Change these, or set `periods`.")
    changes = changes_over_time(step, np.asarray(positions), stock=quantity.kind == "stock")
    if quantity.swap_only:
        raise InputError(f"{block.name} only adjusts under a closure that frees it. Shock something else.")
    if quantity.kind not in ("variable", "definition"):
        if quantity.instead and not quantity.placeholder:
            raise InputError(f"{block.name} cannot be shocked. {quantity.instead}")
        if closure.freed and not closure.freed.isdisjoint(positions.tolist()):
            raise InputError(f"{block.name} is freed in this scenario, so it cannot be shocked too.")
    elif not closure.fixed.issuperset(positions.tolist()):
        if not quantity.shockable:
            if quantity.instead:
                raise InputError(f"{block.name} is a result with these settings. {quantity.instead}")
            held = " To give up its equation instead, `hold` it." * (quantity.kind == "variable")
            raise InputError(f"{block.name} is a result. Shock a parameter, or `fix` it and `free` one.{held}")
        scale, offset = (
            positions - block.start + compiled.layout.blocks[f"{link}.{block.name}"].start
            for link in ("scale", "shift")
        )
        scales = [replace(change, positions=scale, shift=0.0) for change in changes]
        return [*scales, *(replace(change, positions=offset) for change in changes)]
    return changes
