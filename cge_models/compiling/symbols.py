"""A graph as CasADi expressions, which are the quickest to evaluate for a small model.

A call into CasADi costs far more than the operation it adds, so a whole batch is added in one call.
"""

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import casadi as ca
import numpy as np

from cge_models.compiling.evaluation import Evaluator, jacobian, pick
from cge_models.compiling.functions import Equations, Function, Slopes
from cge_models.compiling.graph import Batch, Graph
from cge_models.compiling.operations import NUMERIC, size_of
from cge_models.modelling import Array

SYMBOLIC: dict[str, Callable[..., Any]] = {
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
    "negate": operator.neg,
    "==": operator.eq,
    "<=": operator.le,
    "<": operator.lt,
    "if": ca.if_else,
    "abs": ca.fabs,
    "max": ca.fmax,
    "min": ca.fmin,
}
SYMBOLIC |= {name: getattr(ca, name) for name in NUMERIC.keys() - SYMBOLIC.keys()}


class Symbols:
    """The `values` and `sizes` of a graph's outputs, in terms of its `leaves` and the first ones' `floors`."""

    def __init__(self, graph: Graph, floored: int) -> None:
        self.leaves, self.floors = ca.SX.sym("v", graph.leaves), ca.SX.sym("floor", floored)
        self.values, self.sizes = play(graph, self.leaves, leaf_sizes(self.leaves, self.floors))

    def function(self, values: Sequence[Array] = (), sizes: Sequence[Array] = ()) -> Function:
        wanted = [*(pick(self.values, part) for part in values), *(pick(self.sizes, part) for part in sizes)]
        return Evaluator([self.leaves, self.floors], wanted)

    def equations(self, outputs: Array, unknowns: Array) -> Equations:
        arguments, gaps = [self.leaves, self.floors], pick(self.values, outputs)
        rows, columns, slopes = jacobian(gaps, pick(self.leaves, unknowns))
        differentiate = Evaluator(arguments, [gaps, pick(self.sizes, outputs), slopes])
        return Equations(rows, columns, Evaluator(arguments, [gaps]), differentiate)

    def slopes(self, outputs: Array) -> Slopes:
        return Forward(self.leaves, pick(self.values, outputs))


class Forward:
    """How some formulas change along directions of their inputs."""

    def __init__(self, inputs: ca.SX, outputs: ca.SX) -> None:
        self._inputs, self._outputs = inputs, outputs
        self._along = lru_cache(maxsize=32)(self._compile)

    def __call__(self, values: Array, directions: Array) -> Array:
        changes = np.zeros((self._outputs.numel(), directions.shape[1]))
        for column in np.flatnonzero(directions.any(axis=0)) if len(changes) else ():
            direction = directions[:, column]
            (change,) = self._along(None)(values, direction)
            if not np.isfinite(change).all():
                # An infinite slope by an input that stands still, as in sqrt(0), must count for nothing.
                moving = np.flatnonzero(direction)
                (change,) = self._along(tuple(moving.tolist()))(values, direction[moving])
            changes[:, column] = change
        return changes

    def _compile(self, moving: tuple[int, ...] | None) -> Evaluator:
        inputs = self._inputs if moving is None else pick(self._inputs, moving)
        direction = ca.SX.sym("direction", inputs.numel())
        return Evaluator([self._inputs, direction], [ca.jtimes(self._outputs, inputs, direction)])


def leaf_sizes(leaves: ca.SX, floors: ca.SX) -> ca.SX:
    sizes = ca.fabs(leaves)
    sizes[: floors.numel()] = ca.fmax(sizes[: floors.numel()], floors)
    return sizes


def play(graph: Graph, leaves: ca.SX, sizes: ca.SX) -> tuple[ca.SX, ca.SX]:
    """Each output's value, and the size it would have if no terms cancelled."""
    constants = ca.DM(graph.constants)
    unset = ca.SX.zeros(graph.size - graph.leaves - len(graph.constants))
    values, sizes = ca.vertcat(leaves, constants, unset), ca.vertcat(sizes, ca.fabs(constants), unset)
    for batch in graph.batches:
        values.nz[batch.nodes], sizes.nz[batch.nodes] = (_add if batch.kind == "+" else _operate)(batch, values, sizes)
    return pick(values, graph.outputs), pick(sizes, graph.outputs)


def _add(batch: Batch, values: ca.SX, sizes: ca.SX) -> tuple[ca.SX, ca.SX]:
    terms, count = batch.operands.tolist(), len(batch.counts)
    owners = np.arange(count).repeat(batch.counts).tolist()
    adder = ca.DM(ca.Sparsity(count, len(terms), list(range(len(terms) + 1)), owners), 1.0)
    return ca.mtimes(adder, values.nz[terms]), ca.mtimes(adder, sizes.nz[terms])


def _operate(batch: Batch, values: ca.SX, sizes: ca.SX) -> tuple[ca.SX, ca.SX]:
    columns = batch.columns.tolist()
    given = [values.nz[column] for column in columns]
    result = SYMBOLIC[batch.kind](*given)
    return result, size_of(batch.kind, result, given.__getitem__, lambda at: sizes.nz[columns[at]], SYMBOLIC)
