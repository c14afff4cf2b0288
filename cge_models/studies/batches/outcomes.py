"""The results that sensitivity analysis keeps from each run, and the effects that it makes of them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cge_models.errors import InputError, Problems
from cge_models.modelling import Array
from cge_models.studies.batches.readings import Gauges, Reading, arrays_of, entries_named, periods_of
from cge_models.studies.batches.tables import OUTCOMES, Row, read_table
from cge_models.studies.results import Results, per_cent
from cge_models.studies.scenarios import BASELINE
from cge_models.studies.steps import parse_target

# An effect this small beside the numbers it comes from is rounding, and has no sign.
ROUNDING = 1e-10

Wanted = tuple[str, tuple[str, ...], int | None]


class Outcomes:
    """A run is kept as one vector: the level of each wanted entry, in each scenario and period.

    `focus` has the columns that summaries show: those of the period asked for, or else of the last.
    """

    def __init__(self, central: Results, wanted: list[Wanted]) -> None:
        solutions, blocks = central._solutions, central._layout.blocks
        entries = dict.fromkeys((name, key) for name, key, _ in wanted)
        self.readings = [
            Reading(name, key, period, scenario)
            for scenario, solution in solutions.items()
            for name, key in entries
            for period in periods_of(blocks[name], solution)
        ]
        self.gauges = Gauges(self.readings)
        self._columns = {reading: column for column, reading in enumerate(self.readings)}
        in_baseline = (replace(reading, scenario=BASELINE) for reading in self.readings)
        self.references = np.array([self._column(reading) for reading in in_baseline])
        self.of_baseline = self.references == np.arange(len(self.readings))
        self._sizes = self.gauges.sizes(central._study)
        self.central = self.gauges.levels(central._layout, arrays_of(central))[1]
        focus = (self._focus(central, Reading(*entry, scenario)) for scenario in solutions for entry in wanted)
        self.focus = np.array(list(dict.fromkeys(focus)))

    def effects(self, columns: Array, before: Array, after: Array) -> tuple[Array, Array]:
        """The change from the same run's baseline, and in per cent. The baseline's own columns give their level."""
        sizes = np.maximum(self._sizes[columns], np.abs(before))
        change = np.where(np.abs(after - before) <= ROUNDING * sizes, 0.0, after - before)
        share = np.where(np.abs(before) > ROUNDING * sizes, per_cent(before, before + change), np.nan)
        return np.where(self.of_baseline[columns], after, change), share

    def central_effects(self, columns: Array) -> tuple[Array, Array]:
        return self.effects(columns, self.central[self.references[columns]], self.central[columns])

    def _column(self, reading: Reading) -> int:
        """A result with no periods holds in all of them."""
        return self._columns[reading if reading in self._columns else replace(reading, period=None)]

    def _focus(self, central: Results, reading: Reading) -> int:
        periods = periods_of(central._layout.blocks[reading.name], central._solutions[reading.scenario])
        if reading.period is not None:
            return self._column(reading)
        columns = np.array([self._columns[replace(reading, period=period)] for period in periods])
        if central._model._timing != "forward":
            return int(columns[-1])
        # A foreseen path ends in a steady state, where a passing shock has left nothing to see.
        return int(columns[np.argmax(np.abs(self.central_effects(columns)[0]))])


def read_outcomes(central: Results, problems: Problems, notes: list[str]) -> list[Wanted]:
    study, model = central._study, central._model

    def outcome(row: Row) -> list[Wanted]:
        index, period = row.index(study._inputs), row.whole("period")
        with row.at("name"):
            block, keys = entries_named(study, row.text("name"), index)
        if period is not None:
            if model._timing == "static" or block.quantity.final:
                raise row.fault("period", f"{block.name} has one value, with no period. Empty this cell.")
            if period > (last := study._data.periods - (model._timing == "recursive")):
                raise row.fault("period", f"the periods run from 0 to {last}. Change this, or set `periods`.")
        return [(block.name, key, period) for key in keys]

    if rows := read_table(study._inputs, OUTCOMES, outcome, problems, notes, needed=False):
        return [wanted for row in rows for wanted in row]
    names = model._headline or [q.name for q in model._quantities.values() if q.kind == "variable"]
    located = [central._layout.locate(model._find(name), index) for name, index in map(parse_target, names)]
    wanted: list[Wanted] = [(b.name, b.domain.keys[p - b.start], None) for b, positions in located for p in positions]
    if not wanted:
        raise InputError("the model names no headline results. List some in the table 'outcomes'.")
    return wanted
