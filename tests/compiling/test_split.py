"""Leontief's price model, in which every sum is a row of a matrix product."""

import numpy as np
import pyomo.core as pyo
import pytest

import cge_models as cge
from cge_models.compiling.split import Split
from cge_models.solving import system_for

SIZE = 40
INPUTS = np.random.default_rng(0).uniform(-0.1, 1, (SIZE, SIZE)) / SIZE
USED = INPUTS * (np.random.default_rng(1).uniform(size=(SIZE, SIZE)) < 0.8)

model = cge.Model("leontief", "Prices that cover costs", numeraire=None)
model.set("goods", "Goods", [f"g{i}" for i in range(SIZE)])
model.parameter("a", "a", "Input per unit", over="goods goods", where="a")
model.parameter("b", "b", "Waste per unit", over="goods goods")
model.input("tax", "t", "Tax on inputs", default=0.1)
model.input("wage", "w", "Labour cost", default=1)
model.variable("price", "p", "Price", over="goods", valid="(0, inf)")


@model.calibration
def calibrate(d):
    d.a, d.b = USED, 0.1 * INPUTS


@model.definition("goods")
def paid(m, i):
    return (1 + m.tax) * m.price[i]


@model.definition("goods")
def cost(m, j):
    """One value stands twice in this sum."""
    used = sum(m.a[i, j] * m.paid[i] for i in m.goods if (i, j) in m.a)
    return m.wage + used + sum(m.b[i, j] * m.paid[i] for i in m.goods)


@model.definition("goods")
def second_round(m, j):
    """This sum has to wait for the first."""
    return sum(m.b[i, j] * m.cost[i] for i in m.goods)


@model.equation("price")
def zero_profit(m, j):
    return m.price[j] == m.cost[j] + m.second_round[j]


ROUNDS = np.eye(SIZE) + 0.1 * INPUTS.T


def by_price(tax, used=USED):
    return np.eye(SIZE) - ROUNDS @ (used + 0.1 * INPUTS).T * (1 + tax)


def prices(tax, used=USED):
    return np.linalg.solve(by_price(tax, used), ROUNDS.sum(axis=1))


@pytest.fixture(scope="module")
def study():
    study = cge.load(model)
    assert isinstance(study.__wrapped__.economy.compiled.player, Split)
    return study


@pytest.mark.parametrize("solver", ["auto", "ipopt"])
def test_prices_are_those_of_the_leontief_inverse(study, solver):
    results = study.run(shocks=["tax = 0.3", "a *= 1.1"], solver=solver)
    np.testing.assert_allclose(results.array("price"), prices(0.1), rtol=1e-11)
    np.testing.assert_allclose(results.array("price", "custom"), prices(0.3, 1.1 * USED), rtol=1e-11)


def test_slopes_and_sizes_are_those_of_the_matrices(study):
    economy = study.__wrapped__.economy
    system, leaves = system_for(economy.compiled, economy.closure), economy.start[: len(economy.typical)].copy()
    price = leaves[:SIZE] = np.linspace(1, 2, SIZE)
    gaps, sizes, slopes = system.differentiate(leaves, economy.floors)
    jacobian = np.zeros((SIZE, SIZE))
    jacobian[system.rows, system.columns] = slopes
    uncancelled = 1 + 1.1 * (np.abs(USED) + 0.1 * np.abs(INPUTS)).T @ price
    np.testing.assert_allclose(jacobian, by_price(0.1), atol=1e-14)
    np.testing.assert_allclose(gaps, by_price(0.1) @ price - ROUNDS.sum(axis=1), atol=1e-14)
    np.testing.assert_allclose(sizes, price + uncancelled + 0.1 * np.abs(INPUTS).T @ uncancelled, rtol=1e-13)


def test_a_coefficient_can_be_an_unknown(study):
    used = USED.copy()
    i, j = np.argwhere(USED > 0)[0]
    used[i, j] *= 3
    results = study.run(shocks=[f"fix price[g{j}] = {prices(0.1, used)[j]:.17g}", f"free a[g{i}.g{j}]"])
    np.testing.assert_allclose(results.array("a", "custom"), used, atol=1e-11)


def with_a_spillover(spillover):
    """The model has a product that is taken out, and another long sum over variables that are zero."""
    other = cge.Model("spillover", "Two tables", numeraire=None)
    other.set("goods", "Goods", range(SIZE))
    other.parameter("a", "a", "Input per unit", over="goods goods", default=np.abs(INPUTS))
    other.input("on", "on", "Research", default=0)
    other.variable("z", "z", "Research", over="goods", start=0)
    other.variable("x", "x", "Output", over="goods")
    other.definition("goods", name="spillover")(spillover)
    other.equation("z")(lambda m, i: m.z[i] == m.on)
    other.equation("x")(lambda m, i: m.x[i] == 1 + m.spillover[i] + sum(m.a[i, j] * m.x[j] for j in m.goods))
    study = cge.load(other)
    assert isinstance(study.__wrapped__.economy.compiled.player, Split)
    np.testing.assert_allclose(study.run().array("x"), np.linalg.solve(np.eye(SIZE) - np.abs(INPUTS), np.ones(SIZE)))
    return study.__wrapped__


def test_a_variable_that_is_zero_keeps_its_floor_in_a_long_sum():
    core = with_a_spillover(lambda m, i: sum(float(INPUTS[int(i), int(j)]) * m.z[j] for j in m.goods))
    sizes = core.economy.term_sizes(core.baseline().values[0])
    np.testing.assert_allclose(sizes[-SIZE:], np.abs(INPUTS).sum(axis=1))


def test_an_infinite_slope_in_a_branch_that_is_not_taken_counts_for_nothing():
    with_a_spillover(lambda m, i: cge.if_else(m.on > 0, sum(m.a[i, j] * pyo.sqrt(m.z[j]) for j in m.goods), 0))
