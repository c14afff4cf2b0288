"""The appendix's trade balances and its rest of the world, which has a price but no production."""

from __future__ import annotations

import numpy as np

from cge_models.modelling import POSITIVE, REAL, Array, Data, Expr, Model, Scope, power_mean
from cge_models.models.roy_trade.domains import FLOWS
from cge_models.models.skills import HIGH


def _partners(d: Data) -> Array:
    bilateral = d.trade_weight.any(axis=1)
    return (bilateral | bilateral.T)[: len(d.regions)]


def declare(model: Model) -> None:
    model.parameter(
        "foreign_saving",
        "Sav0_RoW",
        "A region's deficit with the rest of the world, at its price; the overall deficit if they do not trade",
        over="regions",
        unit=REAL,
    )
    model.variable(
        "world_price",
        "PW",
        "Price of the rest of the world's goods",
        unit="price",
        valid=POSITIVE,
        where=lambda d: np.array(bool(d.outside)),
    )
    model.closure(
        "overall_balance",
        "Each region's overall trade balance stays, in place of its balance with the rest of the world",
        "fix overall_deficit",
        "free foreign_saving",
    )
    _flows(model)
    _balances(model)


def _flows(model: Model) -> None:
    @model.definition(unit=REAL, **FLOWS)
    def trade_volume(m: Scope, j: str, t: str, i: str) -> Expr:
        """A flow at base-year prices, before the tariff: exporter, sector, importer."""
        if j in m.outside:
            return m.outside_demand[i, t] / (1 + m.base.tariff[j, t, i])
        return m.firms.get((j, t, HIGH), 1) * (1 + m.base.output_tax[j, t]) * m.firm_exports[j, t, i]

    @model.definition(unit="money", **FLOWS)
    def trade(m: Scope, j: str, t: str, i: str) -> Expr:
        """A flow's value, before the tariff: exporter, sector, importer."""
        return (m.world_price if j in m.outside else m.taxed_price[j, t, HIGH]) * m.trade_volume[j, t, i]

    @model.definition("markets markets", unit="money", where=lambda d: d.trade_weight.any(axis=1))
    def bilateral_trade(m: Scope, j: str, i: str) -> Expr:
        """All that an exporter (first index) sells to an importer (second)."""
        return sum(m.trade[j, t, i] for t in m.sectors if (j, t, i) in m.trade)

    @model.definition("markets", unit="money")
    def exports(m: Scope, i: str) -> Expr:
        """Exports to all partners."""
        return sum(m.bilateral_trade[i, j] for j in m.markets)

    @model.definition("markets", unit="money")
    def imports(m: Scope, i: str) -> Expr:
        """Imports from all partners, before tariffs."""
        return sum(m.bilateral_trade[j, i] for j in m.markets)


def _balances(model: Model) -> None:
    @model.definition("regions markets", symbol="Sav", unit="money", where=_partners)
    def bilateral_deficit(m: Scope, i: str, j: str) -> Expr:
        """A region's imports from a partner less its exports there, which the partner lends it."""
        return m.bilateral_trade[j, i] - m.bilateral_trade[i, j]

    @model.definition(unit="price")
    def unit_of_account(m: Scope) -> Expr:
        """The price in which balances are fixed: the rest of the world's, or else the regions' mean wage."""
        return (
            m.world_price
            if m.outside
            else power_mean([(m.base.labour_force[i], m.average_wage[i]) for i in m.regions], 0)
        )

    @model.definition("regions", unit="money")
    def capital_inflow(m: Scope, i: str) -> Expr:
        """Saving from abroad: a fixed amount from the rest of the world, and whatever other regions lend."""
        fixed = m.unit_of_account * m.foreign_saving[i]
        if not any((i, j) in m.bilateral_deficit for j in m.outside):
            return fixed
        return fixed + sum(m.bilateral_deficit[i, j] for j in m.regions)

    @model.definition("regions", unit=REAL)
    def overall_deficit(m: Scope, i: str) -> Expr:
        """Imports less exports, in the unit of account."""
        return m.capital_inflow[i] / m.unit_of_account

    @model.equation("world_price")
    def outside_balance(m: Scope) -> Expr:
        """The rest of the world lends what it does not spend."""
        (outside,) = m.outside
        return m.exports[outside] == m.imports[outside] + sum(m.capital_inflow.values())

    @model.identity("regions")
    def balance_of_payments(m: Scope, i: str) -> Expr:
        """A region's budgets add up to its trade deficit."""
        return m.imports[i] == m.exports[i] + m.capital_inflow[i] if len(m.markets) > 1 else None

    @model.requirement(where=lambda d: np.array(not d.outside))
    def deficits_cancel(m: Scope) -> Expr:
        """With no rest of the world, the regions' deficits sum to zero."""
        return sum(m.foreign_saving.values()) + sum(m.labour_force.values()) == sum(m.labour_force.values())
