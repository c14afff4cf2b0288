"""Melitz selection: an entrant draws a uniform productivity, then decides whether to produce and to export.

A firm's sales and its labour are those of the best firm times productivity^(sigma - 1). Under the
other structures all firms of a technology are alike, and these averages are 1.
"""

from __future__ import annotations

from functools import partial

from cge_models.modelling import POSITIVE, REAL, Data, Expr, Model, Scope, if_else
from cge_models.models.roy_two_country.inputs import in_use, melitz, with_entry
from cge_models.models.skills import HIGH


def marginal_productivity(m: Scope | Data, share: Expr) -> Expr:
    """The productivity that this share of entrants exceeds."""
    return 1 - share * (1 - m.lowest_productivity)


def presence(m: Scope | Data, share: Expr) -> Expr:
    """The integral of productivity^(sigma - 1) over the best entrants."""
    sigma = m.variety_elasticity
    return (1 - marginal_productivity(m, share) ** sigma) / (sigma * (1 - m.lowest_productivity))


def declare(model: Model) -> None:
    cost = partial(model.parameter, unit=REAL, valid=POSITIVE, where=melitz, default=1.0)
    cost("operating_cost", "f_D", "Melitz: labour that it takes to produce at all")
    cost("exporting_cost", "f_X", "Melitz: labour that it takes to export")
    share = partial(model.variable, unit="share", bounds=(0, 1), where=melitz)
    share("survival", "s_D", "Melitz: share of entrants that produce")
    share("exporter_share", "s_X", "Melitz: share of producers that export")

    def profit(m: Scope, productivity: Expr, demand: Expr, fixed: Expr) -> Expr:
        """In one market, in units of labour."""
        return productivity ** (m.variety_elasticity - 1) * demand / (m.variety_elasticity - 1) - fixed

    @model.definition(unit="share", where=melitz)
    def exporting(m: Scope) -> Expr:
        """Melitz: share of entrants that export."""
        return m.survival * m.exporter_share

    @model.definition(symbol="phi_D", unit="ratio", where=melitz)
    def survival_cutoff(m: Scope) -> Expr:
        """Melitz: the least productivity that produces."""
        return marginal_productivity(m, m.survival)

    @model.definition(symbol="phi_X", unit="ratio", where=melitz)
    def export_cutoff(m: Scope) -> Expr:
        """Melitz: the least productivity that exports."""
        return marginal_productivity(m, m.exporting)

    @model.equation("survival")
    def marginal_producer(m: Scope) -> Expr:
        """The least productive firm breaks even, counting its exports if they pay."""
        abroad = profit(m, m.survival_cutoff, m.export_demand, m.exporting_cost)
        return (
            profit(m, m.survival_cutoff, m.home_demand[HIGH], m.operating_cost) + if_else(abroad >= 0, abroad, 0) <= 0
        )

    @model.equation("exporter_share")
    def marginal_exporter(m: Scope) -> Expr:
        """The least productive exporter gains nothing by exporting, unless all firms or none export."""
        return profit(m, m.export_cutoff, m.export_demand, m.exporting_cost) <= 0

    @model.definition("technologies", unit="ratio", where=in_use)
    def home_presence(m: Scope, n: str) -> Expr:
        """An average entrant's home sales, against the best firm's."""
        return presence(m, m.survival) if m.structure == "melitz" else 1

    @model.definition(unit="ratio")
    def export_presence(m: Scope) -> Expr:
        """An average entrant's exports, against the best firm's."""
        return presence(m, m.exporting) if m.structure == "melitz" else 1

    @model.definition("technologies", unit=REAL, where=with_entry)
    def fixed_labour(m: Scope, n: str) -> Expr:
        """An average entrant's fixed costs."""
        return m.fixed_cost[n] + m.survival * m.operating_cost + m.exporting * m.exporting_cost
