"""The reports of a sensitivity analysis, a calibration and an optimisation."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from cge_models.errors import some
from cge_models.reports.charts import charts
from cge_models.reports.charts.spread import enough_for_tornado
from cge_models.reports.findings import record_title, records_of, tightest_goals
from cge_models.reports.page.document import Cell, Noted, Page
from cge_models.reports.page.frame import add_changes, begin, end
from cge_models.reports.page.results import add_main_effects
from cge_models.reports.provenance import checks_passed
from cge_models.studies.batches.calibration import Calibration
from cge_models.studies.batches.findings import Findings
from cge_models.studies.batches.optimisation import Optimum
from cge_models.studies.batches.spread import Sensitivity
from cge_models.studies.effects import rounded
from cge_models.studies.scenarios import BASELINE, Scenario

MOST_ROWS, MOST_DRAWN = 40, 10
VERIFIED = "meets the model's equations, identities and valid ranges"


def findings_page(found: Findings) -> Page:
    subject = {Sensitivity: "sensitivity analysis", Calibration: "calibration", Optimum: "policy choice"}[type(found)]
    notes = [note for note in found.notes if note != found._fault]
    failures = [f"Incomplete: {found._fault}"] * bool(found._fault)
    page = begin(found._source._inputs, "incomplete " * bool(found._fault) + subject, notes, failures)
    if isinstance(found, Sensitivity):
        _add_sensitivity(page, found)
    elif isinstance(found, Calibration):
        _add_calibration(page, found)
    elif isinstance(found, Optimum):
        _add_optimum(page, found)
    return page


def _add_sensitivity(page: Page, found: Sensitivity) -> None:
    study, options, runs = found._source, found._options, len(found.runs)
    names = list(options["scenarios"])
    add_changes(page, study._inputs, study._plan(names, ())[0], otherwise="")
    varied = some(options["inputs"], 5)
    page.add(f"The model was recalibrated for each of {runs:,} runs (method: {options['method']}), varying {varied}.")
    page.section("Main effects")
    spread = {"p5": "5%", "p50": "Median", "p95": "95%"} if "p5" in found.effects else {}
    columns = {"central": "Inputs as given"} | (spread or {"lowest": "Lowest", "highest": "Highest"})
    for name in names or [BASELINE]:
        table = found.effects[found.effects["scenario"] == name]
        # Per cent where there is one, and else the change in the quantity's unit.
        known = table[(table["measure"] != "per_cent") | table["central"].notna()]
        rows = known.drop_duplicates(["name", "index", "period"], keep="last")
        rows = rows.assign(holds=[f"{int(100 * x + 1e-9)}%" if x == x else "" for x in rows["sign_holds"]])
        page.add(name, "h3")
        page.add("Change from each run's own baseline." if names else "Levels.", style="aside")
        _add_table(page, found, rows, columns | {"holds": "Runs with that sign"} if names else columns, 3)
    page.charts(lambda: charts(found, names[:MOST_DRAWN]))
    page.add(f"Only the first {MOST_DRAWN} scenarios are drawn; cge.charts draws any." * (len(names) > MOST_DRAWN))
    if not all(enough_for_tornado(found, name) for name in names or [BASELINE]):
        page.add("Too few runs were solved to say which inputs matter. Raise --draws, or use --method one-at-a-time.")
    page.section("Inputs that vary")
    settings = found.runs.iloc[:, 2 : 2 + len(options["inputs"])]
    spans = zip(options["inputs"], settings.min(), settings.max(), strict=True)
    page.table(["Input", "Lowest run", "Highest run"], [[name, *map(rounded, ends)] for name, *ends in spans])
    solved = runs - found.failures["run"].nunique()
    end(page, study._inputs, [f"In {solved:,} of {runs:,} runs, every solution {VERIFIED}."])


def _add_calibration(page: Page, found: Calibration) -> None:
    add_changes(page, found._source._inputs, {}, otherwise="")
    columns = {"before": "Before", "value": "Estimate", "lower": "Lower bound", "upper": "Upper bound"}
    _add_table(page, found, found.estimates, columns | {"at_bound": "At bound", "identified": "Identified"})
    page.section("Fit against targets")
    worst_first = found.fit.sort_values("scaled_gap", key=abs, ascending=False, kind="stable")
    columns = {"target": "Target", "before": "Before", "fitted": "Fitted", "gap": "Gap", "weight": "Weight"}
    _add_table(page, found, worst_first if len(found.fit) > MOST_ROWS else found.fit, columns, target=True)
    page.charts(lambda: charts(found))
    checks = [f"At these values, every solution {VERIFIED}."]
    checks += ["Every target with a weight is met."] * found._exact
    end(page, (found._source if found._fault else found.study)._inputs, checks)


def _add_optimum(page: Page, found: Optimum) -> None:
    inputs, background = found._source._inputs, found._options["scenario"]
    under: Mapping[str, Scenario] = {} if background == BASELINE else found._source._plan([background], ())[0]
    add_changes(page, inputs, under, otherwise="")
    columns = {"value": "Chosen", "lower": "Lower bound", "upper": "Upper bound", "at_bound": "At bound"}
    _add_table(page, found, found.choices, columns | {"cost": "Cost"} if found.choices["cost"].any() else columns)
    page.section("Goals")
    tightest, others = tightest_goals(found.achieved)
    columns = {"goal": "Goal", "limit": "Limit", "value": "Achieved", "shadow_price": "Shadow price"}
    _add_table(page, found, pd.concat([tightest, others]), columns, most=max(12, min(len(tightest), MOST_ROWS)))
    add_main_effects(page, found.results)
    page.charts(lambda: charts(found))
    optimal = ["The constraints hold, and no small change of the levers does better."] * (not found._fault)
    end(page, inputs, [*optimal, *checks_passed(found.results)])


def _add_table(
    page: Page,
    found: Findings,
    table: pd.DataFrame,
    columns: Mapping[str, str],
    digits: int = 5,
    *,
    target: bool = False,
    most: int = MOST_ROWS,
) -> None:
    model = found._source._model

    def row(record: dict[str, Any]) -> list[Cell]:
        unit = model._quantities[record["name"]].unit if record["name"] in model._quantities else ""
        measure = "factor" if record.get("operation") == "multiply" else record.get("measure", "level")
        unit = {"per_cent": "% change", "change": f"change, {unit}".strip(", "), "factor": "factor"}.get(measure, unit)
        cells = (rounded(x, digits) if isinstance(x, float) else str(x or "") for x in map(record.get, columns))
        return [Noted(record_title(model, record, target=target), unit), *cells]

    page.table(["", *columns.values()], map(row, records_of(table[:most])))
    page.add(f"The CSV files hold {len(table) - most:,} more rows." * (len(table) > most), style="aside")
