"""The report of a first-order solution."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from cge_models.reports.charts.dynamics import dynamics_charts
from cge_models.reports.dynamics import Options, headline_rows
from cge_models.reports.page.document import Page
from cge_models.reports.page.frame import add_changes, begin, end
from cge_models.studies.dynamics import Dynamics
from cge_models.studies.effects import entry_title, rounded
from cge_models.studies.scenarios import BASELINE


def dynamics_page(dynamics: Dynamics, tables: Mapping[str, pd.DataFrame], options: Options) -> Page:
    study, rows, count = dynamics._study, headline_rows(dynamics), len(dynamics._positions)
    page = begin(study._inputs, "first-order dynamics", study.notes)
    add_changes(page, study._inputs, {} if dynamics._scenario == BASELINE else study._plan([dynamics._scenario], ())[0])
    columns = {"Steady state": tables["steady_state"]["value"].to_numpy()}
    for label, moments in tables["moments"].groupby("filter", sort=False) if "moments" in tables else ():
        lagged, suffix = tables["autocorrelations"], "" if label == "raw" else f", HP {options.hp:g}"
        columns[f"Standard deviation, %{suffix}"] = moments["sd_per_cent"].to_numpy()
        columns[f"Autocorrelation{suffix}"] = lagged["value"][lagged["filter"] == label].to_numpy()[:: options.lags]
    page.section("Steady state" + " and moments" * ("moments" in tables))
    page.add(
        f"{len(rows)} of the {count:,} results. The CSV files hold them all, and the policy matrices.", style="aside"
    )
    titles = [entry_title(dynamics._layout, position) for position in dynamics._positions[rows]]
    cells = [[rounded(values[row], 4) for values in columns.values()] for row in rows]
    page.table(["", *columns], [[title, *row] for title, row in zip(titles, cells, strict=True)])
    page.charts(lambda: dynamics_charts(dynamics, options.response_periods, options.size))
    solved = f"The steady state meets its equations, with a largest scaled residual of {dynamics._residual:.1e}."
    end(page, study._inputs, ["The inputs are in their valid ranges.", solved, dynamics._solution.verdict])
    return page
