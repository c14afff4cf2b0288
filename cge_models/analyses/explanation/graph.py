"""The causes of one change, ordered so that none depends on itself.

Equations that must be solved together form a *block*. Its unknowns are explained by what enters the
block from outside, through hidden copies of all its members. Its definitions keep their own formulas.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import bmat, csgraph, csr_matrix, diags
from scipy.sparse.linalg import splu

from cge_models.analyses.explanation.change_equations import ChangeEquations
from cge_models.analyses.explanation.elimination import Eliminated
from cge_models.errors import NoSolution
from cge_models.modelling import Array
from cge_models.progress import checkpoint

ELIMINATED_FROM = 1000
UNTRACEABLE = "the change cannot be traced: between the baseline and the scenario, {}. Explain a smaller shock."


class Graph:
    """The nodes that lie between the shocks and a `target`, causes first. Each array has an item for each.

    `nodes` holds their numbers in the equations, or -1 for a hidden copy. `shocks` is the change of a given
    node. A `solved` node is decided by equations and not by a formula, and an `entering` one feeds those.
    """

    def __init__(self, equations: ChangeEquations, target: int) -> None:
        checkpoint()
        matrix = equations.matrix
        rows = csgraph.maximum_bipartite_matching(matrix, "row")  # the row that decides each node
        if (rows < 0).any():
            raise NoSolution(UNTRACEABLE.format("the equations do not decide every unknown"))
        checkpoint()
        deciding, by_formula = matrix[rows], equations.has_formula
        # A row that decides another node than it was written for joins both in a block. Otherwise, accounting read
        # backwards would pass for a cause.
        needs = abs(deciding) + abs(matrix[np.where(equations.written_for >= 0, equations.written_for, rows)])
        checkpoint()
        _, blocks = csgraph.connected_components(needs, connection="strong")
        between = _reached(needs.T, np.flatnonzero(equations.given & (equations.changes != 0))) & _reached(
            needs, [target]
        )
        between[target] = True
        nodes = np.flatnonzero(between)
        own = matrix[np.where(by_formula[nodes], nodes, rows[nodes])][:, nodes]
        if not np.isfinite(own.data).all():
            raise NoSolution(UNTRACEABLE.format("a formula has no value"))
        solved, blocks = ~(by_formula | equations.given)[nodes], np.unique(blocks[nodes], return_inverse=True)[1]
        members = np.flatnonzero(np.bincount(blocks)[blocks] > 1)
        weights, inner = _with_copies(own, deciding[nodes[members]][:, nodes], blocks, members, solved)

        hidden = np.arange(weights.shape[0]) >= len(nodes)
        stages = 2 * _depths(weights, np.concatenate([np.arange(len(nodes)), len(nodes) + blocks[members]])) + hidden
        order = np.argsort(stages, kind="stable")
        self.nodes = np.pad(nodes, (0, len(members)), constant_values=-1)[order]
        self.solved = np.pad(solved, (0, len(members)))[order]
        self.target = int(np.flatnonzero(self.nodes == target)[0])
        self.changes = np.where(self.nodes >= 0, equations.changes[self.nodes], 0.0)
        self.shocks = np.where(equations.given[self.nodes], self.changes, 0.0)
        weights = weights[order][:, order]
        self.entering = (self.nodes >= 0) & (weights[self.solved | (self.nodes < 0)].getnnz(axis=0) > 0)
        bounds = [0, *(np.flatnonzero(np.diff(stages[order])) + 1).tolist(), len(order)]
        self._stage_of = np.arange(len(bounds) - 1).repeat(np.diff(bounds))
        self._weights, self._stages, copied = weights, [], order[order >= len(nodes)] - len(nodes)
        inner, done = inner[copied][:, copied].tocsc(), 0
        for start, stop in pairwise(bounds):
            checkpoint()
            span, factors = slice(start, stop), None
            if order[start] >= len(nodes):
                copies = slice(done, done := done + stop - start)
                block, inside = inner[copies, copies], nodes[members[copied[copies]]]
                large = equations.is_split and len(inside) > ELIMINATED_FROM
                factors = Eliminated(block, rows[inside], inside, equations) if large else _factorised(block)
            self._stages.append((span, _Rows(weights, span), factors))

    @cached_property
    def _stages_back(self) -> list[tuple[slice, "_Rows", Any]]:
        effects = self._weights.T.tocsr()
        return [(span, _Rows(effects, span), factors) for span, _, factors in reversed(self._stages)]

    def forward(self, seeds: Array, passing: Array) -> Array:
        """The changes that some first changes cause, a column for each case.

        What arrives at a node goes on only where `passing` is true. A seed always does.
        """
        return self._spread(seeds, passing, backward=False)

    def backward(self, seeds: Array, passing: Array) -> Array:
        """How much a weighted sum of nodes moves for a unit change in each node. Otherwise as `forward`."""
        return self._spread(seeds, passing, backward=True)

    def sources(self, seeds: Array, passing: Array) -> Array:
        """As `backward` for one case, but only where the weights stop. Quick if they pass few nodes."""
        checkpoint()
        arrived, reached = np.zeros(len(seeds)), np.zeros(len(self._stages), dtype=bool)
        reached[self._stage_of[seeds != 0]] = True
        for stage in reversed(range(len(reached))):
            if reached[stage]:
                span, causes, factors = self._stages[stage]
                amounts = arrived[span] if factors is None else factors.solve(arrived[span], "T")
                nodes, weights = causes.terms(seeds[span] + amounts * passing[span])
                np.add.at(arrived, nodes, weights)
                reached[self._stage_of[nodes[passing[nodes]]]] = True
        return arrived * ~passing

    def _spread(self, seeds: Array, passing: Array, *, backward: bool) -> Array:
        checkpoint()
        arrived, passed = np.zeros(seeds.shape), seeds.copy()
        for span, rows, factors in self._stages_back if backward else self._stages:
            amounts = rows @ passed
            if factors is not None:
                amounts = factors.solve(amounts, "T" if backward else "N")
            arrived[span] = amounts
            passed[span] += amounts * passing[span]
        arrived += seeds
        return arrived


class _Rows:
    """Some rows of a sparse matrix. A long path has thousands of these, and SciPy is slow to start on each."""

    def __init__(self, matrix: Any, span: slice) -> None:
        self._whole, self._span, ends = matrix, span, matrix.indptr[span.start : span.stop + 1]
        self._count, terms = len(ends) - 1, slice(ends[0], ends[-1])
        self._rows = np.arange(self._count).repeat(ends[1:] - ends[:-1])
        self._columns, self._weights = matrix.indices[terms], matrix.data[terms]

    @cached_property
    def _matrix(self) -> Any:
        return self._whole[self._span]

    def terms(self, factors: Array) -> tuple[Array, Array]:
        """The columns and values of the terms that remain when each row is multiplied by its factor."""
        values = self._weights * factors[self._rows]
        return self._columns[values != 0], values[values != 0]

    def __matmul__(self, columns: Array) -> Array:
        if columns.shape[1] > 1:
            return self._matrix @ columns
        return np.bincount(self._rows, self._weights * columns.take(self._columns), self._count)[:, None]


def _with_copies(own: Any, equations: Any, blocks: Array, members: Array, solved: Array) -> tuple[Any, Any]:
    """The weights of all direct causes, with the copies last, and the matrix that the copies must solve."""
    checkpoint()
    count, terms = len(blocks), equations.tocoo()
    inside = blocks[terms.col] == blocks[members[terms.row]]
    inner, outer = (
        csr_matrix((terms.data[part], (terms.row[part], terms.col[part])), terms.shape) for part in (inside, ~inside)
    )
    copied = np.flatnonzero(solved[members])
    reading = csr_matrix((np.ones(len(copied)), (members[copied], copied)), (count, len(members)))
    pivots = own.diagonal()
    pivots[members[copied]] = np.inf  # these read their copies, and nothing else
    direct = diags(-1 / pivots) @ (own - diags(own.diagonal()))
    weights = bmat([[direct, reading], [-outer, csr_matrix((len(members),) * 2)]], "csr")
    weights.eliminate_zeros()
    return weights, inner[:, members]


def _factorised(matrix: Any) -> Any:
    try:
        return splu(matrix.tocsc())
    except RuntimeError:
        raise NoSolution(UNTRACEABLE.format("the equations are singular")) from None


def _reached(links: Any, starts: Sequence[int] | Array) -> Array:
    checkpoint()
    # One more node leads to all the starts.
    links, count = links.tocsr(), links.shape[0] + 1
    ends, rows = (
        np.append(links.indices, np.asarray(starts, dtype=int)),
        np.append(links.indptr, links.nnz + len(starts)),
    )
    found = csgraph.breadth_first_order(csr_matrix((np.ones(len(ends)), ends, rows), (count, count)), count - 1)[0]
    return np.bincount(found, minlength=count)[:-1] > 0


def _depths(weights: Any, units: Array) -> Array:
    """The length of the longest chain of causes behind each node. Nodes of one unit count as one."""
    terms, count = weights.tocoo(), units.max() + 1
    effects = csr_matrix((np.ones(terms.nnz), (units[terms.col], units[terms.row])), (count, count))
    waiting, depths = effects.getnnz(axis=0).astype(int), np.zeros(count, dtype=int)
    ready, depth = np.flatnonzero(waiting == 0), 0
    while len(ready):
        checkpoint()
        depths[ready], depth = depth, depth + 1
        starts, stops = effects.indptr[ready], effects.indptr[ready + 1]
        counts = stops - starts
        ends = counts.cumsum()
        touched = effects.indices[(stops - ends).repeat(counts) + np.arange(ends[-1])]
        np.subtract.at(waiting, touched, 1)
        ready = touched[waiting[touched] == 0]
        # Of several copies of a node, only the one whose mark stands is kept.
        depths[ready] = marks = np.arange(len(ready))
        ready = ready[depths[ready] == marks]
    return depths[units]
