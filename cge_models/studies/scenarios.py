"""Scenarios: named lists of steps, which may include each other."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from cge_models.errors import InputError, Problems, choose, fold
from cge_models.studies.inputs import Inputs
from cge_models.studies.steps import Step, operation_named, parse_step, whole
from cge_models.tables.records import Records

BASELINE = "baseline"
COLUMNS = ("scenario", "name", "index", "operation", "value", "start", "end", "description")
MOST_STEPS = 100_000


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
            required = ("scenario", "name", "operation", "value")
            scenarios = _from_table(Records(source.tables["scenarios"], required, COLUMNS), problems)
    elif source.path is None:
        recipes = source.model._scenarios.values()
        scenarios = {r.name: scenario_of(r.name, r.steps, problems, r.description) for r in recipes}
    for scenario in scenarios.values():
        for step in expand(scenario, scenarios, inputs, problems):
            with problems.at(step.place):
                _check_names(step, inputs)
    return scenarios


def expand(scenario: Scenario, scenarios: Mapping[str, Scenario], inputs: Inputs, problems: Problems) -> list[Step]:
    """The scenario's steps, with those of each included scenario and named closure in their place."""
    closures = inputs.model._closures

    def steps_of(current: Scenario, within: tuple[str, ...]) -> Iterator[Step]:
        for step in current.steps:
            if step.operation not in ("include", "closure"):
                yield step
                continue
            with problems.at(step.place):
                if step.operation == "closure":
                    recipe = closures[choose("closure", step.name, closures)]
                    yield from (parse_step(text, step.place) for text in recipe.steps)
                    continue
                name = choose("scenario", step.name, scenarios)
                if name in within:
                    raise InputError(f"scenarios include each other ({' -> '.join([*within, name])}). Remove one.")
                yield from steps_of(scenarios[name], (*within, name))

    steps = []
    for step in steps_of(scenario, (scenario.name,)):
        steps.append(step)
        if len(steps) > MOST_STEPS:
            raise InputError(f"the scenario '{scenario.name}' has over {MOST_STEPS} steps. Include fewer others.")
    return steps


def _from_table(records: Records, problems: Problems) -> dict[str, Scenario]:
    for heading, column in records.others.items():
        with problems.at(records.grid.place(records.header, column)):
            if fold(heading) not in ("note", "notes", "comment", "comments", "source"):
                choose("column", heading, COLUMNS)
    text = {column: records.text(column) for column in ("scenario", "name", "index", "operation", "description")}
    numbers = {column: records.numbers(column, problems) for column in ("value", "start", "end")}
    names: dict[str, str] = {}
    steps: dict[str, list[Step]] = {}
    descriptions: dict[str, str] = {}
    for row, written in enumerate(text["scenario"]):
        cells = [numbers[column][row] for column in numbers]
        if not (text["name"][row] or text["operation"][row] or written) and all(map(math.isnan, cells)):
            continue
        if fold(written) in (BASELINE, ""):
            problems.add(records.place(row, "scenario"), f"give the scenario a name other than '{BASELINE}'.")
            continue
        name = names.setdefault(fold(written), written)
        descriptions[name] = descriptions.get(name) or text["description"][row]
        steps.setdefault(name, [])
        operation = ""
        with problems.at(records.place(row, "operation")):
            operation = operation_named(text["operation"][row])
        if operation and not any(map(math.isinf, cells)):
            place, value = records.place(row, "name"), None if math.isnan(cells[0]) else float(cells[0])
            with problems.at(place):
                periods = whole(cells[1]), whole(cells[2])
                steps[name].append(Step(operation, text["name"][row], text["index"][row], value, *periods, place))
    return {name: Scenario(name, tuple(steps[name]), descriptions[name]) for name in steps}


def _check_names(step: Step, inputs: Inputs) -> None:
    quantities = inputs.model._find(step.name)
    quantity = quantities[0]
    if len(quantities) == 1 and all(name in inputs.known for name in quantity.over):
        inputs.domain(quantity.over).match(step.index)
        if step.operation == "set" and not quantity.valid.holds(step.value):
            raise InputError(f"{quantity.name} would be {step.value:g}; it must be {quantity.valid}.")
