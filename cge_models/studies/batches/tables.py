"""The tables that drive batch work: their columns, and how they are read."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from cge_models.errors import InputError, Problems, choose, fold, unknown
from cge_models.studies.indexes import respelling_note
from cge_models.studies.inputs import Inputs
from cge_models.studies.scenarios import index_in
from cge_models.studies.steps import ARITHMETIC, whole
from cge_models.tables.cells import as_text
from cge_models.tables.figures import is_dash
from cge_models.tables.grid import Grid, is_blank
from cge_models.tables.records import Records

T = TypeVar("T")

OPERATIONS = tuple(ARITHMETIC.values())
MEASURES = ("level", "change", "per_cent")
SHAPES = ("uniform", "triangular", "normal", "lognormal", "loguniform")
GOALS = ("maximise", "minimise", "at least", "at most", "equal to")
SPELLINGS = ARITHMETIC | {f"{stem}imize": f"{stem}imise" for stem in ("max", "min", "opt")}
SPELLINGS |= {"percent": "per_cent", "per cent": "per_cent", ">=": "at least", "<=": "at most"}


@dataclass(frozen=True)
class Form:
    name: str
    description: str
    columns: str
    required: str
    numbers: str
    choices: dict[str, Sequence[str]] = field(default_factory=dict)
    kinds: tuple[str, ...] = ("variable", "definition", "stock")  # of quantity, for the drop-down of names


FREE_INPUTS = Form(
    "free_inputs",
    "For cge calibrate: the inputs to choose, with their bounds. A row is one number",
    "name index operation lower upper initial",
    "name",
    "lower upper initial",
    {"operation": OPERATIONS},
    ("input",),
)
TARGETS = Form(
    "targets",
    "For cge calibrate: the values that results should take",
    "name index period value weight scale scenario measure",
    "name value",
    "period value weight scale",
    {"measure": MEASURES},
)
DISTRIBUTIONS = Form(
    "distributions",
    "For cge sensitivity: how uncertain each input is. A row is one random number",
    "name index operation distribution low high mode mean sd",
    "name",
    "low high mode mean sd",
    {"operation": OPERATIONS, "distribution": SHAPES},
    ("input",),
)
OUTCOMES = Form(
    "outcomes",
    "For cge sensitivity: the results to report. With no rows, the model's headline results",
    "name index period",
    "name",
    "period",
)
LEVERS = Form(
    "levers",
    "For cge optimise: the shocks whose sizes are chosen, with their bounds",
    "name index operation lower upper initial start end cost",
    "name lower upper",
    "lower upper initial start end cost",
    {"operation": OPERATIONS},
    ("input", "parameter", "stock"),
)
GOAL_TABLE = Form(
    "goals",
    "For cge optimise: one result to maximise or minimise, and the constraints",
    "goal name index period measure value",
    "goal name",
    "period value",
    {"goal": GOALS, "measure": MEASURES},
)
FORMS = (FREE_INPUTS, TARGETS, DISTRIBUTIONS, OUTCOMES, LEVERS, GOAL_TABLE)


class Row:
    """One record. A fault raised within `at` is reported with its cell."""

    def __init__(self, records: Records, number: int, form: Form, figures: dict[str, float]) -> None:
        self._records, self._number, self._form, self._figures = records, number, form, figures

    def place(self, column: str = "name") -> str:
        present = column if column in self._records.columns else self._form.required.split()[0]
        return self._records.place(self._number, present)

    @contextmanager
    def at(self, column: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(*(f"{self.place(column)}: {line}" for line in error.problems)) from None

    def fault(self, column: str, message: str) -> InputError:
        return InputError(f"{self.place(column)}: {message}")

    def text(self, column: str) -> str:
        return as_text(self._records.cells(column)[self._number])

    def number(self, column: str, default: float = math.nan) -> float:
        if is_dash(self.text(column)):
            raise self.fault(column, "a dash could mean zero or nothing here. Type the number, or empty the cell.")
        return default if math.isnan(self._figures[column]) else self._figures[column]

    def needed(self, column: str) -> float:
        if math.isnan(number := self.number(column)):
            raise self.fault(column, f"'{column}' needs a number in this row. Type one.")
        return number

    def whole(self, column: str) -> int | None:
        number = self.number(column)
        with self.at(column):
            return whole(number)

    def choice(self, column: str, default: str = "") -> str:
        text = self.text(column) or default
        with self.at(column):
            return choose(column, SPELLINGS.get(fold(text), text), self._form.choices[column])

    def index(self, inputs: Inputs) -> str:
        cell = self._records.cells("index")[self._number]
        with self.at("index"):
            index = index_in(self.text("name"), cell, inputs)
        self._records.notes += respelling_note(self.place("index"), cell, index)
        return index


def read_rows(grid: Grid, form: Form, read: Callable[[Row], T], problems: Problems, notes: list[str]) -> list[T]:
    """What `read` makes of each sound row."""
    results, columns = [], form.columns.split()
    with problems.at():
        records = Records(grid, form.required.split(), (*columns, "description"), form.numbers.split())
        for heading, column in records.others.items():
            problems.add(grid.place(records.header, column), unknown("column", heading, (*columns, "note")))
        numbers = {column: records.numbers(column, problems).tolist() for column in form.numbers.split()}
        for number in range(len(records)):
            figures = {column: values[number] for column, values in numbers.items()}
            if not any(map(math.isinf, figures.values())):
                with problems.at():
                    results.append(read(Row(records, number, form, figures)))
        notes += records.notes
    return results


def read_table(
    inputs: Inputs, form: Form, read: Callable[[Row], T], problems: Problems, notes: list[str], *, needed: bool = True
) -> list[T]:
    grid, earlier = inputs.source.tables.get(form.name), len(problems.lines)
    if form.name in inputs.model._tables and needed:
        raise InputError(f"model {inputs.model.name}: its table '{form.name}' has a name that batch work needs.")
    present = grid is not None and not all(map(is_blank, grid.rows)) and form.name not in inputs.model._tables
    results = read_rows(grid, form, read, problems, notes) if grid and present else []
    if needed and not results and len(problems.lines) == earlier:
        problems.add(
            "",
            f"the table '{form.name}' is missing or has no rows. {form.description}. Its columns are "
            f"{form.columns.replace(' ', ', ')}; a workbook from `cge init` has the sheet ready.",
        )
    return results
