"""The checks that every solution passes, whatever its solver said."""

from contextlib import suppress

import numpy as np

from cge_models.compiling import Compiled
from cge_models.errors import InputError, NoSolution, OutOfRange
from cge_models.modelling import Array
from cge_models.solving.complementarity import TINY
from cge_models.solving.linear import largest
from cge_models.solving.newton import CONVERGED
from cge_models.solving.problem import far_below
from cge_models.solving.system import System

TOLERANCE, ROUNDING = 1e-9, 1e-11
MOST_NAMED = 5


def verify(system: System, values: Array, typical: Array, floors: Array) -> float:
    """Fill in the definitions and return the largest scaled residual, or raise."""
    compiled = system.compiled
    leaves, targets = compiled.layout.leaves, values[system.targets]
    if system.closure.freed:
        _round_into_range(compiled, values, typical, list(system.closure.freed))
    values[leaves:], gaps, sizes = compiled.evaluate(values[:leaves], floors)
    errors = _errors(system, values, typical, gaps / np.maximum(sizes, TINY))
    if len(targets):
        held = _sizes_of_targets(system, values, floors)
        errors = np.concatenate([errors, (values[system.targets] - targets) / held])
    require_in_range(compiled, values)
    if system.closure.freed:
        try:
            check_requirements(compiled, values)
        except InputError as error:
            raise OutOfRange(f"with the values that the freed parameters take, {error}") from None
    worst = largest(errors)
    if not worst < TOLERANCE:
        rows = furthest(errors, TOLERANCE)
        lines = [f"  {_describe(system, row)} is off by {abs(errors[row]):.2g} of its size" for row in rows]
        raise NoSolution("\n".join(["the solver's answer failed verification:", *lines, *_leak(system, rows)]))
    return worst


def verify_many(system: System, values: Array, typical: Array, gaps: Array) -> list[float]:
    """The largest residuals of solutions, one to a row, up to the first that is in any doubt.

    They come with their definitions, and with the scaled `gaps` of all equations and identities.
    """
    if not len(values):
        return []
    compiled, floors = system.compiled, system.scales(typical).floors
    worst = np.abs(_errors(system, values, typical, gaps)).max(axis=1, initial=0.0)
    sound = (worst < CONVERGED) & ~far_below(floors, values).any(axis=1)
    if not ((values.min(axis=0) >= compiled.lowest) & (values.max(axis=0) <= compiled.highest)).all():
        sound &= ((values >= compiled.lowest) & (values <= compiled.highest)).all(axis=1)
    residuals: list[float] = []
    with suppress(InputError):
        for row, residual in zip(values, worst[np.logical_and.accumulate(sound)].tolist(), strict=False):
            if system.closure.freed:
                check_requirements(compiled, row)
            residuals.append(residual)
    return residuals


def _errors(system: System, values: Array, typical: Array, gaps: Array) -> Array:
    """Take from the scaled gaps, in place, all that bounds, the closure and inequalities allow."""
    compiled = system.compiled
    equations, identities = gaps[..., : len(compiled.pairs)], gaps[..., len(compiled.pairs) :]
    if len(system.bounded) or system.closure.redundant is not None:
        equations[:] = unmet(compiled, values, typical, equations)
    if system.closure.dropped:
        equations[..., np.isin(compiled.pairs, list(system.closure.dropped))] = 0.0
    np.minimum(identities, 0, out=identities, where=compiled.identities.inequality)
    return gaps


def _round_into_range(compiled: Compiled, values: Array, typical: Array, freed: list[int]) -> None:
    """A freed parameter that should stay at the end of its range, such as a tax of 0, may land a hair beyond it."""
    within = np.clip(values[freed], compiled.lowest[freed], compiled.highest[freed])
    values[freed] = np.where(np.abs(within - values[freed]) <= ROUNDING * typical[freed], within, values[freed])


def unmet(compiled: Compiled, values: Array, typical: Array, gaps: Array) -> Array:
    """The natural residuals of the equations' scaled gaps: zero if a gap is, or pushes its variable against a bound."""
    at, unit = values.take(compiled.pairs, axis=-1), typical[compiled.pairs]
    room = (at - compiled.upper[compiled.pairs]) / unit, (at - compiled.lower[compiled.pairs]) / unit
    natural = np.minimum(np.maximum(gaps, room[0]), room[1])
    if not np.count_nonzero(compiled.reversible):
        return natural
    # A direction that the model leaves open may go either way, and `assumed_inequalities` then reports it.
    reverse = np.minimum(np.maximum(-gaps, room[0]), room[1])
    return np.where(compiled.reversible & (np.abs(reverse) < np.abs(natural)), reverse, natural)


def require_in_range(compiled: Compiled, values: Array) -> None:
    valid = (values >= compiled.lowest) & (values <= compiled.highest)
    if np.count_nonzero(valid) == len(valid):
        return
    # The cause of a NaN is usually a finite quantity that left its range, so those come first.
    outside = sorted(np.flatnonzero(~valid).tolist(), key=lambda position: not np.isfinite(values[position]))
    lines = [f"  {out_of_range(compiled, position, values[position])}" for position in outside[:MOST_NAMED]]
    raise OutOfRange("\n".join(["the economy leaves its valid range:", *lines]))


def out_of_range(compiled: Compiled, position: int, value: float) -> str:
    quantity = compiled.layout.entry(position)[0].quantity
    state = f"would be {value:.6g}; it must be {quantity.valid}" if np.isfinite(value) else "has no finite value"
    return f"{compiled.layout.label(position)} ({quantity.description}) {state}"


def check_requirements(compiled: Compiled, values: Array) -> None:
    """Raise InputError unless the parameters meet the model's requirements."""
    rows, layout = compiled.requirements, compiled.layout
    if not len(rows.outputs):
        return
    gaps, sizes = compiled.evaluate_requirements(values[: layout.leaves], np.zeros(layout.variables))
    errors = np.where(rows.inequality, np.minimum(gaps, 0), gaps) / np.maximum(sizes, TINY)
    if not largest(errors) < TOLERANCE / 10:
        failed = furthest(errors, TOLERANCE / 10)
        raise InputError(*(f"{rows.describe(row)} does not hold; it is off by {abs(gaps[row]):.6g}." for row in failed))


def furthest(errors: Array, above: float) -> list[int]:
    """The few rows that are furthest off, with any that have no value first."""
    sizes = np.where(np.isnan(errors), np.inf, np.abs(errors))
    return [int(row) for row in np.argsort(-sizes, kind="stable")[:MOST_NAMED] if sizes[row] >= above]


def _leak(system: System, failed: list[int]) -> list[str]:
    closure, pairs = system.closure, system.compiled.pairs
    if not (closure.dropped or closure.bounds) or all(r >= len(pairs) or pairs[r] != closure.redundant for r in failed):
        return []
    return [
        "  Holding or bounding a variable gave up its equation, and the money in that gap is in nobody's budget.",
        "  Give the profit an owner, or ration the good whose price is held, or `fix` it and `free` a parameter.",
    ]


def _sizes_of_targets(system: System, values: Array, floors: Array) -> Array:
    sizes = system.differentiate(values[: system.compiled.layout.leaves], floors)[1]
    return np.maximum(sizes[len(system.equations) :], TINY)


def _describe(system: System, row: int) -> str:
    compiled = system.compiled
    equations, identities = len(compiled.pairs), len(compiled.identities.names)
    if row >= equations + identities:
        return system.describe_row(len(system.equations) + row - equations - identities)
    if row >= equations:
        return compiled.identities.describe(row - equations)
    walras = ", which Walras' law should imply," if compiled.pairs[row] == system.closure.redundant else ""
    return compiled.equations.describe(row) + walras
