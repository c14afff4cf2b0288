"""Linear equations that the changes from a baseline meet exactly, over all periods.

A *node* is one entry in one period, numbered `period * width + position`. Positions past the layout's
stand for the shocks to stocks, or to a path's initial values.
"""

from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from cge_models.analyses.explanation.averaging import average_slopes, rough_slopes
from cge_models.analyses.explanation.formulas import formulas_for
from cge_models.modelling import Array, joined
from cge_models.progress import checkpoint
from cge_models.solving import TINY, TOLERANCE, Economy, Experiment, system_for

FEW_PERIODS = 10


class ChangeEquations:
    """`matrix @ changes` is zero, but for the rows of the `given` nodes, which say that each is its own change.

    The matrix is square. A node that has a formula has it in its own row, as `formula - node`.
    `written_for` gives each node the row of its formula or paired equation, and -1 if it has none.
    `rough` equations are quick to make, and hold only nearly.
    """

    def __init__(
        self, economy: Economy, experiment: Experiment, before: Array, after: Array, *, rough: bool = False
    ) -> None:
        compiled = self._compiled = economy.compiled
        layout = self.layout = compiled.layout
        self._system = system_for(compiled, experiment.closure)
        self._path = compiled.model.timing == "forward" and experiment.dated
        self.is_split = bool(self._system.partitions) and not self._path  # as an LU of the whole would be too slow
        self._before, self._after = before, after
        self._dates = np.arange(int(self._path), len(after))[:, None]
        self._stocks = joined(
            [b.positions for b in layout.blocks.values() if b.quantity.kind == "stock" and not b.link]
        )
        if self._path:
            self._stocks = np.flatnonzero(before[0] != after[0])
        self.width = layout.size + len(self._stocks)
        self.changes = np.pad(after - before, ((0, 0), (0, len(self._stocks)))).ravel()
        self.given, self.has_formula = np.ones(len(self.changes), dtype=bool), np.zeros(len(self.changes), dtype=bool)
        self._terms: list[list[Array]] = []
        self._add_formulas(economy, rough)
        if compiled.model.timing == "recursive":
            self._add_stocks(experiment)
        elif self._path:
            self._add_initial_values()
        given = np.flatnonzero(self.given)
        self._add(given, given, 1.0)
        self.written_for = np.where(self.has_formula, np.arange(len(self.changes)), -1)
        for variable, (_, home) in self._homes.items():
            if home >= 0 and variable not in experiment.closure.fixed:
                self.written_for[self._nodes(variable)] = self._nodes(home)
        rows, columns, weights = map(np.concatenate, zip(*self._terms, strict=True))
        checkpoint()
        self.matrix = csr_matrix((weights, (rows, columns)), shape=(len(self.changes),) * 2)
        self.matrix.eliminate_zeros()

    def entry(self, position: int) -> tuple[int, bool]:
        """The position of the result or parameter that this stands for, and whether it is a shock added to that."""
        if position >= self.layout.size:
            return int(self._stocks[position - self.layout.size]), True
        block, _ = self.layout.entry(position)
        return position - block.start + self.layout.blocks[block.quantity.name].start, bool(block.link)

    def own_equation(self, position: int, period: int) -> tuple[int, Array, Array] | None:
        """The equation paired with a variable, its other nodes, and their contributions if it is solved for that."""
        equation, home = self._homes.get(position, (0, -1))
        if home < 0 or position in self._system.bounded:
            return None
        row, node = self.matrix[period * self.width + home], period * self.width + position
        if not row[0, node]:
            return None
        others = row.indices != node
        return equation, row.indices[others], -(row.data * self.changes[row.indices])[others] / row[0, node]

    def _add(self, rows: Array, columns: Array, weights: Any) -> None:
        checkpoint()
        self._terms.append([part.ravel() for part in np.broadcast_arrays(rows, columns, weights)])

    def _nodes(self, positions: Array | int) -> Array:
        return self._dates * self.width + positions

    def _add_formulas(self, economy: Economy, rough: bool) -> None:
        layout, system, dates = self.layout, self._system, self._dates.ravel()
        before, after = self._before[dates], self._after[dates]
        defined = np.arange(layout.leaves, layout.size)
        links = [layout.linked(link)[0] for link in ("lag", "lead")]
        moved = np.flatnonzero((before != after).any(axis=0))
        movable = np.unique(joined([system.unknowns, defined, self._stocks, *links, moved]))
        formulas = formulas_for(economy, movable, dated=self._path, few_calls=rough and len(dates) <= FEW_PERIODS)
        slopes, stepped = (rough_slopes if rough else average_slopes)(formulas, before, after)
        names = [layout.label(row + layout.leaves) for row in np.flatnonzero(stepped[: len(defined)]).tolist()]
        self.stepped = names + [
            self._compiled.equations.describe(r) for r in np.flatnonzero(stepped[len(defined) :]).tolist()
        ]

        # The equations, and the formulas of fixed results, take the unknowns' rows in any order.
        homes = np.concatenate([defined, np.full(len(self._compiled.pairs), -1)])
        homes[np.concatenate([len(defined) + system.equations, system.targets - layout.leaves])] = system.unknowns
        free = np.setdiff1d(defined, system.targets)
        self.given[self._nodes(np.concatenate([system.unknowns, free]))] = False
        self.has_formula[self._nodes(free)] = True

        ends = [np.array([np.array(formulas.evaluate(values)) for values in side]) for side in (before, after)]
        sizes = np.maximum(ends[0][:, 1], ends[1][:, 1])
        scales = 1 / np.where(sizes > TINY, sizes, 1.0)
        self._add(self._nodes(homes[: len(defined)]), self._nodes(defined), -scales[:, : len(defined)])
        causes, weights = self._read()[:, formulas.columns], slopes * scales[:, formulas.rows]
        by_row = np.argsort(formulas.rows, kind="stable")
        starts = np.searchsorted(formulas.rows[by_row], np.arange(formulas.count + 1))
        for row, variable in zip(len(defined) + system.equations[system.bounded_rows], system.bounded, strict=True):
            edges, gaps = by_row[starts[row] : starts[row + 1]], [end[:, 0, row] * scales[:, row] for end in ends]
            weights[:, edges], own = self._complementary(variable, causes[:, edges], weights[:, edges], *gaps)
            self._add(self._nodes(homes[row]), self._nodes(variable), own[:, None])
        kept = (homes[formulas.rows] >= 0) & (causes >= 0)
        self._add(self._nodes(homes[formulas.rows])[kept], causes[kept], weights[kept])
        self._homes = dict(zip(self._compiled.pairs.tolist(), enumerate(homes[len(defined) :].tolist()), strict=True))

    def _complementary(
        self, variable: int, causes: Array, weights: Array, first_gap: Array, last_gap: Array
    ) -> tuple[Array, Array]:
        """A bounded variable's row in each period: the weights of its gap's causes, and its own.

        At rest on a bound, it does not move. If it leaves or reaches one, some of the pushes on the gap go into
        slack. A shocked limit takes up the slack first, and what is left damps all pushes alike.
        """
        compiled, dates = self._compiled, self._dates.ravel()
        first, last = self._before[dates, variable], self._after[dates, variable]
        on_bound = (last == compiled.lower[variable]) | (last == compiled.upper[variable])
        resting = (first == last) & on_bound & (variable in self._system.unknowns)
        switching = (first != last) & (np.maximum(np.abs(first_gap), np.abs(last_gap)) > TOLERANCE)
        slack, limits = (last_gap - first_gap) * switching, self.given[causes] & (causes >= 0)
        push = (weights * self.changes[causes] * limits).sum(axis=1)
        used = np.clip(np.divide(slack, push, out=np.zeros(len(push)), where=push != 0), 0, 1)
        own = np.divide(used * push - slack, last - first, out=np.zeros(len(push)), where=switching)
        return weights * (1 - used[:, None] * limits) * ~resting[:, None], own + resting

    def _read(self) -> Array:
        """The node that each period finds at each position; negative for what precedes the first period."""
        sources, shifts = self.layout.neighbours()
        # A path ends in a steady state, which is its own neighbour.
        steady = self._path & (self._dates == len(self._after) - 1)
        return (self._dates + shifts * ~steady) * self.width + sources

    def _add_initial_values(self) -> None:
        """What a scenario changes in period 0 is a shock, and no part of the quantity's own course."""
        nodes, shocks = self._stocks, self.layout.size + np.arange(len(self._stocks))
        self.changes[shocks] = self.changes[nodes]
        self._add(nodes, nodes, -1.0)
        self._add(nodes, shocks, 1.0)
        self.given[nodes], self.has_formula[nodes] = False, True

    def _add_stocks(self, experiment: Experiment) -> None:
        """A stock is what the last period left, with its shock: what that would have done to the baseline."""
        compiled, stocks, size = self._compiled, self._stocks, self.layout.size
        nodes, shocks = self._nodes(stocks), self._nodes(size + np.arange(len(stocks)))
        left_by = np.full(size, -1)
        left_by[compiled.carried_to] = compiled.carried_from
        factors = np.ones(self._after.shape)
        for period, before in enumerate(self._before):
            self.changes[shocks[period]] = (experiment.apply(before.copy(), period) - before)[stocks]
            for change in experiment.changes:
                factors[period, change.positions] *= change.factor if change.acts_in(period) else 1.0
        moves = left_by[stocks] >= 0
        self._add(nodes, nodes, -1.0)
        self._add(nodes, shocks, 1.0)
        self._add(nodes[1:, moves], self._nodes(left_by[stocks[moves]])[:-1], factors[1:, stocks[moves]])
        self.given[nodes], self.has_formula[nodes] = False, True
