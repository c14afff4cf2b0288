"""A large graph played in NumPy, a batch at a time. No symbolic derivative is ever written out."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cge_models.compiling.cache import Shelf
from cge_models.compiling.functions import Equations, Function, Slopes, in_groups
from cge_models.compiling.graph import Batch, Graph
from cge_models.compiling.operations import NUMERIC, size_of
from cge_models.compiling.sweep import Sweep, plan_sweep
from cge_models.modelling import Array, joined

VALUES = {kind: formulas[0] for kind, formulas in NUMERIC.items()}


class Playback:
    """The first leaves are the `variables`, which have floors. The `shelf` keeps what takes long to plan."""

    def __init__(self, graph: Graph, variables: int, shelf: Shelf) -> None:
        self._graph, self._variables, self._shelf = graph, np.arange(variables), shelf

    def function(self, values: Sequence[Array] = (), sizes: Sequence[Array] = ()) -> Function:
        groups = [*values, *sizes]
        run = _Run(self._graph, joined(groups), self._variables)
        nodes = in_groups(run.graph.outputs, groups)

        def evaluate(leaves: Array, floors: Array) -> tuple[Array, ...]:
            found = run.values(leaves), run.sizes(floors) if sizes else np.zeros(0)
            return tuple(found[place >= len(values)].take(part) for place, part in enumerate(nodes))

        return evaluate

    def equations(self, outputs: Array, unknowns: Array) -> Equations:
        run = _Run(self._graph, outputs, np.union1d(self._variables, unknowns))
        nodes = run.graph.outputs
        given = nodes, unknowns, *(part for batch in run.moving for part in (batch.counts, batch.operands))
        sweep = Sweep(self._shelf.fetch("sweep", lambda: plan_sweep(run.graph, run.moving, unknowns), given))

        def differentiate(leaves: Array, floors: Array) -> tuple[Array, ...]:
            return run.values(leaves).take(nodes), run.sizes(floors).take(nodes), sweep(run.partials(run.moving))

        return Equations(sweep.rows, sweep.columns, lambda leaves, _: (run.values(leaves).take(nodes),), differentiate)

    def slopes(self, outputs: Array) -> Slopes:
        return _Run(self._graph, outputs, self._variables).along


class _Step:
    """A batch, with its operands in the form that NumPy reads fastest."""

    def __init__(self, batch: Batch) -> None:
        self.kind, self.nodes, self.batch = batch.kind, batch.nodes, batch
        if self.kind == "+" and len(batch.operands) > 2 * len(batch.counts):
            self.terms, self.columns = batch.operands.astype(int), []
        else:
            self.columns = list(np.ascontiguousarray(batch.columns, dtype=int))
        self.formula = VALUES.get(self.kind, np.add)

    @cached_property
    def starts(self) -> Array:
        return self.batch.starts

    def value(self, values: Array) -> Array:
        if not self.columns:
            return np.add.reduceat(values.take(self.terms), self.starts)
        return self.formula(*[values.take(column) for column in self.columns])

    def size(self, values: Array, sizes: Array) -> Array:
        if self.kind == "+":
            return self.value(sizes)
        at = self.columns
        return size_of(self.kind, values[self.nodes], lambda k: values.take(at[k]), lambda k: sizes.take(at[k]), VALUES)


class _State(threading.local):
    """Each thread's latest values and sizes, with the number of steps for which each is up to date."""

    def __init__(self, graph: Graph) -> None:
        self.values, self.sizes = np.zeros(graph.size), np.zeros(graph.size)
        constants = slice(graph.leaves, graph.leaves + len(graph.constants))
        self.values[constants], self.sizes[constants] = graph.constants, np.abs(graph.constants)
        self.valued = self.sized = 0


class _Run:
    """The part of a graph that some outputs need. What the `changing` leaves do not move is worked out only anew
    when another leaf has changed.
    """

    def __init__(self, whole: Graph, outputs: Array, changing: Array) -> None:
        graph = self.graph = whole.only(outputs, last=whole.depending_on(changing))
        self._steps, self._state = [_Step(batch) for batch in graph.batches], _State(graph)
        moves = graph.depending_on(changing)
        self._steady = sum(not moves[batch.nodes.start] for batch in graph.batches)
        self.moving, self._changing = graph.batches[self._steady :], changing

    def values(self, leaves: Array) -> Array:
        state, values = self._state, self._state.values
        differs = values[: len(leaves)] != leaves
        count = np.count_nonzero(differs)
        if count:
            kept = self._steady if count == np.count_nonzero(differs[self._changing]) else 0
            state.valued, state.sized = min(state.valued, kept), min(state.sized, kept)
            values[: len(leaves)] = leaves
        with np.errstate(all="ignore"):
            for step in self._steps[state.valued :]:
                values[step.nodes] = step.value(values)
        state.valued = len(self._steps)
        return values

    def sizes(self, floors: Array) -> Array:
        """At the leaves that `values` was last given."""
        state, values, sizes, leaves = self._state, self._state.values, self._state.sizes, self.graph.leaves
        np.abs(values[:leaves], out=sizes[:leaves])
        sizes[: len(floors)] = np.fmax(sizes[: len(floors)], floors)
        with np.errstate(all="ignore"):
            for step in self._steps[state.sized :]:
                sizes[step.nodes] = step.size(values, sizes)
        state.sized = self._steady
        return sizes

    def partials(self, batches: Sequence[Batch]) -> Array:
        """Each operation's slope by each of its operands, for the graph's last batches."""
        values, partials, start = self._state.values, np.empty(sum(len(b.operands) for b in batches)), 0
        with np.errstate(all="ignore"):
            for step in self._steps[len(self._steps) - len(batches) :]:
                own = partials[start : (start := start + len(step.batch.operands))]
                if step.kind == "+":
                    own[:] = 1.0
                    continue
                given = [values.take(column) for column in step.columns]
                for place, slope in enumerate(NUMERIC[step.kind][1:]):
                    own[place :: len(given)] = slope(values[step.nodes], *given)
        return partials

    def along(self, leaves: Array, directions: Array) -> Array:
        """The outputs' changes in each direction, by forward mode."""
        graph, changes = self.graph, np.zeros((len(self.graph.outputs), directions.shape[1]))
        self.values(leaves)
        partials = self.partials(graph.batches)
        for column in np.flatnonzero(directions.any(axis=0)):
            moves, start = np.zeros(graph.size), 0
            moves[: graph.leaves] = directions[:, column]
            for step in self._steps:
                terms = moves.take(step.batch.operands)
                slopes = partials[start : (start := start + len(terms))]
                # An infinite slope by an input that stands still, as in sqrt(0), must count for nothing.
                with np.errstate(all="ignore"):
                    terms = np.where((terms == 0) | (slopes == 0), 0.0, terms * slopes)
                moves[step.nodes] = np.add.reduceat(terms, step.starts)
            changes[:, column] = moves.take(graph.outputs)
        return changes
