"""Formal education and skills (section 2.3)."""

from __future__ import annotations

from cge_models.modelling import POSITIVE, Expr, Scope
from lsam.indexes import ASPECT, indicator
from lsam.notation import (
    NOT_NEGATIVE,
    REAL_MILLIONS,
    SHARE,
    TIME,
    decline,
    derived,
    elasticity,
    given,
    model,
    relative,
    stock,
    trend,
)

stock("education", "K_ESF", "Formal education", "points", table="households")
stock("skills", "K_ESS", "Skills learnt at work", "points", table="households")
given("households", "initial_study_time", "T_ES_0", "Time spent on formal education in the base year", TIME, SHARE)
decline("education", "delta_ESF", "Rate at which formal education is forgotten", "(0, 1)")
decline("skills", "delta_ESS", "Rate at which skills are forgotten", "(0, 1)")
trend("education")
trend("skills")
elasticity("learning_from_education", "eta_ESF", "Response of what teaching achieves to the education already held")
elasticity("study_time_from_health", "eta_HS_ES", "Fall in the time that study takes as health rises")
derived(
    "teaching_efficiency", "A_ESF", "Education gained from a dollar of teaching", "points per $", POSITIVE, "households"
)
derived(
    "training_efficiency",
    "A_ESS",
    "Skills gained from the training of a whole type",
    "points per $m",
    POSITIVE,
    "households",
)
derived(
    "study_time_needed",
    "A_ES_T",
    "Time that a point of education takes",
    "time share per point",
    NOT_NEGATIVE,
    "households",
)


@model.definition("households processes goods", symbol="L_ESS", unit=REAL_MILLIONS, paper=203)
def training(m: Scope, h: str, e: str, q: str) -> Expr:
    """Effective labour that firms put into training."""
    return m.training_share[h, e, q] * m.labour_hired[h, e, q]


@model.definition("households", symbol="I_ESS", unit="points", valid=NOT_NEGATIVE, shockable=True, paper=228)
def skills_investment(m: Scope, h: str) -> Expr:
    """Skills learnt in the year."""
    return m.training_efficiency[h] * sum(m.training[h, e, q] for e in m.processes for q in m.goods)


@model.definition("households", symbol="I_ESF", unit="points", valid=NOT_NEGATIVE, shockable=True, paper=229)
def education_investment(m: Scope, h: str) -> Expr:
    """Formal education gained in the year."""
    aptitude = relative(m, "education", h) ** m.learning_from_education[h]
    return m.teaching_efficiency[h] * aptitude * m.service_supply["education", h]


@model.definition("households", symbol="T_ES_adj", unit=TIME, paper=230)
def adjusted_study_time(m: Scope, h: str) -> Expr:
    """Time that study would take at base-year health."""
    return m.study_time_needed[h] * m.education_investment[h]


@model.definition("households", symbol="T_ES", unit=TIME, paper=231)
def study_time(m: Scope, h: str) -> Expr:
    """Time spent on formal education."""
    return relative(m, "health", h) ** -m.study_time_from_health[h] * m.adjusted_study_time[h]


indicator("education")
indicator("skills")


@model.definition(symbol="W_ES", paper=255, **ASPECT)
def education_aspect(m: Scope, g: str) -> Expr:
    """The education aspect of wellbeing."""
    return (m.education_index[g] + m.skills_index[g]) / 2
