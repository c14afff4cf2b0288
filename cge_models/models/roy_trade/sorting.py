"""Workers choose a sector by its average wage, and a technology within it by their skill."""

from __future__ import annotations

from functools import partial

from pyomo.core import log

from cge_models.modelling import POSITIVE, REAL, Expr, Model, Scope
from cge_models.models.roy_trade.domains import SORTED, domain
from cge_models.models.roy_trade.firms import EMPLOYERS
from cge_models.models.skills import HIGH, LOW, LogNormal, Skills, Uniform, Workforce

STAFFED = domain("regions sectors", "efficiency_scale")


def workforce(m: Scope, i: str, s: str) -> Workforce:
    skills: Skills
    if m.skills == "uniform":
        skills = Uniform(m.lowest_skill[i, s], m.highest_skill[i, s])
    else:
        skills = LogNormal(m.median_skill[i, s], m.skill_dispersion[i, s])
    return Workforce(
        skills, m.unskilled_productivity[i, s], {LOW: m.low_tech_slope[i, s], HIGH: m.high_tech_slope[i, s]}
    )


def earnings(m: Scope, i: str, s: str, n: str, position: Expr) -> Expr:
    """What a worker would earn with a technology, before the sector's scale."""
    return m.wage[i, s, n] * workforce(m, i, s).productivity(n, position)


def declare(model: Model) -> None:
    parameter = partial(model.parameter, valid=POSITIVE)
    parameter("labour_force", "L", "A region's workers, valued at the base-year wage", over="regions", unit=REAL)
    parameter("efficiency_scale", "phi", "Scales workers' productivity in a sector", unit="index", paper=9, **STAFFED)
    parameter("technology_gap", "gap", "Roy: a_H / a_L", unit="ratio", valid="(1, inf)", **SORTED)
    model.variable(
        "average_wage",
        "W",
        "The wage to which every sector's average is tied",
        over="regions",
        unit="price",
        valid=POSITIVE,
    )
    model.variable("employment_share", "L_sh", "A sector's share of workers", unit="share", bounds=(0, None), **STAFFED)
    model.variable(
        "cutoff_position",
        "u_star",
        "The cutoff, from 0 at the lowest skill to 1 at the highest",
        unit="index",
        bounds=(0, 1),
        **SORTED,
    )
    _within_sectors(model)
    _across_sectors(model)


def _within_sectors(model: Model) -> None:
    @model.requirement(**SORTED)
    def skill_range(m: Scope, i: str, s: str) -> Expr:
        """z_max is at least z_min."""
        return m.highest_skill[i, s] >= m.lowest_skill[i, s] if m.skills == "uniform" else None

    @model.definition(symbol="a_H", unit="index", paper=8, **SORTED)
    def high_tech_slope(m: Scope, i: str, s: str) -> Expr:
        """Return to skill in high-tech firms."""
        return m.technology_gap[i, s] * m.low_tech_slope[i, s]

    @model.equation("cutoff_position", paper=10)
    def indifference(m: Scope, i: str, s: str) -> Expr:
        """The worker at the cutoff earns the same with either technology, unless all workers prefer one."""
        low, high = (earnings(m, i, s, n, m.cutoff_position[i, s]) for n in (LOW, HIGH))
        return log(high) >= log(low)

    @model.definition(symbol="z_star", unit="skill", **SORTED)
    def cutoff(m: Scope, i: str, s: str) -> Expr:
        """The skill above which workers join exporters."""
        return workforce(m, i, s).skills.skill(m.cutoff_position[i, s])

    @model.definition(unit="index", paper=9, **EMPLOYERS)
    def efficiency(m: Scope, i: str, s: str, n: str) -> Expr:
        """Efficiency units with a technology, for each worker in the sector."""
        sorts = (i, s) in m.cutoff_position
        return m.efficiency_scale[i, s] * (workforce(m, i, s).efficiency(n, m.cutoff_position[i, s]) if sorts else 1)

    @model.definition(symbol="L_sup", unit=REAL, paper=9, **EMPLOYERS)
    def labour_supply(m: Scope, i: str, s: str, n: str) -> Expr:
        """Efficiency units of labour with a technology."""
        return m.efficiency[i, s, n] * m.employment_share[i, s] * m.labour_force[i]


def _across_sectors(model: Model) -> None:
    @model.definition(unit="price", paper=11, **STAFFED)
    def sector_wage(m: Scope, i: str, s: str) -> Expr:
        """The average worker's earnings in a sector."""
        return sum(m.wage[i, s, n] * m.efficiency[i, s, n] for n in m.technologies)

    @model.equation("employment_share", paper=11)
    def sector_choice(m: Scope, i: str, s: str) -> Expr:
        """Sectors' average wages keep their ratios. A sector that cannot pay that has no workers."""
        return log(m.relative_wage[i, s] * m.average_wage[i]) >= log(m.sector_wage[i, s])

    @model.equation("average_wage", paper=11)
    def full_employment(m: Scope, i: str) -> Expr:
        """Every worker has a sector."""
        return sum(m.employment_share[i, s] for s in m.sectors) == 1

    @model.definition(unit="money", **STAFFED)
    def wage_bill(m: Scope, i: str, s: str) -> Expr:
        """Wages paid by a sector."""
        return sum(m.wage[i, s, n] * m.labour_supply[i, s, n] for n in m.technologies)
