"""The direction of an equation whose variable has a bound. Each answer follows from demand = 10 - price."""

import gc

import pytest
from pyomo.environ import SolverFactory, TransformationFactory, Var

import cge_models as cge
from cge_models.sources.catalogue import installed

SOLVERS = pytest.mark.parametrize("solver", ["auto", "ipopt"])


def market(break_even, bounds, costs, price_bounds=None, timing="static"):
    model = cge.Model("market", "Activities that sell one good", numeraire=None, timing=timing, periods=4)
    model.set("ways", "Ways to make it", list(costs))
    model.input("cost", "c", "Unit cost", over="ways", default=list(costs.values()))
    model.variable("output", "y", "Output", over="ways", start=4, bounds=bounds)
    model.variable("price", "p", "The price", start=1.5, bounds=price_bounds)

    @model.equation("output")
    def breaks_even(m, way):
        return break_even(m.cost[way], m.price)

    @model.equation("price")
    def clears(m):
        supply = sum(m.output[way] for way in m.ways)
        return supply >= 10 - m.price if price_bounds else supply == 10 - m.price

    return cge.load(model)


@SOLVERS
def test_a_number_on_the_left(solver):
    model = cge.Model("fixed", "A fixed supply", numeraire=None)
    model.variable("price", "p", "The price", bounds=(0, None))
    model.equation("price")(lambda m: 10 == 100 - m.price)  # noqa: SIM300
    results = cge.load(model).run(solver=solver)
    assert (results.value("price"), results.notes) == (pytest.approx(90), [])


@SOLVERS
@pytest.mark.parametrize("price_bounds", [None, (0, None)])
@pytest.mark.parametrize(
    ("rule", "assumed"), [(lambda c, p: p == c, "price <= cost[dear]"), (lambda c, p: c == p, "cost[dear] >= price")]
)
def test_the_dear_activity_closes_whichever_side_comes_first(solver, price_bounds, rule, assumed):
    study = market(rule, (0, None), {"cheap": 1, "dear": 2}, price_bounds)
    results = study.run(shocks=["cost[cheap] = 3"], solver=solver)
    assert results.array("output") == pytest.approx([9, 0])
    assert results.array("output", "custom") == pytest.approx([0, 8])
    assert "breaks_even[dear]" in results.notes[0] and assumed in results.notes[0]
    assert "breaks_even uses ==" in study.check()[-1]


@pytest.mark.parametrize("timing", ["recursive", "forward"])
def test_an_equality_is_turned_along_a_path_too(timing):
    results = market(lambda c, p: p == c, (0, None), {"cheap": 1, "dear": 2}, timing=timing).run(
        shocks=["cost[cheap]@2 = 3"]
    )
    assert results.array("price", "custom")[1:4] == pytest.approx([1, 2, 1])
    assert any("price <= cost[cheap]" in note for note in results.notes)


@SOLVERS
@pytest.mark.parametrize("rule", [lambda c, p: c <= p, lambda c, p: p >= c])
@pytest.mark.parametrize(("capacity", "output"), [(5, 5), (9, 8)])
def test_an_inequality_holds_at_an_upper_bound_as_written(solver, rule, capacity, output):
    study = market(rule, (None, capacity), {"only": 2})
    results = study.run(solver=solver)
    assert (results.value("output"), results.notes) == (pytest.approx(output), [])
    assert not any("==" in line for line in study.check())


def test_an_inequality_written_backwards_against_an_upper_bound_keeps_its_answer_with_a_note():
    results = market(lambda c, p: c >= p, (None, 5), {"only": 2}).run()
    assert results.value("output") == pytest.approx(5)
    assert "taken as price >= cost[only]" in results.notes[0]


def solved_by_pyomo(model):
    pytest.importorskip("pyomo_pounce")
    TransformationFactory("mpec.simple_nonlinear").apply_to(model)
    assert SolverFactory("pounce").solve(model).solver.termination_condition == "optimal"
    return model


def test_pyomo_gets_the_inequality_that_was_assumed():
    model = solved_by_pyomo(market(lambda c, p: p == c, (0, None), {"cheap": 1, "dear": 2}).pyomo)
    assert model.output["cheap"].value == pytest.approx(9, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "edits"),
    [
        *((name, []) for name in installed()),
        *(("roy-two-country", [f"structure = {s}"]) for s in ("melitz", "armington")),
    ],
)
def test_a_pyomo_solver_finds_our_baseline(name, edits):
    model = cge.load(name, edits=edits).pyomo
    unknowns = [unknown for unknown in model.component_data_objects(Var) if not unknown.fixed]
    ours = [unknown.value for unknown in unknowns]
    for unknown in unknowns:
        unknown.value *= 1.02
    solved_by_pyomo(model)
    assert [unknown.value for unknown in unknowns] == pytest.approx(ours, rel=1e-5, abs=1e-5)


def test_a_later_note_still_has_its_names():
    study = market(lambda c, p: p == c, (0, None), {"cheap": 1, "dear": 2})
    assert "price <= cost[dear]" in study.run().notes[0]
    gc.collect()  # Pyomo's entries know their names only while their model lives
    assert "price <= cost[dear]" in study.run().notes[0]
