"""The appendix's firms. A sector's two technologies share one bundle of inputs, and differ in their wage."""

from __future__ import annotations

from functools import partial

import numpy as np
from pyomo.core import log

from cge_models.modelling import POSITIVE, REAL, Array, Data, Expr, Model, Scope, ces_demand, ces_price, log_power_mean
from cge_models.models.roy_trade.domains import FIRMS, SECTORS, domain
from cge_models.models.skills import HIGH


def _adding_value(d: Data) -> Array:
    return ((d.labour_coefficient != 0) | d.factor_coefficient.any(axis=1))[..., None] & (d.firm_output != 0)


def _sales_by_outlet(d: Data) -> Array:
    count = len(d.regions)
    exports = d.trade_weight[:count] != 0
    return np.stack([d.home_weight != 0, exports[..., :count].any(axis=2), exports[..., count:].any(axis=2)], axis=2)


INPUTS = domain("regions sectors sectors", "input_coefficient")
BUYERS = domain("regions sectors", lambda d: d.input_coefficient.any(axis=1))
FACTOR_USES = domain("regions factors sectors", "factor_coefficient")
EMPLOYERS = domain("regions sectors technologies", "wage")
VALUE_ADDERS = domain("regions sectors technologies", _adding_value)
OUTLETS = domain("regions sectors outlets", _sales_by_outlet)


def declare(model: Model) -> None:
    coefficient = partial(model.parameter, unit="ratio", valid=POSITIVE)
    coefficient("input_coefficient", "alpha_XS", "A good (second index) per unit of a sector (third)", **INPUTS)
    coefficient("factor_coefficient", "alpha_F", "A factor per unit of output", **FACTOR_USES)
    coefficient(
        "labour_coefficient",
        "alpha_L",
        "Variable labour per unit of output",
        over="regions sectors",
        where="labour_coefficient",
    )
    coefficient("productivity", "A", "Output per unit of all variable inputs", default=1.0, **SECTORS)
    price = partial(model.variable, unit="price", valid=POSITIVE)
    price("price", "p", "Producer price, before the output tax", **FIRMS)
    price("input_price", "P_X", "Price of a sector's bundle of intermediate inputs", **BUYERS)
    _inputs(model)
    _value_added(model)
    _prices(model)
    _outlets(model)


def _goods(m: Scope, i: str, s: str) -> list[tuple[Expr, Expr]]:
    used = [t for t in m.sectors if (i, t, s) in m.input_coefficient]
    return [(m.input_coefficient[i, t, s], m.composite_price[i, t]) for t in used]


def _factors(m: Scope, i: str, s: str, n: str) -> list[tuple[Expr, Expr]]:
    labour = [(m.labour_coefficient[i, s], m.wage[i, s, n] / m.base.wage[i, s, n])] if (i, s, n) in m.wage else []
    used = [f for f in m.factors if (i, f, s) in m.factor_coefficient]
    return labour + [(m.factor_coefficient[i, f, s], m.factor_price[i, f]) for f in used]


def _inputs(model: Model) -> None:
    @model.definition(symbol="NZ", unit=REAL, **FIRMS)
    def output(m: Scope, i: str, s: str, n: str) -> Expr:
        """Output of all the firms with one technology."""
        return m.firm_output[i, s, n] * m.firms.get((i, s, n), 1)

    @model.definition(unit=REAL, **SECTORS)
    def activity(m: Scope, i: str, s: str) -> Expr:
        """A sector's output over its productivity, to which its input bundle is proportional."""
        return sum(m.output[i, s, n] for n in m.technologies) / m.productivity[i, s]

    @model.equation("input_price")
    def input_cost(m: Scope, i: str, s: str) -> Expr:
        """Intermediate inputs form a CES bundle."""
        return log(m.input_price[i, s]) == log_power_mean(_goods(m, i, s), 1 - m.input_elasticity[i, s])

    @model.definition(symbol="XS", unit=REAL, **INPUTS)
    def intermediate_demand(m: Scope, i: str, t: str, s: str) -> Expr:
        """A good (second index) used by all the firms of a sector (third)."""
        substitution = ces_demand(m.input_price[i, s], m.composite_price[i, t], m.input_elasticity[i, s])
        return m.input_coefficient[i, t, s] * substitution * m.activity[i, s]


def _value_added(model: Model) -> None:
    def per_unit(m: Scope, i: str, s: str, n: str, price: Expr) -> Expr:
        return ces_demand(m.value_added_price[i, s, n], price, m.factor_elasticity[i, s]) / m.productivity[i, s]

    @model.definition(symbol="P_Q", unit="price", **VALUE_ADDERS)
    def value_added_price(m: Scope, i: str, s: str, n: str) -> Expr:
        """Price of the CES bundle of variable labour and other factors."""
        return ces_price(_factors(m, i, s, n), m.factor_elasticity[i, s])

    @model.definition(symbol="L_dem", unit=REAL, **EMPLOYERS)
    def labour_demand(m: Scope, i: str, s: str, n: str) -> Expr:
        """Efficiency units of labour that one firm uses in production."""
        base = m.base.wage[i, s, n]
        return m.labour_coefficient[i, s] / base * per_unit(m, i, s, n, m.wage[i, s, n] / base) * m.firm_output[i, s, n]

    @model.definition(symbol="F_dem", unit=REAL, **FACTOR_USES)
    def factor_demand(m: Scope, i: str, f: str, s: str) -> Expr:
        """A factor used by all the firms of a sector."""
        used = [n for n in m.technologies if (i, s, n) in m.output]
        total = sum(per_unit(m, i, s, n, m.factor_price[i, f]) * m.output[i, s, n] for n in used)
        return m.factor_coefficient[i, f, s] * total


def _prices(model: Model) -> None:
    @model.definition(symbol="P_Z", unit="price", **FIRMS)
    def marginal_cost(m: Scope, i: str, s: str, n: str) -> Expr:
        """Cost of a unit of output, which takes the two bundles in fixed proportions."""
        inputs, value_added = (sum(share for share, _ in terms) for terms in (_goods(m, i, s), _factors(m, i, s, n)))
        return (inputs * m.input_price[i, s] + value_added * m.value_added_price[i, s, n]) / m.productivity[i, s]

    @model.equation("price", paper=4)
    def pricing(m: Scope, i: str, s: str, n: str) -> Expr:
        """Price is a constant mark-up on marginal cost, or equals it in an Armington sector."""
        sigma = m.markup_elasticity[i, s]
        markup = sigma / (sigma - 1) if s in m.monopolistic_sectors else 1
        return log(m.price[i, s, n]) == log(markup * m.marginal_cost[i, s, n])

    @model.definition(unit="price", **FIRMS)
    def taxed_price(m: Scope, i: str, s: str, n: str) -> Expr:
        """The price with the output tax, against the base year's."""
        return (1 + m.output_tax[i, s]) / (1 + m.base.output_tax[i, s]) * m.price[i, s, n]


def _outlets(model: Model) -> None:
    @model.definition(symbol="S", unit=REAL, **OUTLETS)
    def outlet_sales(m: Scope, i: str, s: str, outlet: str) -> Expr:
        """One exporter's sales at home, to other regions and to the rest of the world."""
        if outlet == "home":
            return m.home_sales[i, s, HIGH]
        return sum(m.firm_exports[i, s, j] for j in (m.regions if outlet == "regions" else m.outside))

    @model.definition(symbol="P_S", unit="price", **OUTLETS)
    def supply_price(m: Scope, i: str, s: str, outlet: str) -> Expr:
        """The price at which a CET split would supply an outlet. Nothing depends on it."""
        now, before = (at.outlet_sales[i, s, outlet] / at.firm_output[i, s, HIGH] for at in (m, m.base))
        return m.price[i, s, HIGH] * (now / before) ** (1 / m.transformation_elasticity[i, s])
