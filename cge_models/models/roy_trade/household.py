"""The appendix's household."""

from __future__ import annotations

from cge_models.modelling import Expr, Model, Scope
from cge_models.models.roy_trade.spending import declare_basket


def declare(model: Model) -> None:
    declare_basket(model, "household", "consumption", "C", "Con")
    model.parameter(
        "saving_rate",
        "mu_H",
        "Share of disposable income that the household saves",
        over="regions",
        where=lambda d: d.investment_weight.any(axis=1),
        unit="share",
        valid="(-inf, 1)",
    )

    @model.definition("regions", symbol="Inc_H", unit="money")
    def household_income(m: Scope, i: str) -> Expr:
        """Wages and the rents of other factors."""
        rents = sum(m.factor_price[i, f] * m.factor_supply[i, f] for f in m.factors)
        # By equation 11 this is the sum of w L_sup. Paying the whole labour force lets Walras' law imply full
        # employment, so a wage can be the numeraire.
        employed = sum(m.employment_share[i, s] for s in m.sectors)
        relative = sum(m.relative_wage[i, s] * m.employment_share[i, s] for s in m.sectors) / employed
        return m.average_wage[i] * relative * m.labour_force[i] + rents

    @model.definition("regions", unit="money")
    def disposable_income(m: Scope, i: str) -> Expr:
        """Income after tax and lump-sum transfers."""
        return (1 - m.income_tax[i]) * m.household_income[i] + m.lump_sum[i]

    @model.definition("regions", symbol="Sav_H", unit="money")
    def household_saving(m: Scope, i: str) -> Expr:
        """The household's saving. Where nothing is invested, it offsets all other saving."""
        return m.saving_rate[i] * m.disposable_income[i] if i in m.saving_rate else -m.other_saving[i]

    @model.equation("household_spending")
    def household_budget(m: Scope, i: str) -> Expr:
        """The household spends what it does not save."""
        return m.household_spending[i] == m.disposable_income[i] - m.household_saving[i]
