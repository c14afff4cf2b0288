"""What a reader needs before trusting a result: what was changed, what was checked and what is assumed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import getitem

import numpy as np

from cge_models.errors import InputError, some
from cge_models.modelling import Array
from cge_models.modelling.declarations import Condition
from cge_models.solving.verify import TOLERANCE
from cge_models.studies.checks import check_replication
from cge_models.studies.inputs import Inputs
from cge_models.studies.results import Results
from cge_models.studies.scenarios import BASELINE
from cge_models.studies.steps import Step
from cge_models.tables.records import Records

ASSUMED = "assumed"
MOST_STEPS, MOST_NAMED = 8, 4


@dataclass(frozen=True)
class Assumption:
    """`entries` says which entries of the input, or which rows of a table of records, share the `reason`."""

    name: str
    entries: str
    values: str
    reason: str


def described_steps(inputs: Inputs, steps: Sequence[Step]) -> list[tuple[str, str]]:
    """The first steps as they would be typed, each with what its quantity is."""
    described: list[tuple[str, str]] = []
    for step in steps[:MOST_STEPS]:
        try:
            found = inputs.model._find(step.name)
        except InputError:
            found = []
        remark = found[0].description if len(found) == 1 else ""
        described.append((str(step), "" if any(remark == earlier for _, earlier in described) else remark))
    rest = len(steps) - MOST_STEPS
    return described + [(f"and {rest:,} more", "run.json lists them all")] * (rest > 0)


def edits_made(inputs: Inputs) -> list[tuple[str, str]]:
    return [*((setting, "") for setting in inputs.settings), *described_steps(inputs, inputs.edits)]


def checks_passed(results: Results) -> list[str]:
    """Only what this run really tested."""
    economy, compiled = results._study._economy, results._study._economy.compiled
    balanced = ", and the SAM balances" * (results._study._inputs.sam is not None)
    passed = [f"The inputs are in their valid ranges{balanced}."]
    if compiled.requirements.names:
        passed.append(f"The parameters meet the model's requirements: {_names(compiled.requirements.names)}.")
    distance = None if BASELINE in results._failures else check_replication(economy, results._solutions[BASELINE])
    if distance is not None:
        passed.append(f"The base year reproduces the data, to {distance:.1e} of each figure.")
    residual = max(solution.residual for solution in results._solutions.values())
    passed += [
        f"Every solution shown meets its {len(compiled.pairs):,} equations. "
        f"The largest scaled residual is {residual:.1e}, against a limit of {TOLERANCE:.0e}.",
        "Every value is finite and in its valid range.",
    ]
    if np.isfinite([compiled.lower, compiled.upper]).any():
        passed.append("Every variable with a bound is at that bound, or else its condition holds with equality.")
    if economy.closure.redundant is not None:
        passed.append("Walras' law: the equation that was left out for the numeraire holds too.")
    if compiled.identities.names:
        passed.append(f"The model's identities hold: {_names(compiled.identities.names)}.")
    if compiled.model._timing == "forward" and any(solution.periods for solution in results._solutions.values()):
        passed.append("Each path ends at a steady state that passed the test for a unique stable solution.")
    return passed


def checks_not_run(results: Results) -> str:
    has_numeraire = results._study._economy.closure.redundant is not None
    return "A run does not test homogeneity in prices; the command cge check does." * has_numeraire


def assumptions(inputs: Inputs) -> list[Assumption]:
    """The inputs whose source starts with "assumed", and those left at the model's default."""
    found = [assumption for name in inputs.given for assumption in _assumed_entries(inputs, name)]
    for name, records in inputs.records.items():
        if (table := inputs.model._tables.get(name)) is None or table.form != "records":
            continue
        for reason, rows in _by_reason(records, range(len(records))).items():
            labels = [".".join(str(records.cells(column)[row]) for column in table.text) for row in rows[:MOST_NAMED]]
            numbers = np.array([inputs.known[name][column][rows] for column in table.numbers])
            found.append(Assumption(f"table {name}", _listed(labels, len(rows)), _span(numbers), reason))
    return found


def unsourced(inputs: Inputs) -> str:
    """A sentence on the rows that say nothing of their origin, which may be assumptions too."""
    tables = [table for table in inputs.model._tables.values() if table.form == "inputs" or table.numbers]
    blank = {t.name: inputs.records[t.name].text("source").count("") for t in tables if t.name in inputs.records}
    counts = [f"{count:,} in '{name}'" for name, count in blank.items() if count]
    return f"Rows that name no source, and so may be assumptions too: {some(counts)}." * bool(counts)


def _assumed_entries(inputs: Inputs, name: str) -> Iterator[Assumption]:
    given, values = inputs.given[name], np.real(inputs.known[name])
    owners = np.unique(given.owners).tolist()
    groups = {} if given.records is None else _by_reason(given.records, [owner for owner in owners if owner >= 0])
    if -1 in owners:
        groups["The model's default: the source gives no value"] = [-1]
    edited = any(inputs._input_named(edit.name).name == name for edit in inputs.edits)
    for reason, rows in groups.items():
        flags = np.isin(given.owners, rows)
        first = [".".join(map(getitem, given.rows.axes, at)) for at in np.argwhere(flags)[:MOST_NAMED]]
        entries = "" if flags.all() else _listed(first, int(flags.sum()))
        yield Assumption(name, entries, _span(values[flags]) + " (after edits)" * edited, reason)


def _by_reason(records: Records, rows: Sequence[int]) -> dict[str, list[int]]:
    cells = records.cells("source")
    groups: dict[str, list[int]] = {}
    for row in rows:
        if (source := str(cells[row]).strip())[: len(ASSUMED)].lower() == ASSUMED:
            groups.setdefault(source[len(ASSUMED) :].lstrip(":;,. "), []).append(row)
    return groups


def _listed(first: list[str], count: int) -> str:
    return ", ".join(first) + f" and {count - len(first):,} more" * (count > len(first))


def _span(values: Array) -> str:
    values = values[np.isfinite(values)]
    ends = (values.min(), values.max()) if values.size else ()
    return " to ".join(dict.fromkeys(f"{end:,.0f}" if 1e6 <= abs(end) < 1e15 else f"{end:,.6g}" for end in ends))


def _names(rows: Sequence[tuple[Condition, tuple[str, ...]]]) -> str:
    return some(list(dict.fromkeys(condition.name.replace("_", " ") for condition, _ in rows)), 12)
