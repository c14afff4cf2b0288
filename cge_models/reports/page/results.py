"""The report of a run."""

from __future__ import annotations

from cge_models.reports.charts import charts
from cge_models.reports.page.document import Cell, Noted, Page
from cge_models.reports.page.frame import add_changes, begin, end
from cge_models.reports.provenance import checks_not_run, checks_passed
from cge_models.reports.summary import periods_shown
from cge_models.studies.effects import (
    aligned,
    effect_of,
    entry_title,
    failure_notices,
    main_positions,
    overview,
    overview_cells,
    rounded,
    scenario_title,
)
from cge_models.studies.results import Results

SCENARIOS_ACROSS = 8


def run_page(results: Results) -> Page:
    inputs = results._study._inputs
    subject = "incomplete results" if results._failures else "results"
    page = begin(inputs, subject, results.notes, failure_notices(results))
    add_changes(page, inputs, {scenario_title(results, name): chosen for name, chosen in results._chosen.items()})
    add_main_effects(page, results)
    page.add("Every value is in results.csv.")
    page.charts(lambda: charts(results))
    if results.scenarios[1:]:
        page.section("Each scenario")
    for name in results.scenarios[1:]:
        _add_scenario(page, results, name)
    end(page, inputs, checks_passed(results), checks_not_run(results))
    return page


def add_main_effects(page: Page, results: Results) -> None:
    table = overview(results)
    page.section("Main effects" if table.headings else "Main results")
    page.add(table.caption, style="aside")
    cells: list[list[Cell]] = [
        [Noted(title, unit), *numbers] for title, unit, *numbers in overview_cells(results, table)
    ]
    for start in range(0, len(table.headings) or 1, SCENARIOS_ACROSS):
        part = slice(start, start + SCENARIOS_ACROSS)
        page.table(["", "Baseline", *table.headings[part]], [row[:2] + row[2:][part] for row in cells])


def _add_scenario(page: Page, results: Results, name: str) -> None:
    positions, cut = main_positions(results, [name])
    effect, dates = effect_of(results, name, positions), results._solutions[name].periods
    periods = [period for period in periods_shown(results, name) if period < len(effect.after)]
    shares, when = ["%"], ""
    if dates:
        forward = results._model._timing == "forward"
        words = ["the long run" if forward and period == dates[-1] else f"period {period}" for period in periods]
        shares, when = [f"% in {word}" for word in words], f"Levels and change in {words[-1]}."
    page.add(scenario_title(results, name), "h3")
    description = results._chosen[name].description.rstrip(".")
    page.add(" ".join(filter(None, (f"{description}." * bool(description), when, cut))), style="aside")
    columns = [aligned(effect.per_cent[period]) for period in periods]
    rows = [
        [
            entry_title(results._layout, position),
            results._layout.entry(position)[0].quantity.unit,
            *(rounded(levels[-1, i], 6) for levels in (effect.before, effect.after)),
            rounded(effect.change[-1, i], signed=True),
            *(column[i] for column in columns),
        ]
        for i, position in enumerate(positions)
    ]
    page.table(["", "Unit", "Baseline", "Scenario", "Change", *shares], rows, left=2)
