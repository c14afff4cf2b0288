"""The appendix's demand nests. An Armington sector has the same nests, with one variety from each origin.

    total demand ── low-tech varieties                        sigma_DA across, sigma_D within
                 ├─ high-tech ── home varieties               sigma_D across, sigma_Ddom within
                 │            └─ other regions' varieties     sigma_Dimp within
                 └─ the rest of the world's good

Weights are base-year values and prices are relative to the base year.
"""

from __future__ import annotations

from functools import partial

import numpy as np
from pyomo.core import log
from pyomo.core.expr.numeric_expr import MaxExpression

from cge_models.modelling import POSITIVE, REAL, Array, Data, Expr, Model, Scope, ces_demand, ces_price, log_power_mean
from cge_models.models.roy_trade.domains import ENTRANTS, EXPORT_FLOWS, FLOWS, GOODS, IMPORTED, domain
from cge_models.models.roy_trade.inputs import NESTS
from cge_models.models.skills import HIGH, LOW

# With no firms a price index is infinite. It counts this many more, so that an entrant's sales stay defined.
VANISHING_FIRMS = 1e-12


def _selling_at_home(d: Data) -> Array:
    return np.stack([d.technology_weight[..., 0], d.home_weight], axis=2)


KINDS = domain("regions sectors technologies", "technology_weight")
HOME_SELLERS = domain("regions sectors technologies", _selling_at_home)


def declare(model: Model) -> None:
    weight = partial(model.parameter, unit=REAL, valid=POSITIVE)
    weight("technology_weight", "alpha_D", "Weight of low-tech or high-tech goods in total demand", **KINDS)
    weight(
        "home_weight", "alpha_Ddom", "Weight of home goods among high-tech", **domain("regions sectors", "home_weight")
    )
    weight("import_weight", "alpha_Dimp", "Weight of other regions' goods among high-tech", **IMPORTED)
    weight("trade_weight", "alpha_E", "Weight of a flow: exporter, sector, importer", **FLOWS)
    positive = partial(model.variable, valid=POSITIVE)
    positive("total_demand", "D_A", "A region's use of a good from all origins", unit=REAL, **GOODS)
    positive("composite_price", "P_C", "Price of a good from all origins", unit="price", **GOODS)
    positive(
        "import_demand_price",
        "P_B",
        "Strength of import demand: the delivered price at which a variety would sell as in the base year",
        unit="price",
        **IMPORTED,
    )

    @model.requirement("regions sectors")
    def varieties_substitute(m: Scope, i: str, t: str) -> Expr:
        """In a Krugman or Roy sector, sigma_D, sigma_Ddom and sigma_Dimp are at least 1.01."""
        if t not in m.monopolistic_sectors:
            return None
        return MaxExpression([1.01 - getattr(m, name)[i, t] for name in list(NESTS)[1:4]]) <= 0

    @model.definition(unit="ratio", **ENTRANTS)
    def crowding(m: Scope, i: str, t: str, n: str) -> Expr:
        """What entry does to each firm's sales where buyers value variety less than in the paper. Otherwise 1."""
        return _counted(m, (i, t, n)) ** (m.love_of_variety[i, t] - 1)

    _top(model)
    _home(model)
    _imports(model)


def _with_variety(m: Scope, firm: tuple[str, str, str], price: Expr, elasticity: Expr) -> Expr:
    """The price index of all the firms of one kind, which falls as they multiply."""
    if firm not in m.firms:
        return price
    return price * _counted(m, firm) ** (m.love_of_variety[firm[:2]] / (1 - elasticity))


def _counted(m: Scope, firm: tuple[str, str, str]) -> Expr:
    return (m.firms[firm] + VANISHING_FIRMS) / (1 + VANISHING_FIRMS)


def _share(weight: Expr, terms: list[tuple[Expr, Expr]]) -> Expr:
    return weight / sum(weight for weight, _ in terms)


def _origin(m: Scope, j: str, t: str, i: str, price: Expr) -> tuple[Expr, Expr]:
    return m.trade_weight[j, t, i] * (1 + m.base.tariff[j, t, i]), price


def _top(model: Model) -> None:
    def outside(m: Scope, i: str, t: str) -> list[tuple[Expr, Expr]]:
        return [_origin(m, j, t, i, m.delivered_price[j, t, i]) for j in m.outside if (j, t, i) in m.tariff]

    def kinds(m: Scope, i: str, t: str) -> list[tuple[Expr, Expr]]:
        return [(m.technology_weight[i, t, n], m.technology_price[i, t, n]) for n in m.technologies] + outside(m, i, t)

    def demand(m: Scope, i: str, t: str, weight: Expr, price: Expr) -> Expr:
        substitution = ces_demand(m.composite_price[i, t], price, m.top_elasticity[i, t])
        return _share(weight, kinds(m, i, t)) * substitution * m.total_demand[i, t]

    @model.equation("total_demand")
    def all_uses(m: Scope, i: str, t: str) -> Expr:
        """Firms, the household, the government and the investor buy one composite."""
        final = m.consumption_demand[i, t] + m.government_demand[i, t] + m.investment_demand[i, t]
        used = sum(m.intermediate_demand[i, t, s] for s in m.sectors)
        return m.total_demand[i, t] == used + final - m.stock_release[i, t]

    @model.equation("composite_price")
    def composite_cost(m: Scope, i: str, t: str) -> Expr:
        """The composite is a CES bundle of low-tech goods, high-tech goods and the rest of the world's."""
        return log(m.composite_price[i, t]) == log_power_mean(kinds(m, i, t), 1 - m.top_elasticity[i, t])

    @model.definition(symbol="D", unit=REAL, **KINDS)
    def technology_demand(m: Scope, i: str, t: str, n: str) -> Expr:
        """Demand for low-tech or for high-tech goods."""
        return demand(m, i, t, m.technology_weight[i, t, n], m.technology_price[i, t, n])

    @model.definition("regions sectors", symbol="D_RoW", unit=REAL, where=_buying_outside)
    def outside_demand(m: Scope, i: str, t: str) -> Expr:
        """Demand for the rest of the world's good, with the base year's tariff."""
        return demand(m, i, t, *outside(m, i, t)[0])


def _buying_outside(d: Data) -> Array:
    count = len(d.regions)
    return d.trade_weight[count:, :, :count].any(axis=0).T


def _sources(m: Scope, i: str, t: str) -> list[tuple[Expr, Expr]]:
    return [(m.home_weight[i, t], m.home_price[i, t, HIGH]), (m.import_weight[i, t], m.import_price[i, t])]


def _high_tech_demand(m: Scope, i: str, t: str, weight: Expr, price: Expr) -> Expr:
    substitution = ces_demand(m.technology_price[i, t, HIGH], price, m.home_import_elasticity[i, t])
    return _share(weight, _sources(m, i, t)) * substitution * m.technology_demand[i, t, HIGH]


def _home(model: Model) -> None:
    def among_varieties(m: Scope, i: str, t: str, n: str) -> Expr:
        return (m.home_import_elasticity if n == LOW else m.home_variety_elasticity)[i, t]

    @model.definition(symbol="P_Ddom", unit="price", **HOME_SELLERS)
    def home_price(m: Scope, i: str, t: str, n: str) -> Expr:
        """Price index of home firms' varieties."""
        return _with_variety(m, (i, t, n), m.taxed_price[i, t, n], among_varieties(m, i, t, n))

    @model.definition(symbol="P_D", unit="price", **KINDS)
    def technology_price(m: Scope, i: str, t: str, n: str) -> Expr:
        """Price index of low-tech or of high-tech goods."""
        return m.home_price[i, t, n] if n == LOW else ces_price(_sources(m, i, t), m.home_import_elasticity[i, t])

    @model.definition(symbol="D_dom", unit=REAL, **HOME_SELLERS)
    def home_demand(m: Scope, i: str, t: str, n: str) -> Expr:
        """Demand for home firms' varieties together."""
        if n == LOW:
            return m.technology_demand[i, t, n]
        return _high_tech_demand(m, i, t, m.home_weight[i, t], m.home_price[i, t, n])

    @model.definition(symbol="x_d", unit=REAL, paper=1, **HOME_SELLERS)
    def home_sales(m: Scope, i: str, t: str, n: str) -> Expr:
        """One firm's sales at home."""
        total = m.home_demand[i, t, n] / (1 + m.base.output_tax[i, t])
        if (i, t, n) not in m.firms:
            return total
        substitution = ces_demand(m.home_price[i, t, n], m.taxed_price[i, t, n], among_varieties(m, i, t, n))
        return m.crowding[i, t, n] * substitution * total


def _imports(model: Model) -> None:
    def origins(m: Scope, i: str, t: str) -> list[str]:
        return [j for j in m.regions if (j, t, i) in m.tariff]

    @model.definition(unit="price", **FLOWS)
    def delivered_price(m: Scope, j: str, t: str, i: str) -> Expr:
        """A variety's price with the tariff, against the base year's: exporter, sector, importer."""
        price = m.world_price if j in m.outside else m.taxed_price[j, t, HIGH]
        return (1 + m.tariff[j, t, i]) / (1 + m.base.tariff[j, t, i]) * price

    @model.definition(symbol="P_Dimp", unit="price", **IMPORTED)
    def import_price(m: Scope, i: str, t: str) -> Expr:
        """Price index of imports from other regions, over each one's index P_E."""
        sigma = m.origin_elasticity[i, t]
        prices = {j: _with_variety(m, (j, t, HIGH), m.delivered_price[j, t, i], sigma) for j in origins(m, i, t)}
        return ces_price([_origin(m, j, t, i, price) for j, price in prices.items()], sigma)

    @model.definition(symbol="D_imp", unit=REAL, **IMPORTED)
    def import_demand(m: Scope, i: str, t: str) -> Expr:
        """Demand for other regions' goods together."""
        return _high_tech_demand(m, i, t, m.import_weight[i, t], m.import_price[i, t])

    @model.equation("import_demand_price")
    def import_market(m: Scope, i: str, t: str) -> Expr:
        """An exporter's sales depend on its market only through P_Dimp^sigma D_imp."""
        growth = m.import_demand[i, t] / sum(_origin(m, j, t, i, 1)[0] for j in origins(m, i, t))
        return log(m.import_demand_price[i, t]) == log(m.import_price[i, t]) + log(growth) / m.origin_elasticity[i, t]

    @model.definition(symbol="x_e", unit=REAL, paper=1, **EXPORT_FLOWS)
    def firm_exports(m: Scope, j: str, t: str, i: str) -> Expr:
        """One firm's sales to another region, or to the rest of the world (the paper's E_RoW)."""
        if i in m.outside:
            growth = ces_demand(m.world_price, m.delivered_price[j, t, i], m.outside_elasticity[j, t])
        else:
            growth = ces_demand(m.import_demand_price[i, t], m.delivered_price[j, t, i], m.origin_elasticity[i, t])
        return m.trade_weight[j, t, i] * growth * (m.crowding.get((j, t, HIGH), 1) / (1 + m.base.output_tax[j, t]))
