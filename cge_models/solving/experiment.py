"""What a scenario asks of a compiled model, and what comes back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cge_models.compiling import Compiled, floors_for
from cge_models.modelling import Array, Block, Dataset
from cge_models.solving.course import Paths
from cge_models.solving.equilibrium import Equilibrium
from cge_models.solving.problem import Linearisation
from cge_models.solving.system import Closure


@dataclass(frozen=True)
class Change:
    """`values[positions] * factor + shift`, in the periods from `start` to `end`. None leaves that side open."""

    positions: Array
    factor: Any
    shift: Any
    start: int | None = None
    end: int | None = None

    def acts_in(self, period: int) -> bool:
        return (self.start is None or self.start <= period) and (self.end is None or period <= self.end)


@dataclass(frozen=True)
class Experiment:
    closure: Closure
    changes: tuple[Change, ...] = ()

    @property
    def dated(self) -> bool:
        """Whether any change names a period."""
        return any((change.start, change.end) != (None, None) for change in self.changes)

    def apply(self, values: Array, period: int = 0) -> Array:
        """Make the changes of one period, in order and in place."""
        for change in self.changes:
            if change.acts_in(period):
                values[change.positions] = values[change.positions] * change.factor + change.shift
        return values


@dataclass(frozen=True)
class Economy:
    """A compiled model with one calibration's numbers."""

    compiled: Compiled
    data: Dataset
    closure: Closure
    start: Array
    typical: Array
    paths: Paths | None = None
    standing: Experiment | None = None  # of a baseline that follows paths, under a closure of its own

    @property
    def floors(self) -> Array:
        return floors_for(self.compiled, self.typical)

    def locate(self, name: str, index: str = "") -> tuple[Block, Array]:
        """The block and positions that a name or symbol stands for."""
        return self.compiled.layout.locate(self.compiled.model.find(name), index)

    def term_sizes(self, values: Array) -> Array:
        """The size of each entry if none of its terms cancelled. Its rounding error is in proportion."""
        return np.maximum(np.append(self.typical, self.compiled.sizes_of_definitions(values, self.typical)), 1e-300)


@dataclass(frozen=True)
class Solution:
    """All values, one row for each period. A static solution has one row and no `periods`."""

    values: Array
    periods: range | None
    methods: tuple[str, ...]
    residual: float
    notes: tuple[str, ...] = field(default=())
    linearisation: Linearisation | None = None  # of a baseline, from which its scenarios set out
    connected: bool = True  # to the baseline, by a path of equilibria; if not, a note says so

    @classmethod
    def of(cls, found: Equilibrium) -> Solution:
        jumps = (found.disconnection,) if found.disconnection else ()
        return cls(found.values[None], None, (found.method,), found.residual, jumps, found.linearisation, not jumps)

    def at(self, period: int) -> Array:
        """One period's values. A static solution holds in every period."""
        return self.values[0 if self.periods is None else self.periods.index(period)]
