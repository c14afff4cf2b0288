"""A source's settings, sets and numbers, read against its model's declarations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from cge_models.errors import InputError, Problems, fold, some
from cge_models.modelling import Dataset, Declarations, Domain, Switch, Table, adviser_of, calibrated, model_code
from cge_models.sources.input_tables import Origin, input_records, read_input_table
from cge_models.sources.merging import Merger, merge_accounts
from cge_models.sources.presentation import (
    LABEL,
    LABELS,
    MONEY_UNITS,
    Presentation,
    has_labels,
    read_facts,
    read_labels,
)
from cge_models.sources.record_tables import declared_records, read_columns, read_roles
from cge_models.sources.sets import read_sets
from cge_models.sources.settings import is_setting, read_settings, with_settings
from cge_models.sources.slips import Move, idle_moves, rates_in_per_cent, slips, totals
from cge_models.sources.source import Source
from cge_models.sources.steps import ARITHMETIC, Step, parse_step
from cge_models.tables import MODELLED_ACCOUNTS, MODELLED_PAYMENTS, Records, Sam, check_balance, read_sam


@dataclass
class Inputs:
    """`known` holds what calibration starts from. The other fields say where it came from."""

    source: Source
    known: dict[str, Any] = field(default_factory=dict)
    origins: dict[str, Origin] = field(default_factory=dict)
    records: dict[str, Records] = field(default_factory=dict)
    sam: Sam | None = None
    merger: Merger | None = None
    settings: tuple[str, ...] = ()
    edits: tuple[Step, ...] = ()
    notes: list[str] = field(default_factory=list)
    presentation: Presentation = field(default_factory=Presentation)
    slips: tuple[str, ...] = ()  # the notes on edits that were probably mistyped

    @property
    def model(self) -> Declarations:
        return self.source.model

    @property
    def record(self) -> dict[str, Any]:
        """What a stored result says of its inputs."""
        edits = [*self.settings, *map(str, self.edits)]
        return {"model": self.model.name, "input_hash": self.source.digest, "edits": edits}

    def calibrate(self) -> Dataset:
        size = MONEY_UNITS.get(self.presentation.money_unit)
        facts = {} if "money_size" in self.model.quantities else {"money_size": size}
        return calibrated(self.model, facts | self.known, self.locate)

    def is_off(self, name: str) -> bool:
        """Whether an input belongs to a part of the model that is switched off."""
        where = self.model.quantities[name].where
        return isinstance(where, Switch) and not where(SimpleNamespace(**self.known))

    def domain(self, over: tuple[str, ...]) -> Domain:
        return Domain(over, [self.known[name] for name in over])

    def edited(self, edits: Sequence[Step], problems: Problems) -> Inputs:
        """A copy with some numbers changed."""
        known, notes, moves = dict(self.known), list(self.notes), []
        for edit in edits:
            with problems.at(edit.place):
                if edit.operation not in ARITHMETIC.values() or (edit.start, edit.end) != (None, None):
                    raise InputError("an input is edited with =, += or *=, for all periods. Use a shock for this.")
                quantity = self._input_named(edit.name)
                values = known[quantity.name] = np.array(
                    known[quantity.name], dtype=np.result_type(known[quantity.name], edit.value)
                )
                position = self.domain(quantity.over).match(edit.index)
                if self.is_off(quantity.name):
                    notes.append(f"The edit does nothing, since {quantity.name} {quantity.where.advice}.")
                entries = np.ravel(np.arange(values.size).reshape(values.shape)[position])
                moves.append(Move(edit, quantity, entries, values.flat[entries], np.ravel(self.known[quantity.name])))
                values.flat[entries] = edit.value if edit.operation == "set" else moves[-1].after
        doubts = [f"The edit {note}" for note in slips(moves)]
        notes += [*doubts, *(f"The edit {note}" for note in (*idle_moves(moves), *totals(moves)))]
        return replace(self, known=known, notes=notes, edits=(*self.edits, *edits), slips=(*self.slips, *doubts))

    def check(self, problems: Problems) -> None:
        """Report values out of range and an unbalanced SAM."""
        data = Dataset(self.model, self.known, self.locate)
        data.check_ranges("input")
        problems.lines += [*data.problems.lines, *self.slips] if data.problems.lines else []
        if self.sam is not None:
            values = np.real(self.known["sam"])
            edited = not np.array_equal(values, self.sam.values)
            check_balance(self.sam, values, problems, "" if edited else self.source.balance_command())

    def locate(self, name: str, labels: tuple[Any, ...]) -> str:
        """The cell or the edit that an entry came from."""
        if name in self.model.settings:
            return self.source.entries.get(name, ("", "model"))[1]
        if name not in self.model.quantities:
            return self.records[name].place(*labels) if labels else name
        quantity = self.model.quantities[name]
        for edit in reversed(self.edits):
            if self._input_named(edit.name, strict=False) is quantity and self._covers(edit, quantity.over, labels):
                return edit.place
        if name == "sam" and self.sam is not None:
            return self.sam.place(*labels) if labels else self.sam.grid.origin
        return self.origins[name].place(labels) or quantity.table

    def is_edited(self, name: str) -> bool:
        return any(self._input_named(edit.name).name == name for edit in self.edits)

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
            return self.model.find(name, ["input"])[0]
        except InputError:
            if not strict:
                return None
            other = self.model.find(name)[0]
            raise InputError(f"{other.name} is a {other.kind}, not an input. Change it with a shock.") from None


def read_inputs(source: Source, edits: Sequence[str | Step], problems: Problems) -> Inputs:
    """Read all that can be read, with `--set` edits applied. The result is whole only if no problem is added."""
    model, settings = source.model, tuple(str(edit) for edit in edits if is_setting(source, edit))
    source = with_settings(source, settings)
    inputs = Inputs(source, settings=settings, notes=[*source.notes, *source.check_table_names(problems)])
    inputs.known |= read_settings(source, problems)
    if model.closures_over_time is not None:
        inputs.source = replace(source, model=model.for_periods(int(inputs.known["periods"])))
    steps = _parsed([edit for edit in edits if not is_setting(source, edit)], problems)
    # The model's own hooks may assume sound tables, so they run only if there are no faults.
    faults = Problems()
    _open_tables(inputs, faults)
    with_labels = {"sets", *(table.name for table in model.tables.values() if table.across)}
    if with_labels & source.tables.keys() <= inputs.records.keys():
        inputs.known |= read_sets(model, inputs.records, faults)
    if not faults.lines:
        _derive_sets(inputs, faults)
    inputs.presentation = _presentation(inputs, faults)
    problems.lines += faults.lines
    for table in model.tables.values():
        if table.form == "inputs":
            with problems.at():
                _read_values(inputs, table, problems)
    inputs.notes += [note for records in inputs.records.values() for note in records.notes]
    if all(q.name in inputs.known for q in model.quantities.values() if q.kind == "input"):
        inputs = inputs.edited(steps, problems)
    inputs.check(problems)
    return inputs


def _parsed(edits: Sequence[str | Step], problems: Problems) -> list[Step]:
    steps = []
    for edit in edits:
        with problems.at(f"'{edit}'"):
            steps.append(edit if isinstance(edit, Step) else parse_step(edit))
    return steps


def _presentation(inputs: Inputs, problems: Problems) -> Presentation:
    model, tables, labels = inputs.model, inputs.source.tables, {}
    if (accounts := inputs.records.get("accounts")) is not None and LABEL in accounts.columns:
        pairs = zip(accounts.text("account"), accounts.text(LABEL), strict=True)
        labels = {fold(account): label for account, label in pairs if label}
    if has_labels(model, tables):
        codes = [code for name in model.sets for code in inputs.known.get(name, ())]
        with problems.at():
            labels |= read_labels(tables[LABELS], codes, problems, inputs.notes)
    return Presentation(**read_facts(model, inputs.source.entries, problems), labels=labels)


def _open_tables(inputs: Inputs, problems: Problems) -> None:
    if "sets" in inputs.source.tables:
        with problems.at():
            inputs.records["sets"] = Records(inputs.source.tables["sets"], ("set", "label"), ("description",))
    for table in inputs.model.tables.values():
        with problems.at():
            _open_table(inputs, table, problems)
    if "sam" in inputs.model.tables and "accounts" in inputs.known:
        columns = inputs.known.pop("accounts")
        if inputs.sam is not None:
            inputs.known["role"] = read_roles(inputs.records["accounts"], columns, inputs.sam.accounts, problems)
            _merge(inputs, inputs.sam, problems)
    if inputs.sam is not None:
        inputs.known |= {"accounts": inputs.sam.accounts, "sam": inputs.sam.values}
        inputs.notes += inputs.sam.notes


def _merge(inputs: Inputs, sam: Sam, problems: Problems) -> None:
    own_use = adviser_of(inputs.model.propose_roles, ()).own_use
    if merger := merge_accounts(sam, inputs.known["role"], inputs.records["accounts"], own_use, problems):
        inputs.merger, inputs.sam, inputs.known["role"] = merger, merger.sam, merger.roles
        inputs.notes.append(merger.note)


def _open_table(inputs: Inputs, table: Table, problems: Problems) -> None:
    grid = inputs.source.tables.get(table.name)
    if grid is None and table.form != "inputs" and table.required:
        raise InputError(f"the table '{table.name}' is missing ({table.description}). Add it.")
    if grid is not None and table.form == "sam":
        sam = read_sam(grid, MODELLED_ACCOUNTS)
        if (count := np.count_nonzero(sam.values)) > MODELLED_PAYMENTS:
            raise InputError(
                f"{grid.origin}: a model takes {MODELLED_PAYMENTS:,} payments, not {count:,}. Add up similar accounts."
            )
        inputs.sam = sam
    elif grid is not None:
        inputs.records[table.name] = (input_records if table.form == "inputs" else declared_records)(table, grid)
    if table.form == "records":
        inputs.known[table.name] = read_columns(table, inputs.records.get(table.name), problems)


def _derive_sets(inputs: Inputs, problems: Problems) -> None:
    data = Dataset(inputs.model, inputs.known, inputs.locate)
    for hook in inputs.model.labellers:
        if not data.problems.lines:
            with model_code("the labels"):
                hook(data.view)
    problems.lines += data.problems.lines
    inputs.notes += data.notes
    inputs.known |= {name: data.values[name] for name in inputs.model.sets if name in data.values}


def _read_values(inputs: Inputs, table: Table, problems: Problems) -> None:
    model, records = inputs.model, inputs.records.get(table.name)
    needed = {name for q in model.quantities.values() if q.table == table.name for name in q.over}
    if not needed <= inputs.known.keys() or (records is None and table.name in inputs.source.tables):
        return  # the cause is already reported
    if records is not None and table.across:
        records.rename_others(inputs.known[table.across], f"label of {table.across}")
    values, origins = read_input_table(model, table, records, inputs.known, problems)
    inputs.known |= values
    inputs.origins |= origins
    inputs.notes += [note for name in values for note in rates_in_per_cent(model.quantities[name], values[name])]
    defaulted = [name for name, origin in origins.items() if (origin.owners < 0).any() and not inputs.is_off(name)]
    if defaulted and inputs.source.path is not None:
        inputs.notes.append(f"The model's default stands where no value is given for {some(defaulted)}.")
