"""Demand, prices and free entry, which the four structures share. The other country mirrors this one."""

from __future__ import annotations

from functools import partial

from pyomo.core import log

from cge_models.modelling import POSITIVE, REAL, Expr, Model, Scope, ces_price
from cge_models.models.roy_two_country.inputs import in_use, with_entry
from cge_models.models.skills import HIGH, LOW


def declare(model: Model) -> None:
    parameter = partial(model.parameter, valid=POSITIVE)
    parameter("import_weight", "theta", "Preference weight on imports", unit="ratio")
    parameter("labour_scale", "L", "Size of the labour force", unit=REAL)
    parameter(
        "fixed_cost", "f", "Labour that it takes to enter", over="technologies", where=with_entry, unit=REAL, paper=6
    )
    price = partial(model.variable, unit="price", valid=POSITIVE)
    price("wage", "w", "Wage of an efficiency unit of labour", over="technologies", where=in_use)
    price("price_index", "P_C", "Consumer price index")
    model.variable("utility", "U", "Utility: real consumption", unit="utility", valid=POSITIVE)
    model.variable(
        "entrants", "M", "Firms that pay to enter", over="technologies", where=with_entry, unit="mass", bounds=(0, None)
    )
    _demand(model)
    _firms(model)
    _measures(model)


def _elasticity(m: Scope) -> Expr:
    return m.armington_elasticity if m.structure == "armington" else m.variety_elasticity


def _mass(m: Scope, n: str) -> Expr:
    return 1 if m.structure == "armington" else m.entrants[n]


def _demand(model: Model) -> None:
    def demand(m: Scope, price: Expr) -> Expr:
        weight = 1 / (1 + m.import_weight) if m.structure == "armington" else 1
        return weight * (m.price_index / price) ** _elasticity(m) * m.utility

    @model.definition("technologies", symbol="x_d", unit="quantity", where=in_use, paper=1)
    def home_demand(m: Scope, n: str) -> Expr:
        """Home sales of one variety; under Melitz, of the most productive firm's."""
        return demand(m, m.price[n])

    @model.definition(symbol="x_e", unit="quantity", paper=1)
    def export_demand(m: Scope) -> Expr:
        """Foreign sales of one exported variety; under Melitz, of the most productive firm's."""
        return m.import_weight * demand(m, (1 + m.tariff) * m.price[HIGH])

    @model.equation("price_index", paper=5)
    def cost_of_living(m: Scope) -> Expr:
        """The price index covers home varieties and imports."""
        terms = [(_mass(m, n) * m.home_presence[n], m.price[n]) for n in m.price]
        terms.append((m.import_weight * _mass(m, HIGH) * m.export_presence, (1 + m.tariff) * m.price[HIGH]))
        if m.structure == "armington":
            return m.price_index == ces_price(terms, m.armington_elasticity)
        power = 1 - m.variety_elasticity
        return log(m.price_index) == log(sum(mass * price**power for mass, price in terms)) / power

    @model.equation("utility")
    def budget(m: Scope) -> Expr:
        """The household spends its wages and the tariff revenue."""
        return m.price_index * m.utility == m.wage_bill + m.tariff_revenue


def _firms(model: Model) -> None:
    @model.definition("technologies", symbol="p", unit="price", where=in_use, paper=4)
    def price(m: Scope, n: str) -> Expr:
        """Producer price; under Melitz, of the most productive firm."""
        if m.structure == "armington":
            return m.wage[n]
        return m.variety_elasticity / (m.variety_elasticity - 1) * m.wage[n]

    @model.definition("technologies", symbol="x", unit="quantity", where=in_use)
    def variable_labour(m: Scope, n: str) -> Expr:
        """Labour that an entrant uses in production, on average."""
        return m.home_presence[n] * m.home_demand[n] + (m.export_presence * m.export_demand if n == HIGH else 0)

    @model.equation("entrants", paper=6)
    def free_entry(m: Scope, n: str) -> Expr:
        """Mark-ups just cover fixed costs, or no firm enters."""
        return log(m.wage[n] * m.fixed_labour[n]) >= log(m.price[n] * m.variable_labour[n] / m.variety_elasticity)

    @model.equation("wage")
    def labour_market(m: Scope, n: str) -> Expr:
        """Firms employ all the labour that chooses their technology."""
        return m.labour_supply[n] == _mass(m, n) * (m.variable_labour[n] + m.fixed_labour[n])


def _measures(model: Model) -> None:
    @model.definition(unit="money")
    def wage_bill(m: Scope) -> Expr:
        """Wages paid, which are the value of output."""
        return sum(m.wage[n] * m.labour_supply[n] for n in m.wage)

    @model.definition(symbol="E", unit="money")
    def exports(m: Scope) -> Expr:
        """Exports before the tariff, which equal imports."""
        return m.price[HIGH] * _mass(m, HIGH) * m.export_presence * m.export_demand

    @model.definition(unit="money")
    def tariff_revenue(m: Scope) -> Expr:
        """Tariffs collected, and returned to the household."""
        return m.tariff * m.exports

    @model.definition("technologies", symbol="N", unit="mass")
    def firms(m: Scope, n: str) -> Expr:
        """Firms that sell at home only (L) and that export (H). They sum to 1 in the base year."""
        if m.structure == "melitz":
            return m.entrants[HIGH] * (m.survival - m.exporting if n == LOW else m.exporting)
        return _mass(m, n) if n in m.wage else 0

    @model.definition("technologies", unit="index", where=in_use)
    def real_wage(m: Scope, n: str) -> Expr:
        """What the wage of an efficiency unit buys."""
        return m.wage[n] / m.price_index

    @model.definition(symbol="EV", unit=REAL)
    def equivalent_variation(m: Scope) -> Expr:
        """The gain in utility, at the baseline's prices."""
        return m.base.price_index * (m.utility - m.base.utility)
