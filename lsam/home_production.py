"""Unpaid work, for the household itself and for others (section 3.3)."""

from __future__ import annotations

from typing import Any

from cge_models.modelling import POSITIVE, Expr, Scope
from lsam.notation import NOT_NEGATIVE, REAL_DOLLARS, SHARE, TIME, derived, elasticity, given, model, relative

PAIRS = "households households final_goods"
# Only pairs with base-year time exist, or a hundred types would have 70,000.
WORKED: dict[str, Any] = {"over": PAIRS, "where": "home_time"}

given(
    "households",
    "initial_home_time",
    "T_Q_0",
    "Unpaid work for households of the same type",
    TIME,
    SHARE,
    "final_goods",
)
given(
    "households", "volunteering_share", "gamma_TQ", "Share of that work which is for other households", "share", SHARE
)
given(
    "parameters",
    "initial_help_time",
    "T_Q_help_0",
    "Unpaid work by one type (first index) for another (second)",
    TIME,
    SHARE,
    PAIRS,
    default=0,
)
given(
    "parameters",
    "home_hour_value",
    "home_hour_value",
    "What a whole household produces in an hour of unpaid work",
    "$ an hour",
    POSITIVE,
    "households final_goods",
)
given(
    "effects",
    "home_output_from_time",
    "eta_Q_T",
    "Response of home production to the time put in",
    "elasticity",
    POSITIVE,
    "households final_goods",
)
for name, code in (("health", "HS"), ("education", "ESF"), ("skills", "ESS")):
    elasticity(
        f"home_time_from_{name}",
        f"eta_TQ_{code}",
        f"Response of the efficiency of unpaid work to {name}",
        "households final_goods",
    )
derived(
    "home_time", "T_Q", "Unpaid work by one type (first index) for another (second)", TIME, SHARE, paper=153, **WORKED
)
derived(
    "home_productivity",
    "A_h",
    "Skill at producing a good at home",
    REAL_DOLLARS,
    NOT_NEGATIVE,
    "households final_goods",
)


@model.definition("households", unit=TIME)
def unpaid_time(m: Scope, h: str) -> Expr:
    """All of a household's unpaid work."""
    return sum(m.home_time[h, receiver, k] for receiver in m.households for k in m.final_goods)


@model.definition("households", symbol="T_Q_h", unit=TIME, paper=154)
def volunteering(m: Scope, h: str) -> Expr:
    """Unpaid work for other households."""
    within = sum(m.home_time[h, h, k] for k in m.final_goods)
    across = sum(m.home_time[h, other, k] for other in m.households if other != h for k in m.final_goods)
    return m.volunteering_share[h] * within + across


@model.definition(symbol="T_Q_adj", unit=TIME, paper=171, **WORKED)
def adjusted_home_time(m: Scope, h: str, receiver: str, k: str) -> Expr:
    """Unpaid work, adjusted for the worker's health, education and skills."""
    return (
        relative(m, "health", h) ** m.home_time_from_health[h, k]
        * relative(m, "education", h) ** m.home_time_from_education[h, k]
        * relative(m, "skills", h) ** m.home_time_from_skills[h, k]
        * m.home_time[h, receiver, k]
    )


@model.definition(symbol="Q_home", unit=REAL_DOLLARS, paper=172, **WORKED)
def home_output(m: Scope, h: str, receiver: str, k: str) -> Expr:
    """What one type (first index) produces at home for another (second)."""
    return m.home_productivity[h, k] * m.adjusted_home_time[h, receiver, k] ** m.home_output_from_time[h, k]


@model.definition("households final_goods", unit=REAL_DOLLARS)
def home_consumption(m: Scope, h: str, k: str) -> Expr:
    """Home production that a household receives."""
    return sum(m.home_output[giver, h, k] for giver in m.households)
