"""A forward-looking model of your own: the growth model of Brock and Mirman (1972).

With log utility and full depreciation, households save the share alpha * beta of output.
"""

from pyomo.core import log

import cge_models as cge

model = cge.Model("growth", "Optimal growth with random technology", numeraire=None, timing="forward", periods=100)
model.input("capital_share", "alpha", "Capital's share of output", default=0.3, valid="(0, 1)")
model.input("discount_factor", "beta", "Discount factor", default=0.96, valid="(0, 1)")
model.input("persistence", "psi", "Persistence of technology", default=0.8)
model.input("shock_sd", "sigma", "Standard deviation of the innovation", default=0.01, valid="[0, inf)")
model.parameter("shock", "epsilon", "Innovation to technology", default=0)
model.variable("technology", "Z", "Level of technology", valid="(0, inf)")
model.variable("capital", "K", "End-of-period capital", start=0.2, valid="(0, inf)")
model.scenario("boom", "Technology jumps, then fades", "epsilon@1 = 0.1")


@model.innovations("shock")
def variance(d):
    return d.shock_sd**2


@model.definition(symbol="Y")
def output(m):
    """Output, from the capital that the last period left."""
    return m.technology * m.lag.capital**m.capital_share


@model.definition(symbol="C", valid="(0, inf)")
def consumption(m):
    """What is not saved."""
    return m.output - m.capital


@model.equation("technology")
def technology_process(m):
    """Technology is autoregressive in logs."""
    return log(m.technology) == m.persistence * log(m.lag.technology) + m.shock


@model.equation("capital")
def euler(m):
    """A good saved is worth as much as one consumed."""
    return m.lead.consumption / m.consumption == m.discount_factor * m.lead.capital_share * m.lead.output / m.capital
