"""Long sums of a coefficient times a value, as in an input-output table, taken out of a graph as one matrix product."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cge_models.compiling.graph import Batch, Graph
from cge_models.modelling import Array, joined

SHORTEST_SUM = 16
FEWEST_TERMS = 800  # in one batch


class Product(NamedTuple):
    """The matrix has the leaves `coefficients` at `rows` and `columns`, column after column.

    It multiplies the outputs of `before`. `after` has the result as its first leaves, and gives the graph's outputs.
    """

    before: Graph
    rows: Array
    columns: Array
    coefficients: Array
    after: Graph


def product_in(graph: Graph, moving: Array) -> Product | None:
    """None if the graph has none that is worth taking out. The `moving` leaves are no coefficients."""
    if not any(batch.kind == "+" and len(batch.operands) >= FEWEST_TERMS for batch in graph.batches):
        return None
    coefficient_of, factor_of = _terms(graph, moving)
    # A branch that is not taken may have infinite slopes, which only its `if` keeps from counting.
    branches = joined([batch.columns[1:].ravel() for batch in graph.batches if batch.kind == "if"])
    factor_of[graph.needed_by(branches)] = -1
    waits = np.zeros(graph.size, dtype=bool)  # for the product, and so cannot be part of it
    batches, rows, terms, count = [], [], [], 0
    for batch in graph.batches:
        waits[batch.nodes] = np.logical_or.reduceat(waits[batch.operands], batch.starts)
        taken = _in_long_sums(batch, np.where(waits[batch.operands], -1, factor_of[batch.operands]))
        if np.count_nonzero(taken) < FEWEST_TERMS:
            batches.append(batch)
            continue
        long = np.logical_or.reduceat(taken, batch.starts)
        waits[batch.nodes] |= long
        rows.append((count - 1 + np.cumsum(long)).repeat(batch.counts)[taken])
        terms.append(batch.operands[taken])
        batches.append(_shortened(batch, taken, rows[-1]))
        count += int(long.sum())
    if not count:
        return None
    factors, columns = np.unique(factor_of[joined(terms)], return_inverse=True)
    before, order = replace(graph, outputs=factors).only(np.arange(len(factors))), np.argsort(columns, kind="stable")
    after, coefficients = _with_leaves(graph, batches, count), coefficient_of[joined(terms)]
    return Product(before, joined(rows)[order], columns[order], coefficients[order], after)


def _terms(graph: Graph, moving: Array) -> tuple[Array, Array]:
    """For each node that is a coefficient times another node, those two; else -1."""
    (coefficients, factors), is_coefficient = np.full((2, graph.size), -1), np.arange(graph.size) < graph.leaves
    is_coefficient[moving] = False
    for batch in graph.batches:
        if batch.kind == "*":
            leaf = coefficients[batch.nodes] = np.where(is_coefficient[batch.columns], batch.columns, -1).max(axis=0)
            factors[batch.nodes] = np.where(leaf < 0, -1, batch.columns.sum(axis=0) - leaf)
    return coefficients, factors


def _in_long_sums(batch: Batch, factors: Array) -> Array:
    """Which operands have a factor, are the first of their sum to have it, and have many such beside them."""
    fits = np.zeros(len(factors), dtype=bool)
    if batch.kind == "+" and batch.counts.max() >= SHORTEST_SUM:
        sums = np.arange(len(batch.counts)).repeat(batch.counts)
        fits[np.unique((sums << 32) + factors, return_index=True)[1]] = True
        fits &= factors >= 0
        fits &= np.bincount(sums, fits)[sums] >= SHORTEST_SUM
    return fits


def _shortened(batch: Batch, taken: Array, rows: Array) -> Batch:
    """Each sum's `taken` terms give way to their row of the product, which for now counts back from -1."""
    operands, kept = batch.operands.copy(), ~taken
    operands[taken] = -1 - rows
    kept[np.flatnonzero(taken)[np.unique(rows, return_index=True)[1]]] = True
    return replace(batch, counts=np.add.reduceat(kept, batch.starts, dtype=int), operands=operands[kept])


def _with_leaves(graph: Graph, batches: list[Batch], count: int) -> Graph:
    def renumbered(batch: Batch) -> Batch:
        operands = np.where(batch.operands < 0, -1 - batch.operands, batch.operands + count)
        return replace(batch, nodes=slice(batch.nodes.start + count, batch.nodes.stop + count), operands=operands)

    whole = Graph(count + graph.leaves, graph.constants, list(map(renumbered, batches)), graph.outputs + count)
    return whole.only(np.arange(len(graph.outputs)))
