"""Taxes, spending, infrastructure, debt and transfers (section 3.4)."""

from __future__ import annotations

from cge_models.modelling import POSITIVE, Expr, Scope, if_else
from lsam.notation import (
    DOLLARS,
    MILLIONS,
    NOT_NEGATIVE,
    REAL_DOLLARS,
    REAL_MILLIONS,
    SHARE,
    derived,
    elasticity,
    given,
    model,
    relative,
    stock,
)

TARGETED = "services households"

given("households", "income_tax_rate", "tau_Y", "Average tax on gross income", "rate", "(-1, 1)")
given("households", "initial_benefits", "benefits_0", "Base-year benefits and pensions received", DOLLARS, NOT_NEGATIVE)
given(
    "households",
    "transfer_weight",
    "gamma_tau",
    "A household's part in the transfer that balances the budget; only ratios between types matter",
    "weight",
    NOT_NEGATIVE,
)
given(
    "households",
    "initial_service_spending",
    "S_G_k_0",
    "Base-year government spending on a service for one household",
    DOLLARS,
    NOT_NEGATIVE,
    "services",
)
given(
    "government",
    "consumption_tax_rate",
    "tau_C",
    "Tax on a good that households buy",
    "rate",
    "(-1, inf)",
    "final_goods",
)
given("government", "pollution_tax", "P_Psi", "Tax on emissions", "$ a tonne", NOT_NEGATIVE)
given(
    "government",
    "unemployment_benefit",
    "Gamma_J",
    "Benefit for a household whose adults are all unemployed",
    DOLLARS,
    NOT_NEGATIVE,
)
given(
    "government",
    "other_benefit",
    "Gamma_NW",
    "Standard benefit for a household whose adults are all outside the workforce",
    DOLLARS,
    POSITIVE,
)
given(
    "government",
    "programme_spending",
    "S_G_a",
    "Spending on a nationwide programme",
    MILLIONS,
    NOT_NEGATIVE,
    "programmes",
    paper=153,
)
given(
    "government",
    "programme_efficiency",
    "A_G_a",
    "What a dollar for a programme buys at base-year civic engagement",
    "ratio",
    POSITIVE,
    "programmes",
    default=1,
)
given(
    "government",
    "service_efficiency",
    "A_G_k",
    "What a dollar for a service buys at base-year civic engagement",
    "ratio",
    POSITIVE,
    TARGETED,
    default=1,
)
given("government", "initial_debt", "D_G_0", "Government debt in the base year", MILLIONS, NOT_NEGATIVE)
stock("infrastructure", "K_G", "Government's physical capital", MILLIONS, table="government", paper=244)
given("government", "infrastructure_decline", "delta_G", "Depreciation of infrastructure", "a year", "[0, 1)")
given(
    "government",
    "infrastructure_share",
    "alpha_C_G",
    "A good's share of investment in infrastructure",
    "share",
    SHARE,
    "final_goods",
)
elasticity(
    "programme_from_engagement", "eta_CG_a", "Response of a programme's efficiency to civic engagement", "programmes"
)
elasticity("service_from_engagement", "eta_CG_k", "Response of a service's efficiency to civic engagement", TARGETED)

derived(
    "service_spending",
    "S_G_k",
    "Spending on a service for all households of a type",
    MILLIONS,
    NOT_NEGATIVE,
    TARGETED,
    paper=153,
)
derived(
    "benefit_coverage",
    "gamma_NW",
    "Benefits of those outside the workforce, over the standard benefit",
    "ratio",
    NOT_NEGATIVE,
    "households",
)
derived("debt_ratio", "kappa", "Debt that government aims for, as a share of GDP", "ratio", NOT_NEGATIVE)
model.stock("debt", "D_G", "Government debt", unit=MILLIONS, valid=NOT_NEGATIVE)


@model.requirement()
def infrastructure_shares_add_up(m: Scope) -> Expr:
    """The values of infrastructure_share sum to 1."""
    return sum(m.infrastructure_share[k] for k in m.final_goods) == 1


@model.requirement()
def someone_balances_the_budget(m: Scope) -> Expr:
    """At least one household type has a transfer_weight."""
    return sum(m.transfer_weight[h] for h in m.households) >= 1e-9


@model.definition(symbol="S_G", unit=MILLIONS, paper=159)
def government_spending(m: Scope) -> Expr:
    """Spending on all programmes and services."""
    services = sum(m.service_spending[k, h] for k in m.services for h in m.households)
    return sum(m.programme_spending[a] for a in m.programmes) + services


@model.definition(symbol="I_G", unit=MILLIONS, shockable=True, paper=167)
def infrastructure_investment(m: Scope) -> Expr:
    """Investment that makes up for depreciation and keeps pace with population."""
    return (m.infrastructure_decline + m.population_growth) * m.infrastructure


@model.definition("programmes", symbol="S_G_a_adj", unit=MILLIONS, paper=168)
def effective_programme(m: Scope, a: str) -> Expr:
    """Spending on a programme, adjusted for civic engagement."""
    engagement = relative(m, "mean_civic_engagement") ** m.programme_from_engagement[a]
    return m.programme_efficiency[a] * engagement * m.programme_spending[a]


@model.definition(TARGETED, symbol="S_G_k_adj", unit=MILLIONS, paper=169)
def effective_service(m: Scope, k: str, h: str) -> Expr:
    """Spending on a service for a household type, adjusted for its civic engagement."""
    engagement = relative(m, "civic_engagement", h) ** m.service_from_engagement[k, h]
    return m.service_efficiency[k, h] * engagement * m.service_spending[k, h]


@model.definition("final_goods", symbol="S_G_adj", unit=MILLIONS, paper=170)
def effective_spending(m: Scope, k: str) -> Expr:
    """Adjusted spending on a good."""
    if k in m.services:
        return sum(m.effective_service[k, h] for h in m.households)
    return sum(m.effective_programme[a] for a in (("clean_up", "conservation", "other") if k == "other" else (k,)))


@model.definition("final_goods", symbol="C_G", unit=REAL_MILLIONS, valid=NOT_NEGATIVE, paper=183)
def government_consumption(m: Scope, k: str) -> Expr:
    """Goods that government buys, for programmes, services and infrastructure."""
    return (m.effective_spending[k] + m.infrastructure_share[k] * m.infrastructure_investment) / m.consumer_price[k]


@model.definition(TARGETED, unit=REAL_DOLLARS, paper=224)
def public_service(m: Scope, k: str, h: str) -> Expr:
    """A service that a household gets from government; shared by population if nothing is spent on it."""
    total = m.effective_spending[k]
    share = if_else(total > 0, m.effective_service[k, h] / if_else(total > 0, total, 1), m.population_share[h])
    return m.government_consumption[k] / m.population[h] * share


@model.definition(TARGETED, symbol="Q_k", unit=REAL_DOLLARS, paper=224)
def service_supply(m: Scope, k: str, h: str) -> Expr:
    """A service that a household gets from home, the market and government."""
    return m.home_consumption[h, k] + m.consumption[h, k] + m.public_service[k, h]


@model.definition("households", unit=DOLLARS, paper=(166, 218))
def benefits(m: Scope, h: str) -> Expr:
    """Benefits and pensions that a household receives."""
    return m.unemployment_benefit * m.unemployment[h] + m.benefit_coverage[h] * m.other_benefit * m.outside_workforce[h]


@model.definition(symbol="Gamma_G", unit=MILLIONS, paper=166)
def welfare_spending(m: Scope) -> Expr:
    """All benefits and pensions."""
    return sum(m.population[h] * m.benefits[h] for h in m.households)


@model.motion("debt", paper=214)
def next_debt(m: Scope) -> Expr:
    """Government debt a year later."""
    return m.debt_ratio * m.gdp


@model.definition(symbol="Y_G", unit=MILLIONS, paper=215)
def government_revenue(m: Scope) -> Expr:
    """Taxes on income, consumption and pollution, and scarcity rents."""
    return (
        sum(m.income_tax_rate[h] * m.population[h] * m.gross_income[h] for h in m.households)
        + m.total_population
        * sum(m.consumption_tax_rate[k] * m.consumer_price[k] * m.mean_consumption[k] for k in m.final_goods)
        + m.pollution_tax * m.total_emissions
        + sum(m.scarcity_rent[j] * m.output[j] for j in m.resources)
    )


@model.definition(symbol="E_G", unit=MILLIONS, paper=216)
def government_budget(m: Scope) -> Expr:
    """Revenue and new borrowing."""
    return m.government_revenue + (m.next_debt - m.debt)


@model.definition(symbol="Gamma_tau", unit=MILLIONS, paper=217)
def residual_transfer(m: Scope) -> Expr:
    """What is left of the budget goes to households. If negative, they pay it."""
    committed = m.government_spending + m.infrastructure_investment + m.capital_cost * m.debt + m.welfare_spending
    return m.government_budget - committed


@model.definition(unit="weight")
def total_transfer_weight(m: Scope) -> Expr:
    """The transfer weights of all households, by which they are rescaled as migration shifts the types."""
    return sum(m.population[h] * m.transfer_weight[h] for h in m.households)


@model.definition("households", unit=DOLLARS, paper=218)
def transfer_received(m: Scope, h: str) -> Expr:
    """A household's part of the residual transfer."""
    return m.transfer_weight[h] / m.total_transfer_weight * m.residual_transfer
