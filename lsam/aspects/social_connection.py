"""Social connection (section 2.9)."""

from __future__ import annotations

from cge_models.modelling import Expr, Scope
from lsam.indexes import ASPECT, indicator
from lsam.notation import change, decline, effect, model, stock

stock("social_connection", "K_SC", "Social connection", "points", table="households")
decline("social_connection", "delta_SC", "Natural decline of social connection; nothing makes up for it")
effect(
    "connection_from_leisure", "xi_SC_WL", "Social connection gained as adjusted leisure rises", "points per time share"
)
effect(
    "connection_from_volunteering",
    "xi_SC_TQ",
    "Social connection gained as volunteering rises",
    "points per time share",
)
effect("connection_from_employment", "xi_SC_J", "Social connection gained as employment rises", "points per share")
effect(
    "connection_from_education", "xi_SC_ESF", "Social connection gained as formal education rises", "points per point"
)
effect("connection_from_safety", "xi_SC_PS", "Social connection gained as safety rises", "points per point")
effect("connection_from_health", "xi_SC_HS", "Social connection gained as health rises", "points per point")
effect(
    "connection_from_engagement", "xi_SC_CG", "Social connection gained as civic engagement rises", "points per point"
)
effect(
    "connection_from_population",
    "xi_SC_N",
    "Social connection lost as a type grows, as a share of its base-year size",
    "points per share",
)
effect(
    "connection_from_immigration",
    "xi_SC_NM",
    "Social connection lost each year to arrivals, as a share of the type's base-year size",
    "points per share",
)
effect(
    "connection_from_inequality",
    "xi_SC_Upsilon",
    "Social connection lost as the Atkinson index of wealth rises",
    "points per unit",
)


@model.definition("households", symbol="I_SC", unit="points", shockable=True, paper=239)
def social_connection_investment(m: Scope, h: str) -> Expr:
    """The year's gain in social connection."""
    return (
        m.connection_from_leisure[h] * change(m, "adjusted_leisure", h)
        + m.connection_from_volunteering[h] * change(m, "volunteering", h)
        + m.connection_from_employment[h] * change(m, "employment", h)
        + m.connection_from_education[h] * change(m, "education", h)
        + m.connection_from_safety[h] * change(m, "safety", h)
        + m.connection_from_health[h] * change(m, "health", h)
        + m.connection_from_engagement[h] * change(m, "civic_engagement", h)
        - m.connection_from_population[h] * change(m, "population", h) / m.base.population[h]
        - m.connection_from_immigration[h] * m.immigration[h] / m.base.population[h]
        - m.connection_from_inequality[h] * change(m, "wealth_inequality")
    )


indicator("social_connection", paper=164)


@model.definition(symbol="W_SC", paper=261, **ASPECT)
def social_connection_aspect(m: Scope, g: str) -> Expr:
    """The social connection aspect of wellbeing."""
    return m.social_connection_index[g]
