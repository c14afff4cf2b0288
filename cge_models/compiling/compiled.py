"""A model compiled once, with its parameters as arguments."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Hashable
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np

from cge_models.compiling.cache import Shelf
from cge_models.compiling.evaluation import pick
from cge_models.compiling.functions import Function, Player
from cge_models.compiling.playback import Playback
from cge_models.compiling.products import product_in
from cge_models.compiling.recording import ROLES, Recording, record, recording_of
from cge_models.compiling.split import Split
from cge_models.compiling.symbols import Symbols
from cge_models.modelling import Array, Block, BuiltModel, Condition, Dataset, entry_name, joined

KEPT_IN_MEMORY = 8
# With this many nodes to a batch, NumPy's calls cost less than CasADi's single operations, and far less to prepare.
PLAYED_FROM = 400
# A graph smaller than this many such batches is soon prepared for CasADi, which re-solves it in half the time.
FEWEST_BATCHES = 250


class Conditions:
    """Rows of one role. Their gaps (left less right) are the graph's `outputs`."""

    def __init__(self, recording: Recording, role: str, first: int) -> None:
        self._conditions = recording.conditions
        self.numbers, self.offsets, inequality = recording.rows[role]
        self.inequality, self.outputs = inequality.astype(bool), first + np.arange(len(inequality))

    @cached_property
    def names(self) -> list[tuple[Condition, tuple[str, ...]]]:
        rows = zip(self.numbers.tolist(), self.offsets.tolist(), strict=True)
        return [(self._conditions[number][0], self._conditions[number][1].keys[offset]) for number, offset in rows]

    def describe(self, row: int) -> str:
        condition, key = self.names[row]
        paper = f"; equation {', '.join(condition.paper)}" if condition.paper else ""
        return f"{entry_name(condition.name, key)} ({condition.description}{paper})"


class Compiled:
    """Every definition and condition as a function of the layout's leaves, which the `player` works out.

    Each gap is judged against the size of its terms. `floors` gives each variable a least size, so that one which is
    zero can still be judged.
    """

    def __init__(self, source: Recording | BuiltModel) -> None:
        recording = source if isinstance(source, Recording) else Recording(source.data, record(source), Shelf())
        self.model, self.layout, self.used = recording.model, recording.layout, recording.used
        self.built = recording.built
        self.graph, self.shelf, layout = recording.graph, recording.shelf, self.layout
        self.defined = np.arange(layout.size - layout.leaves)  # the definitions' places among the outputs
        firsts = np.cumsum([len(self.defined), *(recording.rows[role].shape[1] for role in ROLES)])
        self.equations, self.identities, self.requirements = (
            Conditions(recording, role, first) for role, first in zip(ROLES, firsts, strict=False)
        )
        starts = [
            layout.blocks[condition.pairs].start if condition.pairs else 0 for condition, _ in recording.conditions
        ]
        self.pairs = np.array(starts, dtype=int)[self.equations.numbers] + self.equations.offsets
        self._describe_entries()
        # Equations whose direction at a bound is not certain: see `orientation`.
        has_lower, has_upper = np.isfinite(self.lower[self.pairs]), np.isfinite(self.upper[self.pairs])
        self.reversible = np.where(self.equations.inequality, has_upper & ~has_lower, has_lower | has_upper)
        if any(condition.partners for condition in self.model.conditions.values()):
            self._pair_by_entry()
        self.player = self._quickest_player()
        checked, required = joined([self.equations.outputs, self.identities.outputs]), [self.requirements.outputs]
        self.evaluate = self.player.function([self.defined, checked], [checked])
        self.evaluate_requirements = self.player.function(required, required)
        # Whatever else is compiled from this model (a closure's system, derivatives) is kept here.
        self.cache: dict[Hashable, Any] = {}

    @cached_property
    def symbols(self) -> Symbols:
        """For work on the formulas themselves. A large model makes them only when they are asked for."""
        return Symbols(self.graph, self.layout.variables)

    @property
    def leaves(self) -> ca.SX:
        return self.symbols.leaves

    @property
    def floors(self) -> ca.SX:
        return self.symbols.floors

    @cached_property
    def definitions(self) -> ca.SX:
        return pick(self.symbols.values, self.defined)

    @cached_property
    def definition_sizes(self) -> ca.SX:
        return pick(self.symbols.sizes, self.defined)

    def initial_values(self, data: Dataset) -> Array:
        """Parameters and starting values from calibration. Definitions are not yet evaluated."""
        blocks = [block for block in self.layout.blocks.values() if block.start < self.layout.leaves]
        parts = [_initial(block, data) for block in blocks if block.domain.size]
        return np.concatenate([*parts, np.zeros(len(self.defined))])

    def typical_sizes(self, data: Dataset, values: Array) -> Array:
        """A scale for each leaf: the declared one, else its starting size, else 1."""
        sizes = np.abs(values[: self.layout.leaves])
        for name, scale in data.scales.items():
            block = self.layout.blocks[name]
            sizes[block.span] = np.abs(block.domain.flatten(scale))
        return np.where(sizes > 0, sizes, 1.0)

    def sizes_of_definitions(self, values: Array, typical: Array) -> Array:
        """The size that each definition would have if none of its terms cancelled."""
        return self._measure(values[: self.layout.leaves], floors_for(self, typical))[0].copy()

    @cached_property
    def _measure(self) -> Function:
        return self.player.function(sizes=[self.defined])

    def _quickest_player(self) -> Player:
        graph, variables = self.graph, self.layout.variables
        if graph.size - graph.leaves > PLAYED_FROM * max(len(graph.batches), FEWEST_BATCHES):
            return Playback(graph, variables, self.shelf)
        return Split(graph, variables) if product_in(graph, np.arange(variables)) else self.symbols

    def _pair_by_entry(self) -> None:
        for row, (condition, key) in enumerate(self.equations.names):
            partner = condition.partners[key]
            at = self.pairs[row] = self.variable_positions[partner.name, partner.key]
            self.lower[at], self.upper[at] = partner.bounds or (-np.inf, np.inf)
        self.reversible[:] = False

    @cached_property
    def variable_positions(self) -> dict[tuple[str, tuple[str, ...]], int]:
        blocks = [self.layout.blocks[variable.name] for variable in self.model.of_kind("variable")]
        return {(block.name, key): block.start + i for block in blocks for i, key in enumerate(block.domain.keys)}

    def _describe_entries(self) -> None:
        """Each entry's valid range as closed limits, and the bounds of complementary variables."""
        size = self.layout.size
        self.lowest, self.highest = np.full(size, -np.finfo(float).max), np.full(size, np.finfo(float).max)
        self.lower, self.upper = np.full(size, -np.inf), np.full(size, np.inf)
        self.positive = np.zeros(size, dtype=bool)
        for block in self.layout.blocks.values():
            valid, span = block.quantity.valid, block.span
            if block.link:
                continue
            self.lowest[span] = np.nextafter(valid.low, np.inf) if valid.low_open else valid.low
            self.highest[span] = np.nextafter(valid.high, -np.inf) if valid.high_open else valid.high
            if block.quantity.bounds is not None:
                self.lower[span], self.upper[span] = block.quantity.bounds
            else:
                self.positive[span] = valid.low == 0 and valid.low_open
        motions = [block for block in self.layout.blocks.values() if block.quantity.becomes and not block.link]
        lags, lagged = self.layout.linked("lag")
        self.carried_to = joined([lags, *(self.layout.blocks[b.quantity.becomes].positions for b in motions)])
        self.carried_from = joined([lagged, *(block.positions for block in motions)])


def floors_for(compiled: Compiled, typical: Array) -> Array:
    """Each variable's least size. A positive one needs none."""
    variables = compiled.layout.variables
    return typical[:variables] * ~compiled.positive[:variables]


_compiled: OrderedDict[Hashable, Compiled] = OrderedDict()


def compile_model(data: Dataset) -> Compiled:
    """The compiled model for this data's structure, built only if this process has not seen it lately."""
    key = data.model, data.structure()
    if key not in _compiled:
        _compiled[key] = Compiled(recording_of(data))
        if len(_compiled) > KEPT_IN_MEMORY:
            _compiled.popitem(last=False)
    _compiled.move_to_end(key)
    return _compiled[key]


def _initial(block: Block, data: Dataset) -> Array | list[float]:
    name = block.quantity.name
    if not block.link:
        return block.domain.flatten(data.values[name])
    if block.link == "lag" and name in data.before:
        return block.domain.flatten(data.before[name])
    if block.link == "base" and block.quantity.kind != "definition":
        return block.domain.flatten(data.values[name])
    return [float(block.link != "shift")] * block.domain.size
