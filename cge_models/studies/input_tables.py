"""Reading a table of inputs: a row names an input and some of its entries, and gives their value."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from cge_models.errors import InputError, Problems, some
from cge_models.modelling import Array, Model
from cge_models.modelling.data import entry_name
from cge_models.modelling.declarations import Quantity, Table
from cge_models.modelling.layout import Domain
from cge_models.tables.grid import Grid
from cge_models.tables.records import Records

REMARKS = ("symbol", "unit", "range", "description", "source", "note")


@dataclass(frozen=True)
class Given:
    """Where an input came from. `owners` has the record of each entry of `rows`, or -1 for a default.

    In a table whose columns run across a set, `rows` lacks that set.
    """

    records: Records | None
    rows: Domain
    owners: Array

    def place(self, labels: tuple[str, ...]) -> str:
        depth = len(self.rows.axes)
        owner = self.owners[tuple(axis.index(label) for axis, label in zip(self.rows.axes, labels, strict=False))]
        record = int(np.max(owner))
        if self.records is None or record < 0:
            return ""
        return self.records.place(record, labels[depth] if len(labels) > depth else "value")


def input_records(table: Table, grid: Grid) -> Records:
    return Records(grid, ("name",) if table.across else ("name", "value"), ("index", *REMARKS))


def read_input_table(
    model: Model, table: Table, records: Records | None, known: Mapping[str, Any], problems: Problems
) -> tuple[dict[str, Array], dict[str, Given]]:
    """The table's inputs. A row with a fuller index overrides one with none, or with `*`."""
    quantities = [q for q in model._quantities.values() if q.kind == "input" and q.table == table.name]
    readers = {q.name: _Reader(q, table, records, known) for q in quantities}
    if records is not None:
        columns = list(known[table.across]) if table.across else ["value"]
        numbers = np.column_stack([records.numbers(column, problems) for column in columns])
        for record, (name, index) in enumerate(zip(records.text("name"), records.text("index"), strict=True)):
            if not name and not index and np.isnan(numbers[record]).all():
                continue
            with problems.at(records.place(record, "name")):
                quantity = model._find(name, ["input"])[0]
                if quantity.name not in readers:
                    raise InputError(f"{quantity.name} belongs in the table '{quantity.table}'. Move this row there.")
                for column in np.flatnonzero(np.isnan(numbers[record])):
                    problems.add(records.place(record, columns[column]), f"{name} has no value. Type one.")
                with problems.at(records.place(record, "index" if index else "name")):
                    readers[quantity.name].take(
                        record, index, np.where(np.isnan(numbers[record]), np.inf, numbers[record])
                    )
    for reader in readers.values():
        with problems.at(table.name if records is None else records.grid.origin):
            reader.finish()
    return {name: r.values for name, r in readers.items()}, {name: r.given for name, r in readers.items()}


class _Reader:
    def __init__(self, quantity: Quantity, table: Table, records: Records | None, known: Mapping[str, Any]) -> None:
        if table.across and quantity.over[-1:] != (table.across,):
            raise InputError(f"the last set of '{quantity.name}' must be {table.across}, as in its table")
        over = quantity.over[:-1] if table.across else quantity.over
        rows = Domain(over, [known[name] for name in over])
        self.quantity, self.across = quantity, bool(table.across)
        self.values = np.full([len(known[name]) for name in quantity.over], np.nan)
        self.given = Given(records, rows, np.full(rows.shape, -1))
        self._fullness = np.full(rows.shape, -1)

    def take(self, record: int, index: str, numbers: Array) -> None:
        rows, owners, records = self.given.rows, self.given.owners, self.given.records
        named = np.zeros(rows.shape, dtype=bool)
        position = rows.match(index)
        named[position] = True
        fullness = sum(isinstance(part, int) for part in position)
        repeated = named & (self._fullness == fullness)
        if repeated.any() and records is not None:
            first = records.place(int(owners[repeated][0]), "name")
            raise InputError(f"{self._entries(repeated)} is already given at {first}. Keep one.")
        named &= self._fullness < fullness
        self.values[named] = numbers if self.across else numbers[0]
        owners[named], self._fullness[named] = record, fullness

    def finish(self) -> None:
        missing = self.given.owners < 0
        if not missing.any():
            return
        if self.quantity.default is None:
            raise InputError(f"missing {self._entries(missing)} ({self.quantity.description}). Add a row for each.")
        default = np.asarray(self.quantity.default, dtype=float)
        try:
            self.values[missing] = np.broadcast_to(default, self.values.shape)[missing]
        except ValueError:
            raise InputError(f"missing {self._entries(missing)}. Add a row for each.") from None

    def _entries(self, flags: Array) -> str:
        keys = Domain(self.given.rows.over, self.given.rows.axes, flags).keys
        return some([entry_name(self.quantity.name, key) for key in keys])
