"""The Cobb-Douglas basket that the household, the government and the investor each buy."""

from __future__ import annotations

from pyomo.core import exp

from cge_models.modelling import POSITIVE, REAL, Data, Expr, Model, Scope, log_power_mean
from cge_models.models.roy_trade.domains import domain


def declare_basket(model: Model, buyer: str, basket: str, letter: str, total: str) -> None:
    """Declare the buyer's spending, weights, price index, purchases and real total, with the paper's symbols."""
    weight, spending, price = f"{basket}_weight", f"{buyer}_spending", f"{basket}_price"

    def buys(d: Data) -> Expr:
        return getattr(d, weight).any(axis=1)

    def weights(m: Scope, i: str) -> list[tuple[Expr, str]]:
        return [(getattr(m, weight)[i, t], t) for t in m.sectors if (i, t) in getattr(m, weight)]

    def price_index(m: Scope, i: str) -> Expr:
        return exp(log_power_mean([(share, m.composite_price[i, t]) for share, t in weights(m, i)], 0))

    def purchases(m: Scope, i: str, t: str) -> Expr:
        share = getattr(m, weight)[i, t] / sum(share for share, _ in weights(m, i))
        return share * getattr(m, spending)[i] / m.composite_price[i, t]

    def volume(m: Scope, i: str) -> Expr:
        return getattr(m, spending)[i] / getattr(m, price)[i]

    goods, regions = domain("regions sectors", weight), domain("regions", buys)
    model.parameter(
        weight, f"alpha_{letter}", f"Weight of a good in {buyer} spending", unit=REAL, valid=POSITIVE, **goods
    )
    model.variable(spending, spending, f"{buyer.capitalize()} spending", unit="money", valid="[0, inf)", **regions)
    for rule, name, description, symbol, unit, where in (
        (price_index, price, f"Price index of {buyer} spending", f"P_{total}", "price", regions),
        (purchases, f"{basket}_demand", f"A good bought with {buyer} spending", letter, REAL, goods),
        (volume, f"real_{basket}", f"Real {buyer} spending", total, REAL, regions),
    ):
        rule.__name__, rule.__doc__ = name, description
        model.definition(symbol=symbol, unit=unit, **where)(rule)
