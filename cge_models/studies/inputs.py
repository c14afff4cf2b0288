"""A source's settings, sets and numbers, read against its model's declarations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from cge_models.errors import InputError, Problems, choose, fold, some, unknown
from cge_models.modelling import Data, Model
from cge_models.modelling.data import calibrate
from cge_models.modelling.declarations import Setting, Table
from cge_models.modelling.layout import EVERY, Domain
from cge_models.studies.input_tables import Given, input_records, read_input_table
from cge_models.studies.source import Source
from cge_models.studies.steps import ARITHMETIC, Step, parse_step
from cge_models.tables.figures import as_number
from cge_models.tables.gaps import check_balance
from cge_models.tables.records import Records
from cge_models.tables.sam import Sam, read_sam


@dataclass
class Inputs:
    """`known` holds what calibration starts from. The other fields say where it came from."""

    source: Source
    known: dict[str, Any] = field(default_factory=dict)
    given: dict[str, Given] = field(default_factory=dict)
    records: dict[str, Records] = field(default_factory=dict)
    sam: Sam | None = None
    settings: tuple[str, ...] = ()
    edits: tuple[Step, ...] = ()
    notes: list[str] = field(default_factory=list)

    @property
    def model(self) -> Model:
        return self.source.model

    def calibrate(self) -> Data:
        return calibrate(self.model, self.known, self.locate)

    def domain(self, over: tuple[str, ...]) -> Domain:
        return Domain(over, [self.known[name] for name in over])

    def edited(self, edits: Sequence[Step], problems: Problems) -> Inputs:
        """A copy with some numbers changed."""
        known = dict(self.known)
        for edit in edits:
            with problems.at(edit.place):
                if edit.operation not in ARITHMETIC.values() or (edit.start, edit.end) != (None, None):
                    raise InputError("an input is edited with =, += or *=, for all periods. Use a shock for this.")
                quantity = self._input_named(edit.name)
                factor, shift = edit.factor_and_shift
                values = known[quantity.name] = np.array(
                    known[quantity.name], dtype=np.result_type(known[quantity.name], edit.value)
                )
                position = self.domain(quantity.over).match(edit.index)
                values[position] = shift if edit.operation == "set" else values[position] * factor + shift
        return replace(self, known=known, edits=(*self.edits, *edits))

    def check(self, problems: Problems) -> None:
        """Report values out of range and an unbalanced SAM."""
        data = Data(self.model, self.known, self.locate)
        for quantity in self.model._quantities.values():
            if quantity.kind == "input" and quantity.name in self.known:
                data._check_range(quantity)
        problems.lines += data._problems.lines
        if self.sam is not None:
            values = np.real(self.known["sam"])
            edited = not np.array_equal(values, self.sam.values)
            check_balance(self.sam, values, problems, "" if edited else self.source.balance_command())

    def locate(self, name: str, labels: tuple[Any, ...]) -> str:
        """The cell or the edit that an entry came from."""
        if name in self.model._settings:
            return self.source.entries.get(name, ("", "model"))[1]
        if name not in self.model._quantities:
            return self.records[name].place(*labels) if labels else name
        quantity = self.model._quantities[name]
        for edit in reversed(self.edits):
            if self._input_named(edit.name, strict=False) is quantity and self._covers(edit, quantity.over, labels):
                return edit.place
        if name == "sam" and self.sam is not None:
            return self.sam.place(*labels) if labels else self.sam.grid.origin
        return self.given[name].place(labels) or quantity.table

    def _covers(self, edit: Step, over: tuple[str, ...], labels: tuple[str, ...]) -> bool:
        try:
            position = self.domain(over).match(edit.index)
        except InputError:
            return False
        return all(
            isinstance(at, slice) or self.known[name][at] == label
            for at, name, label in zip(position, over, labels, strict=False)
        )

    def _input_named(self, name: str, *, strict: bool = True) -> Any:
        try:
            return self.model._find(name, ["input"])[0]
        except InputError:
            if not strict:
                return None
            other = self.model._find(name)[0]
            raise InputError(f"{other.name} is a {other.kind}, not an input. Change it with a shock.") from None


def read_inputs(source: Source, edits: Sequence[str | Step], problems: Problems) -> Inputs:
    """Read all that can be read, with `--set` edits applied. The result is whole only if no problem is added."""
    inputs, model = Inputs(source), source.model
    inputs.notes = source.check_table_names(problems)
    steps = _read_settings(inputs, edits, problems)
    earlier = len(problems.lines)
    for table in model._tables.values():
        with problems.at():
            _open_table(inputs, table, problems)
    _read_sets(inputs, problems)
    if len(problems.lines) == earlier:
        data = Data(model, inputs.known, inputs.locate)
        for hook in model._labellers:
            if not data._problems.lines:
                hook(data)
        problems.lines += data._problems.lines
        inputs.notes += data._notes
        inputs.known |= {name: vars(data)[name] for name in model._sets if name in vars(data)}
    for table in model._tables.values():
        if table.form == "inputs":
            _read_values(inputs, table, problems)
    if all(q.name in inputs.known for q in model._quantities.values() if q.kind == "input"):
        inputs = inputs.edited(steps, problems)
    inputs.check(problems)
    return inputs


def _read_settings(inputs: Inputs, edits: Sequence[str | Step], problems: Problems) -> list[Step]:
    """Take the settings from the `model` table and the edits. Return the other edits."""
    settings, entries, steps = inputs.model._settings, dict(inputs.source.entries), []
    for edit in edits:
        if isinstance(edit, Step):
            steps.append(edit)
            continue
        name, _, value = edit.partition("=")
        if fold(name) in settings:
            entries[fold(name)] = value.strip(), f"'{edit}'"
            inputs.settings += (edit,)
        else:
            with problems.at(f"'{edit}'"):
                steps.append(parse_step(edit))
    inputs.source = replace(inputs.source, entries=entries)
    inputs.known |= {name: setting.default for name, setting in settings.items()}
    for name, (value, place) in entries.items():
        with problems.at(place):
            if name not in (*settings, "model", "format_version"):
                raise InputError(unknown("setting", name, settings))
            if name in settings and value:
                inputs.known[name] = _setting_value(settings[name], value)
    return steps


def _setting_value(setting: Setting, text: str) -> str | int:
    if isinstance(setting.default, str):
        return choose(setting.name, text, setting.choices) if setting.choices else text
    number = as_number(text)
    if not setting.valid.holds(number) or number != int(number):
        raise InputError(f"{setting.name} is {text}; it must be a whole number, {setting.valid}.")
    return int(number)


def _open_table(inputs: Inputs, table: Table, problems: Problems) -> None:
    grid = inputs.source.tables.get(table.name)
    if grid is None:
        if table.form != "inputs" and table.required:
            raise InputError(f"the table '{table.name}' is missing ({table.description}). Add it.")
        if table.form == "records":
            inputs.known[table.name] = {c: [] for c in table.text} | {c: np.zeros(0) for c in table.numbers}
    elif table.form == "sam":
        inputs.sam = read_sam(grid)
        inputs.notes += inputs.sam.notes
        inputs.known |= {"accounts": inputs.sam.accounts, "sam": inputs.sam.values}
    elif table.form == "inputs":
        inputs.records[table.name] = input_records(table, grid)
    else:
        required = [column for column in (*table.text, *table.numbers) if column not in table.optional]
        records = inputs.records[table.name] = Records(grid, required, table.optional)
        columns = _columns(table, records, problems)
        if table.name == "accounts" and "sam" in inputs.model._tables:
            _read_roles(inputs, records, columns, problems)
        else:
            inputs.known[table.name] = columns


def _columns(table: Table, records: Records, problems: Problems) -> dict[str, Any]:
    columns: dict[str, Any] = {column: records.text(column) for column in table.text}
    columns |= {column: records.numbers(column, problems) for column in table.numbers}
    for column, cells in columns.items():
        empty = np.isnan(cells) if column in table.numbers else [not cell for cell in cells]
        for row in np.flatnonzero(empty).tolist() if column not in table.optional else ():
            problems.add(records.place(row, column), f"the {column} is missing. Fill it in, or delete the row.")
        for row, cell in enumerate(cells if column in table.choices else ()):
            with problems.at(records.place(row, column)):
                cells[row] = cell and choose(column, cell, table.choices[column])
    return columns


def _read_roles(inputs: Inputs, records: Records, columns: dict[str, Any], problems: Problems) -> None:
    if inputs.sam is None:
        return
    accounts = {fold(account): account for account in inputs.sam.accounts}
    roles: dict[str, str] = {}
    for row, (account, role) in enumerate(zip(columns["account"], columns["role"], strict=True)):
        if fold(account) in roles:
            problems.add(records.place(row, "account"), f"'{account}' is listed twice. Keep one.")
        elif account and fold(account) not in accounts:
            problems.add(records.place(row, "account"), unknown("account of the SAM", account, accounts.values()))
        roles[fold(account)] = role
    if missing := [account for key, account in accounts.items() if key not in roles]:
        problems.add(records.grid.origin, f"no role is given for {some(missing)}. Add a row for each.")
    inputs.known["role"] = tuple(roles.get(key, "") for key in accounts)


def _read_sets(inputs: Inputs, problems: Problems) -> None:
    model, grid = inputs.model, inputs.source.tables.get("sets")
    labels: dict[str, dict[str, str]] = {}
    for table in model._tables.values():
        if table.across and model._sets[table.across].origin == "listed" and table.name in inputs.records:
            labels.setdefault(table.across, {fold(label): label for label in inputs.records[table.name].others})
    with problems.at():
        records = None if grid is None else Records(grid, ("set", "label"), ("description",))
        for row, (name, label) in (
            enumerate(zip(records.text("set"), records.text("label"), strict=True)) if records else ()
        ):
            with problems.at(records.place(row, "label") if records else ""):
                listed = labels.setdefault(choose("set", name, listed_sets(model)), {})
                if fold(label) in (*listed, "", EVERY):
                    raise InputError(f"the label '{label}' is repeated, empty or reserved. Give each its own.")
                listed[fold(label)] = label
    for name, index_set in model._sets.items():
        if index_set.origin != "derived":
            inputs.known[name] = tuple(labels[name].values()) if name in labels else index_set.labels
            if not inputs.known[name]:
                problems.add("sets", f"there are no {name}. List at least one.")
                del inputs.known[name]


def listed_sets(model: Model) -> list[str]:
    """The sets whose labels stand in the table `sets`."""
    headed = {table.across for table in model._tables.values()}
    return [name for name, index_set in model._sets.items() if index_set.origin == "listed" and name not in headed]


def _read_values(inputs: Inputs, table: Table, problems: Problems) -> None:
    model, records = inputs.model, inputs.records.get(table.name)
    needed = {name for q in model._quantities.values() if q.table == table.name for name in q.over}
    if not needed <= inputs.known.keys() or (records is None and table.name in inputs.source.tables):
        return  # the cause is already reported
    if records is not None and table.across:
        faults = Problems()
        records.rename_others(inputs.known[table.across], f"label of {table.across}", faults)
        problems.lines += faults.lines
        if faults.lines:
            return
    values, given = read_input_table(model, table, records, inputs.known, problems)
    inputs.known |= values
    inputs.given |= given
    defaulted = [name for name, origin in given.items() if (origin.owners < 0).any()]
    if defaulted and inputs.source.path is not None:
        inputs.notes.append(f"The model's default stands where no value is given for {some(defaulted)}.")
