"""A real business cycle model with a market sector (M) and home production (H)."""

from __future__ import annotations

from typing import Any

from pyomo.core import log

from cge_models.modelling import POSITIVE, Data, Expr, Model, Scope, bundled_data, log_power_mean
from cge_models.models.home_production import charts
from cge_models.models.home_production.start import start_at_steady_state

model = Model(
    "home-production",
    "A real business cycle model in which households also produce at home",
    numeraire=None,
    timing="forward",
    periods=200,
    data=bundled_data("home-production"),
    headline=("Y", "C_M", "C_H", "I", "K", "N_M", "N_H", "W", "r", "U"),
)

SHARE: dict[str, Any] = {"unit": "share", "valid": "(0, 1)"}
GOODS: dict[str, Any] = {"unit": "goods", "valid": POSITIVE}
TIME: dict[str, Any] = {"unit": "share of time", "valid": POSITIVE}
INDEX: dict[str, Any] = {"unit": "index", "valid": POSITIVE}

model.input("market_weight", "a", "Weight of market goods in consumption", **SHARE)
model.input("market_capital_share", "alpha", "Capital's share in market production", **SHARE)
model.input("consumption_weight", "b", "Weight of consumption against leisure", **SHARE)
model.input("discount_factor", "beta", "Discount factor", unit="factor", valid="(0, 1)")
model.input("depreciation", "delta", "Depreciation rate of capital", unit="rate", valid="[0, 1]")
model.input("ces_exponent", "e", "CES exponent in consumption; 0 is Cobb-Douglas", unit="exponent", valid="(-inf, 1)")
model.input("home_capital_share", "theta", "Capital's share in home production", **SHARE)
model.input("productivity", "Gamma", "Productivity in both sectors", **INDEX)
for sector, letter in (("home", "H"), ("market", "M")):
    model.input(f"{sector}_persistence", f"psi_{letter}", f"Persistence of {sector} technology", unit="factor")
    model.input(
        f"{sector}_shock_sd", f"sigma_{letter}", f"Standard deviation of epsilon_{letter}", unit="log", valid="[0, inf)"
    )
    model.parameter(f"{sector}_shock", f"epsilon_{letter}", f"Innovation to {sector} technology", unit="log", default=0)
    model.variable(f"{sector}_technology", f"Z_{letter}", f"Level of {sector} technology", **INDEX)
    model.variable(f"{sector}_capital", f"K_{letter}", f"End-of-period {sector} capital", **GOODS)
    model.variable(f"{sector}_hours", f"N_{letter}", f"Hours of {sector} work", **TIME)
model.input("shock_correlation", "rho", "Correlation of the two innovations", unit="correlation", valid="[-1, 1]")
model.variable("market_consumption", "C_M", "Consumption of market goods", **GOODS)
model.variable("lifetime_utility", "U", "Discounted utility from this period on", unit="utility")

model.calibration(start_at_steady_state)


@model.innovations("home_shock", "market_shock")
def covariance(d: Data) -> Any:
    both = d.shock_correlation * d.home_shock_sd * d.market_shock_sd
    return [[d.home_shock_sd**2, both], [both, d.market_shock_sd**2]]


@model.definition(symbol="r", unit="rate", valid=POSITIVE, paper="6.1")
def capital_rent(m: Scope) -> Expr:
    """Rent of market capital: its marginal product."""
    return m.market_capital_share * m.output / m.lag.market_capital


@model.definition(symbol="W", paper="6.2", **GOODS)
def wage(m: Scope) -> Expr:
    """Real wage: the marginal product of market work."""
    return (1 - m.market_capital_share) * m.output / m.market_hours


@model.definition(symbol="Y", paper="6.3", **GOODS)
def output(m: Scope) -> Expr:
    """Market output."""
    alpha = m.market_capital_share
    return m.productivity * m.market_technology * m.lag.market_capital**alpha * m.market_hours ** (1 - alpha)


@model.definition(symbol="C_H", paper="6.4", **GOODS)
def home_consumption(m: Scope) -> Expr:
    """Home output, all of which is consumed."""
    theta = m.home_capital_share
    return m.productivity * m.home_technology * m.lag.home_capital**theta * m.home_hours ** (1 - theta)


@model.equation("home_technology", paper="6.5")
def home_technology_process(m: Scope) -> Expr:
    """Home technology is autoregressive in logs."""
    return log(m.home_technology) == m.home_shock + m.home_persistence * log(m.lag.home_technology)


@model.equation("market_technology", paper="6.6")
def market_technology_process(m: Scope) -> Expr:
    """Market technology is autoregressive in logs."""
    return log(m.market_technology) == m.market_shock + m.market_persistence * log(m.lag.market_technology)


@model.definition(symbol="lambda_M", unit="utility", valid=POSITIVE, paper="1.9")
def market_marginal_utility(m: Scope) -> Expr:
    """Marginal utility of market goods."""
    return _marginal_utility(m, m.market_weight, m.market_consumption)


@model.definition(symbol="lambda_H", unit="utility", valid=POSITIVE, paper="1.9")
def home_marginal_utility(m: Scope) -> Expr:
    """Marginal utility of home goods."""
    return _marginal_utility(m, 1 - m.market_weight, m.home_consumption)


def _marginal_utility(m: Scope, weight: Expr, consumption: Expr) -> Expr:
    a, e = m.market_weight, m.ces_exponent
    bundle = a * m.market_consumption**e + (1 - a) * m.home_consumption**e
    return m.consumption_weight * weight * consumption ** (e - 1) / bundle


@model.equation("market_capital", paper="6.7")
def market_euler(m: Scope) -> Expr:
    """A good invested in the market is worth as much as one consumed."""
    then = m.lead
    payoff = then.market_marginal_utility * (then.capital_rent + 1 - then.depreciation)
    return m.market_marginal_utility == m.discount_factor * payoff


@model.equation("home_capital", paper="6.8")
def home_euler(m: Scope) -> Expr:
    """A good invested at home is worth as much as one consumed."""
    then = m.lead
    product = then.home_capital_share * then.home_consumption / m.home_capital
    payoff = then.market_marginal_utility * (1 - then.depreciation) + then.home_marginal_utility * product
    return m.market_marginal_utility == m.discount_factor * payoff


@model.equation("market_hours", paper="6.9")
def market_labour_supply(m: Scope) -> Expr:
    """An hour of market work is worth an hour of leisure."""
    return (1 - m.consumption_weight) / (1 - m.hours) == m.market_marginal_utility * m.wage


@model.equation("home_hours", paper="6.10")
def home_labour_supply(m: Scope) -> Expr:
    """An hour of home work is worth an hour of leisure."""
    product = (1 - m.home_capital_share) * m.home_consumption / m.home_hours
    return (1 - m.consumption_weight) / (1 - m.hours) == m.home_marginal_utility * product


@model.definition(symbol="I", unit="goods", paper="6.11")
def investment(m: Scope) -> Expr:
    """Investment in both sectors."""
    return m.home_investment + m.market_investment


@model.definition(symbol="K", paper="6.12", **GOODS)
def capital(m: Scope) -> Expr:
    """End-of-period capital in both sectors."""
    return m.home_capital + m.market_capital


@model.definition(symbol="N", unit="share of time", valid="(0, 1)", paper="6.13")
def hours(m: Scope) -> Expr:
    """Hours of work in both sectors."""
    return m.home_hours + m.market_hours


@model.definition(symbol="I_H", unit="goods", paper="6.14")
def home_investment(m: Scope) -> Expr:
    """Investment in home capital, negative when capital moves to the market."""
    return m.home_capital - (1 - m.depreciation) * m.lag.home_capital


@model.definition(symbol="I_M", unit="goods", paper="6.15")
def market_investment(m: Scope) -> Expr:
    """Investment in market capital, negative when capital moves to the home."""
    return m.market_capital - (1 - m.depreciation) * m.lag.market_capital


@model.equation("lifetime_utility", paper="6.16")
def utility_recursion(m: Scope) -> Expr:
    """Utility from leisure and consumption now, and discounted utility from the next period on."""
    a, b = m.market_weight, m.consumption_weight
    consumption = log_power_mean([(a, m.market_consumption), (1 - a, m.home_consumption)], m.ces_exponent)
    now = (1 - b) * log(1 - m.hours) + b * consumption
    return m.lifetime_utility == now + m.discount_factor * m.lead.lifetime_utility


@model.equation("market_consumption", paper="6.17")
def market_clearance(m: Scope) -> Expr:
    """Market output is consumed or invested."""
    return m.output == m.market_consumption + m.investment


charts.declare(model)
