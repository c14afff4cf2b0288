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
    """The charts of a report, by name. For the results of a run, `scenarios` chooses which to draw."""
    from cge_models.reports.charts.results import run_charts

    if isinstance(results, Results):
        wanted = results.scenarios if scenarios is None else [scenarios] if isinstance(scenarios, str) else scenarios
        names = dict.fromkeys(choose("scenario", name, results.scenarios) for name in wanted)
        return run_charts(results, [name for name in names if name != BASELINE])
    raise InputError(f"there are no charts of a {type(results).__name__}. Give the results of a run.")
