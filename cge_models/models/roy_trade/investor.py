"""The appendix's investor."""

from __future__ import annotations

from cge_models.modelling import REAL, Expr, Model, Scope
from cge_models.models.roy_trade.spending import declare_basket


def declare(model: Model) -> None:
    declare_basket(model, "investment", "investment", "I", "Inv")
    model.parameter(
        "stock_release",
        "stock_release",
        "A fixed sale from stocks, where they fall by more than is invested in a good",
        over="regions sectors",
        where="stock_release",
        unit=REAL,
        valid="[0, inf)",
    )

    @model.definition("regions", unit="money")
    def other_saving(m: Scope, i: str) -> Expr:
        """Funds besides the household's: government saving, the inflow from abroad and sales from stocks."""
        stocks = sum(m.composite_price[i, t] * m.stock_release[i, t] for t in m.sectors)
        return m.government_saving[i] + m.capital_inflow[i] + stocks

    @model.equation("investment_spending")
    def investor_budget(m: Scope, i: str) -> Expr:
        """All saving is invested."""
        return m.investment_spending[i] == m.household_saving[i] + m.other_saving[i]
