"""A short account of what each scenario changed."""

from __future__ import annotations

import shutil
import sys

import numpy as np

from cge_models.errors import some
from cge_models.modelling import Array
from cge_models.modelling.layout import Block
from cge_models.reports.paths import show_path
from cge_models.reports.terminal import number, say, show_table
from cge_models.studies.results import Results, per_cent
from cge_models.studies.scenarios import BASELINE

MOST_ENTRIES = 6
A_WHILE = 10
WIDE_TERMINAL = 100


def headline(results: Results) -> list[tuple[Block, Array]]:
    """The quantities that the model wants shown first; its variables if it names none."""
    names = results._model._headline or [q.name for q in results._model._quantities.values() if q.kind == "variable"]
    return [results._locate(name) for name in names]


def show_results(results: Results) -> None:
    if results.scenarios == [BASELINE] and not results._failures:
        _show_baseline(results)
    for name in results.scenarios[1:]:
        if name not in results._failures:
            _show_scenario(results, name)
    for note in results.notes:
        say(note, "yellow")
    if results._solutions:
        say(f"Verified: the largest scaled residual is {max(s.residual for s in results._solutions.values()):.1e}.")


def _show_baseline(results: Results) -> None:
    solution, rows = results._solutions[BASELINE], []
    dated = solution.periods is not None and len(solution.periods) > 1
    for block, positions in headline(results):
        for p in positions[:MOST_ENTRIES]:
            first = ["" if block.quantity.final else number(solution.values[0, p])] * dated
            rows.append([results._layout.label(p), block.quantity.unit, *first, number(solution.values[-1, p])])
    columns = [f"period {solution.periods[i]}" for i in (0, -1)] if solution.periods and dated else [BASELINE]
    show_table(["quantity", "unit", *columns], rows, left=2)


def _show_scenario(results: Results, name: str) -> None:
    scenario, solution = results._chosen[name], results._solutions[name]
    say()
    say(f"{name}: {scenario.description}" if scenario.description else name, "bold")
    say(some([str(step) for step in scenario.steps], 4), "dim")
    if results._model._timing == "forward" and solution.periods is not None:
        show_path(results, name, [p for _, positions in headline(results) for p in positions[:MOST_ENTRIES]])
        return
    periods = periods_shown(results, name)
    before, after = (np.array([s.at(t) for t in periods]) for s in (results._solutions[BASELINE], solution))
    change, percent, rows = after - before, per_cent(before, after), []
    for block, positions in headline(results):
        noise = 1e-11 * np.abs(before[:, block.span]).max(initial=0.0)
        largest = np.argsort(-np.abs(np.nan_to_num(percent[-1, positions], nan=0.0)), kind="stable")[:MOST_ENTRIES]
        for p in sorted(positions[largest].tolist()):
            moved = np.abs(change[:, p]) > noise
            levels = [before[-1, p]] if solution.periods else [before[-1, p], after[-1, p]]
            shares = [_per_cent(share, dated=bool(solution.periods)) for share in percent[:, p] * moved]
            if block.quantity.final:
                shares[:-1] = [""] * (len(periods) - 1)
            difference = number(change[-1, p] * moved[-1], signed=True, digits=4)
            rows.append([results._layout.label(p), block.quantity.unit, *map(number, levels), difference, *shares])
        if len(positions) > MOST_ENTRIES:
            rows.append([f"  and {len(positions) - MOST_ENTRIES} more"])
    header = ["quantity", "unit", BASELINE, "scenario", "change", "%"]
    if solution.periods:
        header = [f"in period {periods[-1]}", "unit", BASELINE, "change", *(f"% in {t}" for t in periods)]
    show_table(header, rows, left=2)


def periods_shown(results: Results, name: str) -> list[int]:
    """When the shocks begin, a while later, and the last period, which alone would miss a passing shock."""
    periods = results._solutions[name].periods
    if periods is None:
        return [0]
    if sys.stdout.isatty() and shutil.get_terminal_size().columns < WIDE_TERMINAL:
        return [periods[-1]]  # more columns would break numbers across lines
    start = min((change.start or periods[0] for change in results._experiments[name].changes), default=periods[0])
    return sorted({start, min(start + A_WHILE, periods[-1]), periods[-1]})


def _per_cent(share: float, *, dated: bool) -> str:
    """Fixed decimals keep a row of periods narrow and easy to read across."""
    return f"{share:+,.3f}" if dated and share and np.isfinite(share) else number(share, signed=True, digits=3)
