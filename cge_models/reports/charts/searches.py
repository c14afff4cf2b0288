"""Charts of a calibration's fit, and of the levers that an optimisation chose."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cge_models.reports.charts import canvas as c
from cge_models.reports.charts.bars import MOST_ROWS, bars
from cge_models.reports.charts.lines import MOST_PANELS, line_panels
from cge_models.reports.findings import record_title, records_of
from cge_models.studies.batches.calibration import Calibration
from cge_models.studies.batches.optimisation import Optimum

SERIES = ["scenario", "name", "index", "measure"]
MARKS: dict[str, dict[str, Any]] = {
    "target": {"color": c.INK, "linestyle": "", "marker": "o", "markersize": 3.5, "zorder": 3},
    "before": {"color": c.FALL, "linestyle": c.DASHES[1], "linewidth": 1.3},
    "fitted": {"color": c.RISE, "linewidth": 1.3},
}
# A gap below this many per cent is the search's tolerance.
MET = 1e-6


def fit_charts(calibration: Calibration) -> dict[str, Figure]:
    fit, model = calibration.fit, calibration._source._model
    caution = " The calibration failed: this is the closest fit found." * bool(calibration._fault)
    shown = fit.loc[sorted(fit["scaled_gap"].abs().nlargest(MOST_ROWS).index)]
    targets = shown[["target"]].to_numpy()
    gaps = (shown[["before", "fitted"]].to_numpy() - targets) / np.where(targets == 0, 1, np.abs(targets) / 100)
    rows = [record_title(model, row, target=True) + " *" * (row["target"] == 0) for row in records_of(shown)]
    note = "The model less its target, in per cent of the target."
    note += " * A target of zero: the gap is in its own unit." * bool((targets == 0).any())
    note += f" The {MOST_ROWS} of {len(fit):,} that fit worst." * (len(fit) > MOST_ROWS) + caution
    gaps[np.abs(gaps) < MET] = 0.0
    figures = {"fit": bars("Fit against targets", note, rows, ["before", "fitted"], gaps, signed=True)}
    series = [table.sort_values("period") for _, table in fit.dropna(subset="period").groupby(SERIES, sort=False)]
    if series := [table for table in series if len(table) > 1]:
        cut = f"The first {MOST_PANELS} of {len(series):,} series." * (len(series) > MOST_PANELS)
        firsts: list[dict[str, Any]] = [records_of(table)[0] | {"period": None} for table in series[:MOST_PANELS]]
        units = ["%" if row["measure"] == "per_cent" else model._quantities[row["name"]].unit for row in firsts]
        names = [(record_title(model, row, target=True), unit) for row, unit in zip(firsts, units, strict=True)]
        key = [(Line2D([], [], **style), label) for label, style in MARKS.items()]
        figures["fit_paths"], made = line_panels("Fit over time", cut + caution, names, "period", key)
        for axes, table in zip(made, series, strict=False):
            for column, style in MARKS.items():
                axes.plot(table["period"].to_numpy(dtype=int), table[column], **style)
    return figures


def lever_charts(optimum: Optimum) -> dict[str, Figure]:
    choices, model = optimum.choices[:MOST_ROWS], optimum._source._model
    rows = [record_title(model, record) for record in records_of(choices)]
    shares = 100 * (choices["value"] - choices["lower"]) / (choices["upper"] - choices["lower"])
    note = "Per cent of the way from each lever's lower bound to its upper bound."
    note += f" The first {MOST_ROWS} of {len(optimum.choices):,}." * (len(optimum.choices) > MOST_ROWS)
    note += " No optimum was verified: this is the best point found." * bool(optimum._fault)
    return {"levers": bars("The levers chosen", note, rows, [""], shares.round(6).to_numpy()[:, None], signed=False)}
