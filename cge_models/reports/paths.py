"""A perfect-foresight path in the terminal."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cge_models.modelling import Array
from cge_models.reports.terminal import number, say, show_table
from cge_models.studies.results import Results, per_cent
from cge_models.studies.scenarios import BASELINE

STEPS = (0, 1, 4, 9, 19, 39)
MOST_PERIODS = 8


def show_path(results: Results, name: str, positions: Sequence[int]) -> None:
    """A few periods from each change on, since the last says nothing of a temporary one."""
    values, before = results._solutions[name].values, results._solutions[BASELINE].values[0]
    starts = sorted({change.start or 1 for change in results._experiments[name].changes})
    wanted = dict.fromkeys([1, *(start + step for step in STEPS for start in starts)])
    periods = sorted([period for period in wanted if period < len(values) - 1][:MOST_PERIODS])
    rows = [
        [results._layout.label(p), number(before[p]), *changes(before[p], values[[*periods, -1], p])] for p in positions
    ]
    say("Change from the baseline, by period:")
    show_table(["quantity", BASELINE, *map(str, periods), "long run"], rows)


def changes(before: float, after: Array) -> list[str]:
    """In per cent, or in the quantity's own unit where it starts at zero."""
    change = np.where(np.abs(after - before) > 1e-11 * np.abs(after).max(), after - before, 0.0)
    if abs(before) < 1e-10 * np.abs(change).max() or not before:
        return [number(value, signed=True, digits=3) for value in change]
    return [f"{value:+.2f}%" if value else "0" for value in per_cent(np.asarray(before), before + change)]
