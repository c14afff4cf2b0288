"""A graph played by CasADi in three parts: up to its matrix product, the product, and the rest.

A term of a matrix product takes a fraction of the time of its single operations, and needs no formula for its slope.
"""

from collections.abc import Sequence

import casadi as ca
import numpy as np

from cge_models.compiling.evaluation import Evaluator, jacobian, pick
from cge_models.compiling.functions import Equations, Function, Slopes, in_groups
from cge_models.compiling.graph import Graph
from cge_models.compiling.products import Product, product_in
from cge_models.compiling.symbols import Symbols, leaf_sizes, play
from cge_models.modelling import Array, joined


class Split:
    """The first leaves are the `variables`, which have floors and so are never coefficients.

    Outputs that need no product are played as plain symbols.
    """

    def __init__(self, graph: Graph, variables: int) -> None:
        self._graph, self._variables = graph, variables

    def function(self, values: Sequence[Array] = (), sizes: Sequence[Array] = ()) -> Function:
        groups = [*values, *sizes]
        graph = self._graph.only(outputs := joined(groups))
        places = in_groups(np.arange(len(outputs)), groups)
        values, sizes = places[: len(values)], places[len(values) :]
        if (product := product_in(graph, np.arange(self._variables))) is None:
            return Symbols(graph, self._variables).function(values, sizes)
        parts = _Parts(product, self._variables)
        wanted = [*(pick(parts.values, at) for at in values), *(pick(parts.sizes, at) for at in sizes)]
        return Evaluator(parts.arguments, parts.evaluated(wanted)[0])

    def equations(self, outputs: Array, unknowns: Array) -> Equations:
        graph = self._graph.only(outputs)
        if (product := product_in(graph, np.append(np.arange(self._variables), unknowns))) is None:
            return Symbols(graph, self._variables).equations(np.arange(len(outputs)), unknowns)
        return _Parts(product, self._variables).equations(unknowns)

    def slopes(self, outputs: Array) -> Slopes:
        return Symbols(self._graph.only(outputs), self._variables).slopes(np.arange(len(outputs)))


class _Parts:
    """The `values` and `sizes` of the outputs, in terms of the leaves and of the product's sums."""

    def __init__(self, product: Product, variables: int) -> None:
        count, size = product.after.leaves - product.before.leaves, product.before.leaves
        self._leaves, self._floors = ca.SX.sym("v", size), ca.SX.sym("floor", variables)
        self._sums, self._sum_sizes = ca.SX.sym("sum", count), ca.SX.sym("size", count)
        leaves, sizes = self._leaves, leaf_sizes(self._leaves, self._floors)
        self._factors, self._factor_sizes = play(product.before, leaves, sizes)
        self.values, self.sizes = play(
            product.after, ca.vertcat(self._sums, leaves), ca.vertcat(self._sum_sizes, sizes)
        )
        self.arguments = [ca.MX.sym("v", size), ca.MX.sym("floor", variables)]
        pattern = ca.Sparsity.triplet(count, self._factors.numel(), product.rows.tolist(), product.columns.tolist())
        self._matrix = ca.MX(pattern, self.arguments[0][product.coefficients.tolist()])

    def evaluated(self, late: list[ca.SX], early: Sequence[ca.SX] = ()) -> tuple[list[ca.MX], list[ca.MX]]:
        """Formulas that follow the product, and others that come before it, in terms of the `arguments`."""
        sized, given = ca.depends_on(ca.veccat(*late), self._sum_sizes), [self._leaves, self._floors]
        factors = ca.horzcat(self._factors, *[self._factor_sizes] * sized)
        factors, *before = ca.Function("before", given, [ca.densify(factors), *early]).call(self.arguments)
        sums = self._matrix @ factors[:, 0], ca.fabs(self._matrix) @ factors[:, 1] if sized else 0
        after = ca.Function("after", [*given, self._sums, self._sum_sizes], late)
        return after.call([*self.arguments, *sums]), before

    def equations(self, unknowns: Array) -> Equations:
        moving = pick(self._leaves, unknowns)
        direct, by_sums = ca.horzsplit(
            _slopes(self.values, ca.vertcat(moving, self._sums)), [0, len(unknowns), len(unknowns) + self._sums.numel()]
        )
        (gaps, sizes, direct, by_sums), (of_factors,) = self.evaluated(
            [self.values, self.sizes, direct, by_sums], [_slopes(self._factors, moving)]
        )
        slopes = direct + by_sums @ self._matrix @ of_factors
        rows, columns = (np.array(part, dtype=int) for part in slopes.sparsity().get_triplet())
        differentiate = Evaluator(self.arguments, [gaps, sizes, ca.vec(slopes.nz[:])])
        return Equations(rows, columns, Evaluator(self.arguments, self.evaluated([self.values])[0]), differentiate)


def _slopes(outputs: ca.SX, inputs: ca.SX) -> ca.SX:
    rows, columns, formulas = jacobian(outputs, inputs)
    return ca.SX.triplet(rows.tolist(), columns.tolist(), formulas, outputs.numel(), inputs.numel())
