"""The charts of a first-order solution."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from cge_models.reports.charts.bars import side_by_side
from cge_models.reports.charts.lines import MOST_LINES, MOST_PANELS, Panel, lines
from cge_models.reports.dynamics import headline_rows
from cge_models.studies.dynamics import Dynamics
from cge_models.studies.effects import entry_title, rounded


def dynamics_charts(dynamics: Dynamics, periods: int = 40, size: float | None = None) -> dict[str, Figure]:
    if dynamics._study._model._innovations is None:
        return {}
    rows, shocks, figures = headline_rows(dynamics), dynamics._shocks, {}
    titles = [entry_title(dynamics._layout, position) for position in dynamics._positions[rows]]
    units = [dynamics._layout.entry(position)[0].quantity.unit for position in dynamics._positions[rows]]

    def column(table: pd.DataFrame, name: str) -> np.ndarray:
        return table[name].to_numpy().reshape(len(dynamics._positions), len(shocks), -1)[rows]

    responses = dynamics.responses(periods, size)
    shares, deviations = column(responses, "per_cent"), column(responses, "deviation")
    impulse = "one standard deviation" if size is None else rounded(size)
    note = f"First-order change from the steady state after an innovation of {impulse} in period 1."
    for count, start in enumerate(range(0, len(shocks), MOST_LINES), 1):
        part = slice(start, start + MOST_LINES)
        shown = [
            Panel(title, f"change, {unit}".strip(", "), deviation)
            if np.isnan(share).any()
            else Panel(title, "%", share)
            for title, unit, share, deviation in zip(titles, units, shares[:, part], deviations[:, part], strict=True)
        ]
        figure = lines("Impulse responses", note, shown[:MOST_PANELS], shocks[part], "period", range(1, periods + 1))
        figures["responses" + f"_{count}" * (count > 1)] = figure
    if len(shocks) > 1:
        note = "Per cent of the raw variance. What correlated shocks have in common goes to the first."
        parts = column(dynamics.variance_decomposition(), "per_cent")[..., 0]
        figures["variance"] = side_by_side(
            "Each shock's share of the variance", note, titles, shocks, parts, signed=False
        )
    return figures
