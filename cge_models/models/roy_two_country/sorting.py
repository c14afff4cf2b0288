"""Roy assignment: workers sort between the two technologies by skill."""

from __future__ import annotations

from cge_models.modelling import REAL, Data, Expr, Model, Scope, if_else
from cge_models.models.roy_two_country.inputs import in_use, roy
from cge_models.models.skills import HIGH, LOW, Uniform, Workforce


def workforce(m: Scope | Data) -> Workforce:
    slopes = {LOW: m.low_tech_slope, HIGH: m.high_tech_slope}
    return Workforce(Uniform(m.lowest_skill, m.highest_skill), m.unskilled_productivity, slopes)


def declare(model: Model) -> None:
    model.variable("low_tech_share", "G_star", "Roy: share of workers below the cutoff", unit="share", where=roy)

    @model.requirement(where=roy, paper=2)
    def comparative_advantage(m: Scope) -> Expr:
        """Skill pays more in high-tech firms: a_H is at least a_L."""
        return m.high_tech_slope >= m.low_tech_slope

    @model.requirement(where=roy)
    def skill_range(m: Scope) -> Expr:
        """z_max is at least z_min."""
        return m.highest_skill >= m.lowest_skill

    @model.equation("low_tech_share", paper=3)
    def indifference(m: Scope) -> Expr:
        """The worker at the cutoff earns the same with either technology, at the corners too."""
        low, high = (m.wage[n] * workforce(m).productivity(n, m.low_tech_share) for n in (LOW, HIGH))
        return low == high

    @model.definition("technologies", symbol="L_sup", unit=REAL, where=in_use, paper=(8, 9))
    def labour_supply(m: Scope, n: str) -> Expr:
        """Efficiency units of labour that use a technology."""
        if m.structure != "roy":
            return m.labour_scale
        # The integral is quadratic, and would clear the market again at a negative skill. So past the ends it goes on
        # in a straight line, where one supply is negative and nothing can be a solution.
        workers, share = workforce(m), m.low_tech_share
        within = if_else(share <= 0, 0, if_else(share >= 1, 1, share))
        beyond = (share - within) * workers.productivity(n, within)
        return m.labour_scale * (workers.efficiency(n, within) + (beyond if n == LOW else -beyond))

    @model.definition(symbol="z_star", unit="skill", where=roy)
    def cutoff(m: Scope) -> Expr:
        """Roy: the skill above which workers join exporters."""
        # An empty labour market puts the share at its corner only to within rounding.
        share = if_else(m.entrants[LOW] <= 0, 0, if_else(m.entrants[HIGH] <= 0, 1, m.low_tech_share))
        return workforce(m).skills.skill(share)
