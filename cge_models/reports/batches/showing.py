"""The results of batch work, in short, for the terminal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from cge_models.errors import some
from cge_models.reports.findings import tightest_goals
from cge_models.reports.terminal import number, say, show_table
from cge_models.studies.scenarios import BASELINE

if TYPE_CHECKING:
    from cge_models.reports.batches.batch import Batch
    from cge_models.studies.batches.calibration import Calibration
    from cge_models.studies.batches.optimisation import Optimum
    from cge_models.studies.batches.spread import Sensitivity

MOST_ROWS, MOST_INPUTS, MOST_FAILURES = 40, 3, 5
ROBUST = 0.95
SIGNS = {"set": "", "add": " +=", "multiply": " *="}


def show_calibration(calibration: Calibration) -> None:
    estimates, fit = calibration.estimates, calibration.fit
    _show("input", estimates, ["before", "value", "lower", "upper", "at_bound", "identified"])
    worst = fit.loc[sorted(fit["scaled_gap"].abs().nlargest(MOST_ROWS).index)]
    _show("target", worst, ["target", "before", "fitted", "gap"], len(fit))
    if calibration._exact:
        say("Every target is met.")
    elif not calibration._fault:
        typical = ((fit["weight"] * fit["scaled_gap"] ** 2).sum() / fit["weight"].sum()) ** 0.5
        say(f"Weighted least squares: the typical gap is {100 * typical:.3g}% of its target's scale.")
    _show_notes(calibration.notes)


def show_optimum(optimum: Optimum) -> None:
    choices, achieved = optimum.choices, optimum.achieved
    _show("lever", choices, ["lower", "upper", "value", "at_bound", *["cost"] * bool(choices["cost"].any())])
    tightest, _ = tightest_goals(achieved)
    _show("result", tightest, ["goal", "measure", "limit", "value", "baseline", "shadow_price"])
    if not optimum._fault:
        say("Verified: the constraints hold, and no small change of the levers does better.")
    _show_notes(optimum.notes)


def show_sensitivity(sensitivity: Sensitivity) -> None:
    effects, runs = sensitivity.effects, len(sensitivity.runs)
    columns = ["central", *(["p5", "p50", "p95"] if "p5" in effects else ["lowest", "highest"])]
    changes = effects[effects["measure"] == "change"]
    for scenario, rows in (changes if len(changes) else effects).groupby("scenario", sort=False):
        say(f"{scenario}: {'levels' if scenario == BASELINE else 'change from the baseline'}", "bold")
        if scenario != BASELINE:
            rows = rows.assign(sign_holds=rows["sign_holds"].map(_share))
        more = ["sign_holds"] * (scenario != BASELINE) + ["failed"] * bool(rows["failed"].any())
        if (drivers := _drivers(sensitivity, rows)) is not None:
            rows, more = rows.assign(**{drivers[0]: drivers[1]}), [*more, drivers[0]]
        _show("result", rows, [*columns, *more], digits=3)
    if len(changes):
        moved = changes[changes["central"] != 0]
        firm = (moved["sign_holds"] >= ROBUST).sum()
        say(f"{firm} of {len(moved)} effects keep their sign in at least {ROBUST:.0%} of the runs that were solved.")
    say(f"{runs - sensitivity.failures['run'].nunique():,} of {runs:,} runs were solved and verified.")
    for failure in sensitivity.failures[:MOST_FAILURES].itertuples():
        say(f"Run {failure.run}, {failure.scenario}: {' '.join(str(failure.reason).split())}", "red")
    _show_notes([note for note in sensitivity.notes if note != sensitivity._fault])


def show_batch(batch: Batch) -> None:
    show_table(
        ["job", "command", "status", "folder"], batch.status[["job", "command", "status", "folder"]].values, left=4
    )
    _show_notes(batch.notes)
    for job in batch.status[batch.status["message"] != ""].itertuples():
        say(f"Job '{job.job}': {job.message}", "red", error=True)


def _drivers(sensitivity: Sensitivity, rows: pd.DataFrame) -> tuple[str, list[str]] | None:
    """A heading, and for each row the inputs that matter most."""
    keys = ["scenario", "name", "index", "period"]
    if sensitivity.sobol is not None:
        heading, form, weights = (
            "largest total indices",
            "{} {:.2f}",
            sensitivity.sobol.assign(size=lambda t: t["total"]),
        )
    elif sensitivity.sweeps is not None:
        values = sensitivity.sweeps.groupby([*keys, "input"], dropna=False)["value"]
        heading, form, weights = "widest swings", "{} {:.2g}", (values.max() - values.min()).reset_index(name="size")
    else:
        return None
    texts = []
    for row in range(min(len(rows), MOST_ROWS)):
        own = weights.merge(rows.iloc[[row]][keys], on=keys).query("size > 0").nlargest(MOST_INPUTS, "size")
        texts.append(some([form.format(*pair) for pair in zip(own["input"], own["size"], strict=True)]))
    return heading, texts + [""] * (len(rows) - len(texts))


def _show(title: str, table: pd.DataFrame, columns: Sequence[str], total: int = 0, digits: int = 6) -> None:
    records = table[:MOST_ROWS].astype(object).where(table.notna(), None).to_dict("records")
    rows = [[_label(record, title), *(_cell(record[column], digits) for column in columns)] for record in records]
    if (more := (total or len(table)) - len(rows)) > 0:
        rows.append([f"  and {more:,} more"])
    show_table([title, *(column.replace("_", " ") for column in columns)], rows)


def _label(record: dict[Any, Any], title: str) -> str:
    label = f"{record['name']}[{record['index']}]" if record["index"] else record["name"]
    if record.get("period") is not None:
        label += f"@{record['period']}"
    if (ends := [record.get("start"), record.get("end")]) != [None, None]:
        label += "@" + ":".join("" if end is None else str(end) for end in ends)
    if title == "target" and record["scenario"] != BASELINE:
        label += f", {record['measure']} in {record['scenario']}"
    return label + SIGNS[record.get("operation", "set")]


def _cell(value: Any, digits: int) -> str:
    if isinstance(value, float):
        return number(value, digits=digits)
    return "" if value is None else str(value)


def _share(share: float) -> str:
    """Rounded down, so that 100% means every run."""
    return "" if pd.isna(share) else f"{int(100 * share + 1e-9)}%"


def _show_notes(notes: Sequence[str]) -> None:
    for note in notes:
        say(note, "yellow")
