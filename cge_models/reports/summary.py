"""A short account of what each scenario changed."""

from __future__ import annotations

import numpy as np

from cge_models.errors import some
from cge_models.modelling import Array
from cge_models.modelling.layout import Block
from cge_models.reports.terminal import number, say, show_table
from cge_models.studies.results import Results, per_cent
from cge_models.studies.scenarios import BASELINE

MOST_ENTRIES = 6


def headline(results: Results) -> list[tuple[Block, Array]]:
    """The quantities that the model wants shown first; its variables if it names none."""
    names = results._model._headline or [q.name for q in results._model._quantities.values() if q.kind == "variable"]
    return [results._locate(name) for name in names]


def show_results(results: Results) -> None:
    for note in results._study.notes:
        say(note, "yellow")
    if results.scenarios == [BASELINE] and not results._failures:
        values = results._solutions[BASELINE].values[0]
        shown = [(block, p) for block, positions in headline(results) for p in positions[:MOST_ENTRIES]]
        rows = [[results._layout.label(p), block.quantity.unit, number(values[p])] for block, p in shown]
        show_table(["quantity", "unit", BASELINE], rows, left=2)
    for name in results.scenarios[1:]:
        if name not in results._failures:
            _show_scenario(results, name)
    if results._solutions:
        say(f"Verified: the largest scaled residual is {max(s.residual for s in results._solutions.values()):.1e}.")


def _show_scenario(results: Results, name: str) -> None:
    scenario, solution = results._chosen[name], results._solutions[name]
    say()
    say(f"{name}: {scenario.description}" if scenario.description else name, "bold")
    say(some([str(step) for step in scenario.steps], 4), "dim")
    period = 0 if solution.periods is None else solution.periods[-1]
    before, after = results._solutions[BASELINE].at(period), solution.at(period)
    change, percent, rows = after - before, per_cent(before, after), []
    for block, positions in headline(results):
        noise = 1e-11 * np.abs(before[block.span]).max(initial=0.0)
        largest = np.argsort(-np.abs(np.nan_to_num(percent[positions], nan=0.0)), kind="stable")[:MOST_ENTRIES]
        for p in sorted(positions[largest].tolist()):
            moved = abs(change[p]) > noise
            numbers = number(before[p]), number(after[p]), number(change[p] * moved, signed=True, digits=4)
            share = number(percent[p] * moved, signed=True, digits=3)
            rows.append([results._layout.label(p), block.quantity.unit, *numbers, share])
        if len(positions) > MOST_ENTRIES:
            rows.append([f"  and {len(positions) - MOST_ENTRIES} more"])
    title = "quantity" if solution.periods is None else f"in period {period}"
    show_table([title, "unit", BASELINE, "scenario", "change", "%"], rows, left=2)
