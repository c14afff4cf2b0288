"""The first and last sheets of a run's workbook."""

from __future__ import annotations

from collections.abc import Sequence

from cge_models.reports.book.sheets import Book, Sheet, number_format, width_for
from cge_models.reports.provenance import assumptions, checks_passed, described_steps, edits_made, unsourced
from cge_models.studies.effects import Overview, entry_title, failure_notices, overview, scenario_title
from cge_models.studies.inputs import Inputs
from cge_models.studies.results import Results

# A paragraph spans this many columns, which fit on a laptop's screen.
ACROSS = 7


def add_summary(book: Book, results: Results, messages: Sequence[str]) -> None:
    table, inputs = overview(results), results._study._inputs
    titles = [entry_title(results._layout, position) for position in table.positions]
    numbers = [width_for([heading], 14, 32) for heading in (*table.headings, *[""] * ACROSS)]
    sheet = book.sheet("summary", [width_for(titles, 30), 18, 14, *numbers[: max(len(table.headings), ACROSS - 3)]])
    sheet.title(f"{results._model.name}: {'incomplete ' * bool(results._failures)}results")
    sheet.paragraph(results._model.description, "grey", ACROSS).end(1)
    for style, texts in (("failure", failure_notices(results)), ("note", [*results.notes, *messages])):
        for text in texts:
            sheet.paragraph(text, style, ACROSS).end(1)
    if (edits := edits_made(inputs)) or results._chosen:
        sheet.paragraph("What was changed", "header", ACROSS).end()
        if edits:
            _add_change(sheet, "Inputs", "Edited before calibration, so the baseline changes too", edits)
        for name, scenario in results._chosen.items():
            steps = described_steps(inputs, scenario.steps)
            _add_change(sheet, scenario_title(results, name), scenario.description, steps)
        sheet.end()
    _add_main_effects(sheet, results, table, titles)
    sheet.paragraph("Checks that passed", "header", ACROSS).end()
    for check in checks_passed(results):
        sheet.paragraph(check, "", ACROSS).end()


def add_assumptions(book: Book, inputs: Inputs) -> None:
    rows = [(a.name, a.entries, a.values, a.reason) for a in assumptions(inputs)]
    sheet = book.sheet("assumptions", [*(width_for([row[i] for row in rows], 12) for i in range(3)), 90])
    sheet.title("Inputs that are assumptions")
    sheet.paragraph(unsourced(inputs) or "No input is marked as assumed." * (not rows), "grey").end()
    sheet.header(["name", "index", "value", "why"])
    sheet.page.freeze_panes(sheet.row, 1)
    for row in rows:
        sheet.texts(row, "wrap ruled").end()


def _add_change(sheet: Sheet, title: str, description: str, steps: Sequence[tuple[str, str]]) -> None:
    lines = [description, *(step + f"   ({remark})" * bool(remark) for step, remark in steps)]
    sheet.texts([title], "bold wrap ruled").paragraph("\n".join(filter(None, lines)), "ruled", ACROSS - 1).end()


def _add_main_effects(sheet: Sheet, results: Results, table: Overview, titles: Sequence[str]) -> None:
    sheet.header(["Main effects" if table.headings else "Main results", "unit"], ["baseline", *table.headings])
    shares = [
        number_format(column, 3, signed=True, least=2, suffix="%") for column in (table.changes * table.relative).T
    ]
    for row, (title, position) in enumerate(zip(titles, table.positions, strict=True)):
        sheet.texts([title, results._layout.entry(position)[0].quantity.unit], "wrap ruled")
        sheet.numbers(baseline := table.baseline[[row]], number_format(baseline, 6), "ruled")
        for change, relative, form in zip(table.changes[row, :, None], table.relative[row], shares, strict=True):
            if relative:
                sheet.numbers(change / 100, form, "ruled")
            else:
                sheet.numbers(change, number_format(change, 3, signed=True), "ruled")
        sheet.end()
    sheet.paragraph(table.caption, "grey", ACROSS).end(1)
