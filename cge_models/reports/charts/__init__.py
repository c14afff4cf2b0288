"""Results as Matplotlib figures. None of this uses pyplot or changes Matplotlib's settings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from cge_models.errors import InputError, choose
from cge_models.studies.results import Results
from cge_models.studies.scenarios import BASELINE

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def charts(results: Any, scenarios: Sequence[str] | None = None) -> dict[str, Figure]:
    """The charts of a report, by name, for the results of `run`, `dynamics`, `sensitivity`, `calibrate` or `optimise`.

    For a run or a sensitivity analysis, `scenarios` chooses which to draw.
    """
    from cge_models.reports.charts.results import run_charts

    if isinstance(results, Results):
        return run_charts(results, _chosen(scenarios, results.scenarios))

    from cge_models.reports.charts import dynamics, searches, spread

    if isinstance(results, spread.Sensitivity):
        return spread.spread_charts(results, _chosen(scenarios, [BASELINE, *results._options["scenarios"]]))
    if not isinstance(results, dynamics.Dynamics | searches.Calibration | searches.Optimum):
        kinds = "run, dynamics, sensitivity, calibrate or optimise"
        raise InputError(f"there are no charts of a {type(results).__name__}. Give the results of {kinds}.")
    if scenarios is not None:
        raise InputError("only a run or a sensitivity analysis has scenarios to choose from. Leave them out.")
    if isinstance(results, searches.Optimum):
        return searches.lever_charts(results) | charts(results.results)
    return dynamics.dynamics_charts(results) if isinstance(results, dynamics.Dynamics) else searches.fit_charts(results)


def _chosen(wanted: Sequence[str] | None, known: list[str]) -> list[str]:
    words = known if wanted is None else [wanted] if isinstance(wanted, str) else wanted
    return [name for name in dict.fromkeys(choose("scenario", word, known) for word in words) if name != BASELINE]
