import sys

import numpy as np
import pyomo.core as pyo
import pytest
from helpers import cli

import cge_models as cge
from cge_models.solving import equilibrium

both_solvers = pytest.mark.parametrize("solver", ["newton", "ipopt"])


def toy(rule, **variable):
    """One unknown x and one parameter a = 1."""
    model = cge.Model("toy", "A toy", numeraire=None)
    model.input("a", "a", "A lever", default=1)
    model.variable("x", "x", "The unknown", **variable)

    @model.equation("x")
    def balance(m):
        """The only condition."""
        return rule(m)

    return model


@both_solvers
@pytest.mark.parametrize(("a", "x"), [(-3, 0), (0, 0), (0.25, 0.25), (2, 2), (7, 2)])
def test_variable_between_two_bounds(solver, a, x):
    results = cge.load(toy(lambda m: m.x == m.a, bounds=(0, 2))).run(shocks=[f"a = {a}"], solver=solver)
    assert results.value("x", "custom") == pytest.approx(x, abs=1e-11)


def test_no_solution_names_scenario_equation_and_share():
    study = cge.load(toy(lambda m: m.x**2 == m.a))
    with pytest.raises(cge.NoSolution) as failure:
        study.run({"impossible": ["a = -3"], "fine": ["a = 4"]})
    message = str(failure.value)
    assert "Scenario 'impossible'" in message
    assert "balance (The only condition)" in message
    assert 24 < float(message.split("% of the shock")[0].split()[-1]) <= 25
    assert failure.value.results.scenarios == ["baseline", "fine"]


def test_continuation_solves_what_one_step_cannot():
    results = cge.load(toy(lambda m: pyo.log(m.x - m.a + 1) == 0)).run(shocks=["a = 5"], solver="newton")
    assert results.value("x", "custom") == pytest.approx(5)
    assert results.__wrapped__.solutions["custom"].methods == ("continuation",)


def test_result_outside_its_range_is_refused():
    with pytest.raises(cge.NoSolution, match=r"x \(The unknown\) would be 3; it must be at most 2"):
        cge.load(toy(lambda m: m.x == m.a, valid="(-inf, 2]")).run(shocks=["a = 3"])


def test_broken_identity_is_refused():
    model = toy(lambda m: m.x == m.a)

    @model.identity()
    def wrong(m):
        return m.x == m.a**2

    with pytest.raises(cge.NoSolution, match="wrong"):
        cge.load(model).run(shocks=["a = 1.000001"])


def test_a_solver_that_lies_is_caught(monkeypatch):
    monkeypatch.setattr(equilibrium, "newton", lambda *_: True)
    monkeypatch.setattr(equilibrium, "plain_newton", lambda _, values, *__: values.copy())
    with pytest.raises(cge.NoSolution, match="failed verification"):
        cge.load("calibrated").run(shocks=["gamma[A] *= 1.00001"])


def test_unknown_without_an_equation():
    model = toy(lambda m: m.x == m.a)
    model.variable("orphan", "o", "Forgotten")
    with pytest.raises(cge.NoSolution, match=r"not square: 1 equations for 2 unknowns.\n.*no equation: orphan"):
        cge.load(model).run()


def test_closure_that_is_not_square():
    output = cli("run", "calibrated", "--shock", "fix output[A]", status=3)
    assert "not square" in output
    assert "The closure fixes: output[A]" in output


@both_solvers
def test_singular_closure_is_refused_even_with_no_shock(solver):
    with pytest.raises(cge.NoSolution) as failure:
        cge.load("calibrated").run(shocks=["fix real_gdp", "free w_min"], solver=solver)
    assert "singular" in str(failure.value)
    assert "nothing determines: real_wage_floor" in str(failure.value)
    assert "the fixed value of real_gdp" in str(failure.value)


def test_check_catches_money_illusion():
    model = cge.Model("illusion", "Demand depends on a nominal price", numeraire="p")
    model.variable("p", "p", "Price", unit="price", valid="(0, inf)")
    model.variable("q", "q", "Quantity")

    @model.equation("p")
    def market(m):
        return m.p * m.q == 1

    @model.equation("q")
    def demand(m):
        return m.q == 1 / m.p

    with pytest.raises(cge.NoSolution, match=r"not homogeneous.*: q\."):
        cge.load(model).check()


def test_base_year_that_is_not_reproduced():
    model = toy(lambda m: m.x == m.a)
    model.calibration(lambda d: d.expect(x=1.01))
    with pytest.raises(cge.NoSolution, match=r"x is 1, and 1\.01 in the data"):
        cge.load(model).run()


def test_ipopt_inside_casadi_serves_where_cyipopt_is_absent(monkeypatch):
    expected = cge.load("calibrated").run(["minimum_wage"]).array("price", "minimum_wage")
    monkeypatch.setitem(sys.modules, "cyipopt", None)
    results = cge.load("calibrated").run(["minimum_wage"], solver="ipopt")
    assert results.array("price", "minimum_wage") == pytest.approx(expected, rel=1e-9)


def test_results_do_not_depend_on_earlier_runs():
    study = cge.load("calibrated")
    first = study.run(["more_workers"]).table
    study.edit("omega = 7").run(shocks=["gamma *= 1.5"])
    assert study.run(["more_workers"]).table.equals(first)


def test_new_numbers_rebuild_nothing():
    study = cge.load("calibrated")
    assert study.edit("omega = 1").__wrapped__.economy.compiled is study.__wrapped__.economy.compiled


def test_pyomo_model_holds_at_the_baseline():
    model = cge.load("three-sector").pyomo
    gaps = [pyo.value(c.body) - c.ub for c in model.component_data_objects(pyo.Constraint, active=True)]
    assert isinstance(model, pyo.ConcreteModel)
    assert model.wage.fixed
    assert len(gaps) == 7
    assert np.abs(gaps).max() < 1e-10


def test_an_unknown_that_vanishes_is_named_as_the_cause():
    study = cge.load(toy(lambda m: m.x == m.a, valid="(0, inf)"))
    with pytest.raises(cge.NoSolution, match=r"valid range: x falls towards zero.*\n  49.9% of the shock"):
        study.run(shocks=["a = -1"])


@both_solvers
@pytest.mark.parametrize(("start", "a"), [(1e6, 4), (1e9, 4), (1, 1e-14)])
def test_a_large_start_excuses_no_error(solver, start, a):
    results = cge.load(toy(lambda m: m.x * m.x == m.a, start=start), edits=[f"a = {a}"]).run(solver=solver)
    assert abs(results.value("x")) == pytest.approx(a**0.5, rel=1e-8)


def test_a_requirement_can_compare_with_the_base_year():
    model = toy(lambda m: m.x == m.a)

    @model.requirement()
    def no_rise(m):
        return m.a <= m.base.a

    study = cge.load(model, edits=["a = 5"])
    assert study.run(shocks=["a = 4"]).value("x", "custom") == pytest.approx(4)
    with pytest.raises(cge.InputError, match="no_rise"):
        study.run(shocks=["a = 6"])
