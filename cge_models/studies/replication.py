"""Whether a model reproduces its base year and, if not, which equations fail there."""

import numpy as np
from pyomo.core import value

from cge_models.errors import NoSolution, some
from cge_models.modelling import Array, BuiltModel, Expr, joined
from cge_models.solving import TIMINGS, TINY, Economy, Solution, furthest, starting_point, unmet

AGREEMENT = 1e-7
MOST_LISTED = 20
HEADING = "the model does not reproduce its base year:"


def replicated_baseline(economy: Economy, solver: str) -> Solution:
    """What stops a calibrated model is told at the benchmark, where its cause is, and not where the solver ended."""
    try:
        baseline = TIMINGS[economy.compiled.model.timing].baseline(economy, solver)
    except NoSolution as failure:
        if failure.results is None and (lines := _listing(economy)):
            failure.args = ("\n".join([HEADING, *lines, *_rest(economy, str(failure))]),)
        raise
    check_replication(economy, baseline)
    return baseline


def check_replication(economy: Economy, baseline: Solution) -> float | None:
    """The base year's largest relative distance from its data, if it has any. Raises if that is not small."""
    positions, data, errors = _distances(economy, baseline.values[0])
    if rows := furthest(errors, AGREEMENT):
        solved = _differences(economy, baseline.values[0], positions[rows], data[rows])
        raise NoSolution("\n".join([HEADING, *_listing(economy), "  The solution differs from the data:", *solved]))
    return float(np.abs(errors).max(initial=0.0)) if economy.data.expected else None


def _distances(economy: Economy, values: Array) -> tuple[Array, Array, Array]:
    """The positions that have data, that data, and the values' relative distances from it."""
    layout, expected = economy.compiled.layout, economy.data.expected
    blocks = [layout.blocks[name] for name in expected]
    positions = joined([block.positions for block in blocks])
    wanted = [block.domain.flatten(expected[block.name]) for block in blocks]
    # An entry that is zero in the data is judged against the others of its kind, or else against all.
    data, kinds = joined(wanted), np.arange(len(wanted)).repeat(list(map(len, wanted)))
    np.maximum.at(largest := np.zeros(len(wanted)), kinds, np.abs(data))
    largest[largest == 0] = largest.max(initial=0.0) or 1.0
    return positions, data, (values[positions] - data) / np.maximum(np.abs(data), 1e-3 * largest[kinds])


def _differences(economy: Economy, values: Array, positions: Array, data: Array) -> list[str]:
    label = economy.compiled.layout.label
    return [
        f"    {label(p)} is {values[p]:.10g}, and {x:.10g} in the data" for p, x in zip(positions, data, strict=True)
    ]


def _listing(economy: Economy) -> list[str]:
    """The equations that fail before any step is taken, with both sides, and the largest difference first."""
    if not economy.data.expected:
        return []
    compiled, count = economy.compiled, len(economy.compiled.pairs)
    with np.errstate(all="ignore"):
        values = starting_point(economy)
        _, gaps, sizes = compiled.evaluate(values[: compiled.layout.leaves], economy.floors)
        errors = unmet(compiled, values, economy.typical, (gaps / np.maximum(sizes, TINY))[:count])
    order = np.argsort(-np.where(np.isnan(gaps), np.inf, np.abs(gaps))[:count], kind="stable")
    if not (failing := [row for row in order.tolist() if not abs(errors[row]) < AGREEMENT / 100]):
        return []
    built = BuiltModel(economy.data)
    for leaf, number in zip(built.in_order()[: compiled.layout.leaves], values.tolist(), strict=False):
        leaf.set_value(number)
    rows, gaps = built.rows_of("equation"), gaps.copy()
    lines = [
        f"  At the benchmark, {len(failing)} of {count} equations fail{'s' * (len(failing) == 1)}, the largest first:"
    ]
    for row in failing[:MOST_LISTED]:
        sides = f"left {_shown(rows[row].left)}, right {_shown(rows[row].right)}"
        off = f", off by {gaps[row]:+.6g}" if np.isfinite(gaps[row]) else ""
        lines.append(f"    {compiled.equations.describe(row)}: {sides}{off}")
    lines += [f"    and {len(failing) - MOST_LISTED} more"] * (len(failing) > MOST_LISTED)
    positions, data, distances = _distances(economy, values)
    if wrong := furthest(distances, AGREEMENT):
        lines += [
            "  There, these formulas miss the data:",
            *_differences(economy, values, positions[wrong], data[wrong]),
        ]
    if guessed := _guessed(economy):
        lines.append(
            f"  `expect` gives no value to {some(guessed)}. Equations may fail only for their starting values."
        )
    return lines


def _guessed(economy: Economy) -> list[str]:
    layout = economy.compiled.layout
    return [
        variable.name
        for variable in economy.compiled.model.of_kind("variable")
        if variable.name not in economy.data.expected
        and not economy.closure.fixed.issuperset(layout.blocks[variable.name].positions.tolist())
    ]


def _rest(economy: Economy, failure: str) -> list[str]:
    """Where the benchmark is only partly known, what the solver met may still be the cause."""
    return [f"From there, {failure}"] if _guessed(economy) else []


def _shown(side: Expr) -> str:
    try:
        return f"{value(side):.10g}"
    except (ArithmeticError, ValueError, TypeError):
        return "has no value"
