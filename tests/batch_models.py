"""Small models whose answers are known in closed form."""

import numpy as np
from pyomo.core import log, sin

import cge_models as cge


def formula(rule, calibration=None, name="formula", valid="", **inputs):
    """A model with one unknown, `y`, that equals a formula of the inputs."""
    model = cge.Model(name, "One formula", numeraire=None)
    for symbol, default in inputs.items():
        model.input(symbol, symbol, "An input", default=default)
    model.parameter("derived", "derived", "What calibration gives", default=0)
    model.variable("y", "y", "The result", valid=valid)
    if calibration:
        model.calibration(calibration)

    @model.equation("y")
    def result(m):
        return m.y == rule(m)

    return model


def ishigami():
    return formula(lambda m: sin(m.a) + 7 * sin(m.b) ** 2 + 0.1 * m.c**4 * sin(m.a), a=0, b=0, c=0)


def consumer():
    """Cobb-Douglas utility: the best bundle spends the shares `taste`, and a dollar is worth 1 / income."""
    model = cge.Model("consumer", "A consumer", numeraire=None)
    model.set("goods", "Goods", ["bread", "wine", "books"])
    model.input("taste", "a", "Weights", over="goods", default=np.array([0.5, 0.3, 0.2]))
    model.input("price", "p", "Prices", over="goods", default=np.array([1.0, 2.0, 4.0]))
    model.input("bought", "x", "Amounts", over="goods", default=1, valid="(0, inf)")
    model.variable("utility", "u", "Log utility")

    @model.equation("utility")
    def preferences(m):
        return m.utility == sum(m.taste[g] * log(m.bought[g]) for g in m.goods)

    @model.definition()
    def spending(m):
        return sum(m.price[g] * m.bought[g] for g in m.goods)

    return model
