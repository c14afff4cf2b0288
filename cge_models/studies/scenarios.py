"""Scenarios: named lists of steps, which may include each other."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from cge_models.errors import InputError, Problems, choose, fold, unknown
from cge_models.studies.indexes import Indexes, respelling_note
from cge_models.studies.inputs import Inputs
from cge_models.studies.steps import Step, operation_named, parse_step, whole
from cge_models.tables.cells import as_text
from cge_models.tables.figures import is_dash
from cge_models.tables.grid import is_blank
from cge_models.tables.labels import numeral
from cge_models.tables.records import Records

BASELINE = "baseline"
COLUMNS = ("scenario", "name", "index", "operation", "value", "start", "end", "description")
NUMBERS = ("value", "start", "end")
MOST_STEPS, MOST_NESTED = 100_000, 50


@dataclass(frozen=True)
class Scenario:
    name: str
    steps: tuple[Step, ...]
    description: str = ""


def scenario_of(name: str, expressions: Iterable[str | Step], problems: Problems, description: str = "") -> Scenario:
    steps = []
    for text in [expressions] if isinstance(expressions, str) else expressions:
        with problems.at(f"'{text}'"):
            steps.append(text if isinstance(text, Step) else parse_step(text))
    if fold(name) in (BASELINE, ""):
        problems.add("", f"'{name}' cannot name a scenario. Choose another name.")
    return Scenario(name, tuple(steps), description)


def read_scenarios(inputs: Inputs, problems: Problems) -> dict[str, Scenario]:
    """The source's scenarios, checked as far as that can be done before calibration."""
    source, scenarios = inputs.source, {}
    if "scenarios" in source.tables:
        with problems.at():
            if not all(map(is_blank, (grid := source.tables["scenarios"]).rows)):
                records = Records(grid, ("scenario", "name", "operation", "value"), COLUMNS, NUMBERS)
                scenarios = _from_table(records, inputs, problems)
                inputs.notes += records.notes
    elif source.path is None:
        recipes = source.model._scenarios.values()
        scenarios = {r.name: scenario_of(r.name, r.steps, problems, r.description) for r in recipes}
    for scenario in scenarios.values():
        for step in expand(scenario, scenarios, inputs, problems):
            with problems.at(step.place):
                _check_names(step, inputs)
    return scenarios


def expand(scenario: Scenario, scenarios: Mapping[str, Scenario], inputs: Inputs, problems: Problems) -> list[Step]:
    """The scenario's steps, with those of each included scenario in its place, after those of named closures."""
    closures = inputs.model._closures
    swaps: list[Step] = []

    def steps_of(current: Scenario, within: tuple[str, ...]) -> Iterator[Step]:
        for step in current.steps:
            yield step
            if step.operation not in ("include", "closure"):
                continue
            with problems.at(step.place):
                if step.operation == "closure":
                    recipe = closures[choose("closure", step.name, closures)]
                    swaps.extend(parse_step(text, step.place) for text in recipe.steps)
                    continue
                name = choose("scenario", step.name, scenarios)
                if name in within:
                    raise InputError(f"scenarios include each other ({' -> '.join([*within, name])}). Remove one.")
                if len(within) > MOST_NESTED:
                    raise InputError(f"scenarios include each other over {MOST_NESTED} deep. Include fewer.")
                yield from steps_of(scenarios[name], (*within, name))

    steps = []
    for step in steps_of(scenario, (scenario.name,)):
        steps.append(step)
        if len(steps) > MOST_STEPS:
            raise InputError(f"the scenario '{scenario.name}' has over {MOST_STEPS} steps. Include fewer others.")
    return swaps + [step for step in steps if step.operation not in ("include", "closure")]


def _from_table(records: Records, inputs: Inputs, problems: Problems) -> dict[str, Scenario]:
    for heading, column in records.others.items():
        problems.add(records.grid.place(records.header, column), unknown("column", heading, (*COLUMNS, "note")))
    cells = {column: records.cells(column) for column in COLUMNS}
    numbers = {column: records.numbers(column, problems).tolist() for column in NUMBERS}
    names: dict[str, str] = {}
    steps: dict[str, list[Step]] = {}
    descriptions: dict[str, str] = {}
    for row, written in enumerate(records.text("scenario")):
        if fold(written) in (BASELINE, ""):
            fault = f"'{written}' is reserved" if written else "the scenario's name is missing"
            problems.add(records.place(row, "scenario"), f"{fault}. Give each row the name of its scenario.")
            continue
        name = names.setdefault(fold(written), written)
        descriptions[name] = descriptions.get(name) or as_text(cells["description"][row])
        steps.setdefault(name, [])
        with problems.at():
            step = _step(records, row, {column: numbers[column][row] for column in NUMBERS}, inputs)
            steps[name] += [step] if step else []
    return {name: Scenario(name, tuple(steps[name]), descriptions[name]) for name in steps}


def _step(records: Records, row: int, numbers: dict[str, float], inputs: Inputs) -> Step | None:
    """A row's step; None if one of its numbers is reported already."""
    cell = {column: records.cells(column)[row] for column in COLUMNS}
    name, place, blamed = as_text(cell["name"]), records.place(row, "name"), "operation"
    try:
        operation = operation_named(as_text(cell["operation"]))
        # A dash is zero only as an amount. As a period, or where no value belongs, it means "none".
        dashes = [column for column in NUMBERS if is_dash(as_text(cell[column]))]
        if "value" in dashes and operation in ("multiply", "fix", "numeraire"):
            blamed = "value"
            raise InputError("a dash could mean zero or no change here. Type the number, or leave the cell empty.")
        numbers |= {column: math.nan for column in dashes if column != "value" or operation not in ("set", "add")}
        if any(map(math.isinf, numbers.values())):
            return None
        blamed = "index"
        index = index_in(name, cell["index"], inputs)
        records.notes += respelling_note(records.place(row, "index"), cell["index"], index)
        blamed, value = "name", None if math.isnan(numbers["value"]) else numbers["value"]
        return Step(operation, name, index, value, whole(numbers["start"]), whole(numbers["end"]), place)
    except InputError as error:
        raise InputError(f"{records.place(row, blamed)}: {error}") from None


def index_in(name: str, cell: Any, inputs: Inputs) -> str:
    text = as_text(cell)
    try:
        quantities = inputs.model._find(name) if numeral(text) is not None else []
    except InputError:
        return text  # the name is reported with the others
    known = [q for q in quantities if all(over in inputs.known for over in q.over)]
    spellings = {Indexes(inputs.domain(quantity.over)).typed_as(cell) for quantity in known}
    return spellings.pop() if len(spellings) == 1 else text


def _check_names(step: Step, inputs: Inputs) -> None:
    quantities = inputs.model._find(step.name)
    quantity = quantities[0]
    if len(quantities) == 1 and all(name in inputs.known for name in quantity.over):
        inputs.domain(quantity.over).match(step.index)
        if step.operation == "set" and not quantity.valid.holds(step.value):
            raise InputError(f"{quantity.name} would be {step.value:g}; it must be {quantity.valid}.")
