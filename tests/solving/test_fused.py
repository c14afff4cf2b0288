"""The quick ways for small systems give the general solvers' answers, and leave them all that is in doubt."""

from collections import Counter

import numpy as np
import pyomo.core as pyo
import pytest

import cge_models as cge
from cge_models.solving import equilibrium
from cge_models.solving.fused import Chord
from cge_models.solving.time import walk

PERIODS = 60
YEARS = np.arange(PERIODS)


@pytest.fixture
def calls(monkeypatch):
    """How often a period or a scenario went to the general solvers, and how often it was solved by itself."""
    counts = Counter()

    def counted(function):
        return lambda *arguments: counts.update([function.__name__]) or function(*arguments)

    monkeypatch.setattr(equilibrium, "find_connected", counted(equilibrium.find_connected))
    monkeypatch.setattr(walk, "solve", counted(walk.solve))
    return counts


def over_time(rule, *, bounded=True, **variable):
    """An unknown x, and a clock that counts the periods. A model coasts only if it has some bound."""
    model = cge.Model("toy", "A toy", numeraire=None, timing="recursive", periods=PERIODS)
    model.input("a", "a", "A lever", default=1)
    model.stock("clock", "t", "The period", start=0)
    model.variable("x", "x", "The unknown", **variable)
    model.motion("clock")(lambda m: m.clock + 1)
    model.equation("x")(rule)
    if bounded:
        model.variable("rent", "r", "The rent of a limit that never binds", bounds=(0, None), start=0)
        model.equation("rent", name="limit")(lambda m: m.rent >= -1)
    return model


def growing(m):
    return m.x**3 == m.a * (1 + m.clock / 20)


@pytest.mark.parametrize(
    ("name", "shocks"),
    [
        ("three-sector", ["gamma[A] *= 1.3"]),
        ("calibrated", ["gamma[A] *= 0.8"]),
        ("open-economy", ["tau_m = 0"]),
        ("open-economy", ["tau_m = 0", "closure sales_tax_replacement"]),
    ],
)
def test_a_small_re_solve_needs_no_general_solver(name, shocks, calls):
    study = cge.load(name)
    quick = study.run(shocks=shocks).table["value"]
    assert not calls
    by_ipopt = study.run(shocks=shocks, solver="ipopt").table["value"]
    np.testing.assert_allclose(quick, by_ipopt, rtol=1e-9, atol=1e-11 * by_ipopt.abs().max())


def test_a_smooth_path_coasts_to_the_last_digits(calls):
    results = cge.load(over_time(growing, valid="(0, inf)")).run(shocks=["a@20:39 = 1.5"])
    np.testing.assert_allclose(results.array("x"), np.cbrt(1 + YEARS / 20), rtol=1e-12)
    lever = np.where((YEARS >= 20) & (YEARS < 40), 1.5, 1)
    np.testing.assert_allclose(results.array("x", "custom"), np.cbrt(lever * (1 + YEARS / 20)), rtol=1e-12)
    assert calls["solve"] < 10


def test_a_path_reaches_its_bound_and_leaves_it():
    model = over_time(lambda m: m.x >= ((m.clock - 30.3) ** 2 - 100) / 1000, bounds=(0, None))
    path, expected = cge.load(model).run().array("x"), np.maximum(((YEARS - 30.3) ** 2 - 100) / 1000, 0)
    np.testing.assert_allclose(path, expected, rtol=1e-11, atol=0)


def test_a_path_under_a_swap():
    results = cge.load(over_time(growing, valid="(0, inf)")).run(shocks=["fix x = 1", "free a"])
    np.testing.assert_allclose(results.array("a", "custom"), 1 / (1 + YEARS / 20), rtol=1e-12)


def test_periods_before_a_shock_are_the_baselines_exactly():
    results = cge.load("lsam").run(["earthquake"])
    for name in ("real_gdp", "health", "gini"):
        np.testing.assert_array_equal(results.array(name, "earthquake")[:5], results.array(name)[:5])


@pytest.mark.parametrize("name", ["lsam", "lsam-extended"])
def test_the_flagship_coasts_to_the_answers_of_single_solves(name, calls, monkeypatch):
    coasted = cge.load(name).run(["tax_switch"]).table["value"]
    assert calls["solve"] < 10
    monkeypatch.setattr(walk, "SHORTEST_STRETCH", 1000)
    monkeypatch.setattr(equilibrium, "plain_newton", lambda *_: None)
    np.testing.assert_allclose(coasted, cge.load(name).run(["tax_switch"]).table["value"], rtol=1e-9, atol=1e-6)
    assert calls["find_connected"] > 90


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (
            lambda model: model.identity()(lambda m: cge.if_else(m.clock == 17, 1.000001, 1) * m.x == m.x),
            "failed verif",
        ),
        (lambda model: model.definition(valid="(0, inf)")(lambda m: abs(m.clock - 17)), "leaves its valid range"),
    ],
)
def test_one_faulty_period_within_a_stretch_stops_the_path(declare, message):
    declare(model := over_time(growing, valid="(0, inf)"))
    with pytest.raises(cge.NoSolution, match=f"in period 17, .*{message}") as failure:
        cge.load(model).run()
    np.testing.assert_allclose(failure.value.results.array("x"), np.cbrt(1 + YEARS[:17] / 20), rtol=1e-12)


def test_a_chord_that_lies_is_caught(monkeypatch):
    honest = Chord.solve

    def lying(self, values, guess, start):
        found = honest(self, values, guess, start)
        return found and found._replace(point=1.001 * found.point, gaps=found.gaps + 1e-3)

    monkeypatch.setattr(Chord, "solve", lying)
    path = cge.load(over_time(growing, valid="(0, inf)")).run().array("x")
    np.testing.assert_allclose(path, np.cbrt(1 + YEARS / 20), rtol=1e-12)


def test_a_badly_conditioned_path_is_as_precise_as_rounding_allows():
    path = cge.load(over_time(lambda m: m.x**2 + 1e4 == 1e4 + 1 + m.clock / 30)).run().array("x")
    np.testing.assert_allclose(path, np.sqrt(1 + YEARS / 30), rtol=0, atol=5e-12)


def for_a_while(m):
    """1, but for three periods."""
    return cge.if_else(abs(m.clock - 34) <= 1, 0, 1)


def undetermined_for_a_while(m):
    return for_a_while(m) * (m.x - pyo.exp(m.clock / 100)) == 0


def test_an_unknown_that_is_undetermined_for_a_while_is_refused_or_with_bounds_named():
    with pytest.raises(cge.NoSolution, match="in period 33"):
        cge.load(over_time(undetermined_for_a_while, bounded=False, valid="(0, inf)")).run()
    (note,) = cge.load(over_time(undetermined_for_a_while, valid="(0, inf)")).run().notes
    assert "from period 33, this solution is one of many. The equations do not determine x." in note


def test_a_freed_parameter_that_is_undetermined_for_a_while_is_refused():
    study = cge.load(over_time(lambda m: m.x == 1 + for_a_while(m) * (m.a - 1 - m.clock / 100)))
    with pytest.raises(cge.NoSolution, match="in period 33"):
        study.run(shocks=["fix x = 1", "free a"])


def test_a_shock_that_moves_no_unknown_leaves_them_exactly_as_they_were(calls):
    results = cge.load("open-economy").run(shocks=["tau_m *= 1", "closure direct_tax_replacement"])
    assert not np.any(results.array("direct_tax_shift", "custom"))
    np.testing.assert_array_equal(results.array("price", "custom"), results.array("price"))
    assert not calls
