"""Work-life balance (section 2.11)."""

from __future__ import annotations

from cge_models.modelling import POSITIVE, Expr, Scope
from lsam.indexes import ASPECT, indicator
from lsam.notation import TIME, derived, elasticity, model

elasticity("leisure_from_health", "eta_WL_HS", "Response of the worth of leisure to health")
elasticity("leisure_from_connection", "eta_WL_SC", "Response of the worth of leisure to social connection")
derived(
    "leisure_quality",
    "A_HS_WL",
    "Worth of leisure at society's base-year health and social connection",
    "index",
    POSITIVE,
    default=1,
)


@model.definition("households", symbol="T_WL", unit=TIME, valid="(0, 1]", paper=232)
def leisure(m: Scope, h: str) -> Expr:
    """Time left for leisure and personal care."""
    return 1 - m.work_time[h] - m.unpaid_time[h] - m.study_time[h] - m.travel_time[h]


@model.definition("households", symbol="T_WL_adj", unit=TIME, paper=233)
def adjusted_leisure(m: Scope, h: str) -> Expr:
    """Leisure, adjusted for health and social connection."""
    return (
        m.leisure_quality
        * (m.health[h] / m.base.mean_health) ** m.leisure_from_health[h]
        * (m.social_connection[h] / m.base.mean_social_connection) ** m.leisure_from_connection[h]
        * m.leisure[h]
    )


indicator("adjusted_leisure")


@model.definition(symbol="W_WL", paper=263, **ASPECT)
def work_life_aspect(m: Scope, g: str) -> Expr:
    """The work-life balance aspect of wellbeing."""
    return m.adjusted_leisure_index[g]
