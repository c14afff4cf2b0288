"""Single numbers taken from a run: an entry in a period of a scenario, as a level or against the baseline."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cge_models.errors import InputError
from cge_models.modelling import Array
from cge_models.modelling.data import entry_name
from cge_models.modelling.layout import Block, Layout
from cge_models.solving.experiment import Solution
from cge_models.studies.batches.tables import Row
from cge_models.studies.checks import term_sizes
from cge_models.studies.results import NEGLIGIBLE, Results
from cge_models.studies.scenarios import BASELINE
from cge_models.studies.study import Study


@dataclass(frozen=True)
class Reading:
    """No `period` stands for a result that has none: a static one, a steady state, or one for the whole horizon."""

    name: str
    key: tuple[str, ...]
    period: int | None = None
    scenario: str = BASELINE
    measure: str = "level"

    @property
    def label(self) -> str:
        return entry_name(self.name, self.key) + ("" if self.period is None else f"@{self.period}")

    @property
    def columns(self) -> dict[str, Any]:
        index = ".".join(self.key)
        return {"scenario": self.scenario, "name": self.name, "index": index, "period": self.period}


class Gauges:
    """Takes the same readings from many runs. An entry that a run's model lacks is zero there."""

    def __init__(self, readings: Sequence[Reading]) -> None:
        self.readings = list(readings)
        self._rows = np.array([-1 if r.period is None else r.period for r in readings], dtype=int)
        self._scenarios = np.array([r.scenario for r in readings])
        self._measures = np.array([r.measure for r in readings])
        self._layout: Layout | None = None

    def __reduce__(self) -> Any:
        return Gauges, (self.readings,)

    def levels(self, layout: Layout, arrays: Mapping[str, Array]) -> tuple[Array, Array]:
        """The baseline's values and each reading's own scenario's, or NaN if that is missing.

        An array has the axes period and position, and may have more.
        """
        positions, baseline = self._positions(layout), arrays[BASELINE]
        before = baseline[np.minimum(self._rows, len(baseline) - 1), positions]
        after = np.full_like(before, np.nan)
        for scenario, values in arrays.items():
            own = self._scenarios == scenario
            after[own] = values[np.minimum(self._rows[own], len(values) - 1), positions[own]]
            after[own & (positions < 0)] = 0.0
        before[positions < 0] = 0.0
        return before, after

    def measured(self, before: Array, after: Array) -> Array:
        """Each reading in its measure, along the first axis. It also takes complex numbers."""
        before, after = before.T, after.T
        with np.errstate(all="ignore"):
            size = before * np.sign(before.real)
            measurable = size.real > NEGLIGIBLE * np.abs((after - before).real)
            per_cent = np.where(measurable, 100 * (after - before) / size, np.nan)
        return np.select(
            [self._measures == "change", self._measures == "per_cent"], [after - before, per_cent], after
        ).T

    def sizes(self, study: Study) -> Array:
        """How large the terms behind each reading are. Its rounding error is in proportion."""
        economy = study._economy
        sizes = term_sizes(economy, study._baseline("auto").values[0])
        levels = self.levels(economy.compiled.layout, {BASELINE: sizes[None]})[0]
        return np.where(self._measures == "per_cent", 100.0, levels)

    def _positions(self, layout: Layout) -> Array:
        if layout is not self._layout:
            blocks = [layout.blocks[name] for name in {r.name for r in self.readings} if name in layout.blocks]
            known = {(b.name, key): b.start + i for b in blocks for i, key in enumerate(b.domain.keys)}
            self._layout, self._found = layout, np.array([known.get((r.name, r.key), -1) for r in self.readings])
        return self._found


def arrays_of(results: Results) -> dict[str, Array]:
    return {name: solution.values for name, solution in results._solutions.items()}


def entries_named(study: Study, name: str, index: str) -> tuple[Block, list[tuple[str, ...]]]:
    block, positions = study._economy.compiled.layout.locate(study._model._find(name), index)
    if not len(positions):
        raise InputError(f"{block.name}[{index}] is zero in the base year, so the model has no such entry.")
    return block, [block.domain.keys[position - block.start] for position in positions]


def periods_of(block: Block, solution: Solution) -> Sequence[int | None]:
    return [None] if solution.periods is None or block.quantity.final else solution.periods


def readings_in(row: Row, results: Results, scenario: str, measure: str) -> list[Reading]:
    """All that a row names: with no index every entry, and with no period every period."""
    study = results._study
    index, period = row.index(study._inputs), row.whole("period")
    with row.at("name"):
        block, keys = entries_named(study, row.text("name"), index)
    periods = periods_of(block, results._solutions[scenario])
    if period is not None and period not in periods:
        if periods[0] is None:
            raise row.fault("period", f"{block.name} has one value in '{scenario}', with no period. Empty this cell.")
        raise row.fault("period", f"the periods run from {periods[0]} to {periods[-1]}. Change this, or `periods`.")
    if measure != "level" and scenario == BASELINE:
        raise row.fault("measure", "a change is measured from the baseline, so it needs a scenario. Name one.")
    return [Reading(block.name, key, t, scenario, measure) for key in keys for t in periods if period in (None, t)]


def one_reading(row: Row, results: Results, scenario: str, measure: str) -> Reading:
    first, *others = readings_in(row, results, scenario, measure)
    if any(other.key != first.key for other in others):
        raise row.fault("index", f"{first.name} has several entries. Name one, such as {'.'.join(first.key)}.")
    if others:
        raise row.fault("period", f"{first.name} changes over time. Give a period, up to {others[-1].period}.")
    return first
