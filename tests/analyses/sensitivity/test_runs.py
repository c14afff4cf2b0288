import numpy as np
import pandas as pd
import pytest
from batch_models import formula, ishigami
from helpers import cli, read_rows
from scipy import stats

import cge_models as cge
from cge_models.analyses.sensitivity import summaries as spread
from cge_models.analyses.sensitivity.editing import Editor
from cge_models.sources import Step
from cge_models.sources.catalogue import installed


def between(low, high, *names):
    return [{"name": name, "low": low, "high": high} for name in names]


def test_sobol_indices_of_the_ishigami_function():
    inputs = between(-np.pi, np.pi, "a", "b", "c")
    sobol = cge.sensitivity(ishigami(), distributions=inputs, method="sobol", draws=1024, workers=1).sobol
    # Its variance splits into parts due to a alone, b alone, and a with c.
    a, b, ac = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * (1 / 18 - 1 / 50)
    np.testing.assert_allclose(sobol["first_order"], np.array([a, b, 0]) / (a + b + ac), atol=0.02)
    np.testing.assert_allclose(sobol["total"], np.array([a + ac, b, ac]) / (a + b + ac), atol=0.02)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ({"low": 1, "high": 3, "operation": "multiply"}, stats.uniform(2, 4)),
        ({"distribution": "triangular", "low": 1, "high": 5}, stats.triang(0.25, 1, 4)),
        ({"distribution": "normal", "sd": 3, "operation": "add"}, stats.norm(2, 3)),
        ({"distribution": "normal", "mean": 0, "sd": 3, "low": 0}, stats.halfnorm(0, 3)),
        ({"distribution": "lognormal", "mean": np.exp(0.125), "sd": stats.lognorm(0.5).std()}, stats.lognorm(0.5)),
        ({"distribution": "loguniform", "low": 1, "high": 9}, stats.loguniform(1, 9)),
    ],
)
def test_each_distribution_has_its_quantiles(row, expected):
    model = formula(lambda m: m.a, a=2)
    (effect,) = cge.sensitivity(model, distributions=[{"name": "a"} | row], draws=128, workers=1).effects.itertuples()
    shares = expected.cdf([effect.p5, effect.p25, effect.p50, effect.p75, effect.p95])
    np.testing.assert_allclose(shares, [0.05, 0.25, 0.5, 0.75, 0.95], atol=2 / 128)


def test_an_effect_is_measured_from_its_own_draws_baseline():
    model = formula(lambda m: 1000 * m.b + m.a * m.tax, a=1, b=1, tax=0)
    inputs = between(-1, 3, "a") + between(1, 2, "b")
    result = cge.sensitivity(model, shocks=["tax = 2"], distributions=inputs, draws=64, workers=1)
    np.testing.assert_allclose(result.runs["custom: y"], 2 * result.runs["a"], atol=1e-9)
    change = result.effects.query("measure == 'change'").iloc[0]
    assert (change["central"], change["sign_holds"], change["failed"]) == (2, 0.75, 0)
    np.testing.assert_allclose(change[["p5", "p95"]].astype(float), np.percentile(result.runs["custom: y"], [5, 95]))


def test_failed_runs_are_counted_listed_and_cost_other_scenarios_nothing():
    model = formula(lambda m: m.a - m.tax, valid="(0, inf)", a=2, tax=0)
    scenarios = {"rise": ["tax = 1"], "cut": ["tax = -1"]}
    with pytest.warns(RuntimeWarning, match="16 of 32 runs failed"):
        result = cge.sensitivity(model, scenarios, distributions=between(-1, 3, "a"), draws=32, workers=1)
    assert result.failures["scenario"].value_counts().to_dict() == {"baseline": 8, "rise": 8}
    assert list(result.runs["failed"]) == list(result.runs["a"] < 1)
    counts = result.effects.groupby("scenario")[["solved", "failed"]].max()
    assert counts.to_dict("split")["data"] == [[24, 8], [24, 8], [16, 16]]


def test_sweeps_move_one_input_at_a_time_or_all_together():
    model, inputs = formula(lambda m: m.a * m.b + m.c, a=2, b=5, c=0), between(1, 3, "a", "b", "c")
    options = {"distributions": inputs, "vary": ["a", "b"], "workers": 1}
    sweeps = cge.sensitivity(model, method="one-at-a-time", **options).sweeps
    assert list(sweeps["input"]) == ["a"] * 3 + ["b"] * 3
    np.testing.assert_allclose(sweeps[["setting", "value"]].T, [[1, 2, 3, 1, 2, 3], [5, 10, 15, 2, 4, 6]])
    grid = cge.sensitivity(model, method="grid", points=2, **options)
    np.testing.assert_allclose(grid.runs["baseline: y"], [1, 3, 3, 9])
    assert "p50" not in grid.effects


def test_a_draw_is_a_recalibration_and_memory_limits_change_nothing(monkeypatch):
    study = cge.load("lsam", edits=["periods = 6"])
    result = cge.sensitivity(study, ["pollution_tax"], draws=4, vary=["process_elasticity"], workers=1)
    paths = [
        study.edit(f"process_elasticity = {value!r}").run(["pollution_tax"]).compare("real_gdp")["change"]
        for value in result.runs["process_elasticity"]
    ]
    found = result.paths.query("name == 'real_gdp' and measure == 'change'")
    np.testing.assert_allclose(found["p50"], np.median(paths, axis=0))
    monkeypatch.setattr(spread, "NUMBERS_AT_ONCE", 100)
    again = cge.sensitivity(study, ["pollution_tax"], draws=4, vary=["process_elasticity"], workers=1)
    pd.testing.assert_frame_equal(again.paths, result.paths)


def test_a_passing_shock_in_a_foreseen_path_is_shown_at_its_peak():
    study = cge.load("home-production", edits=["periods = 20"])
    tables = {"distributions": between(0.9, 0.96, "psi_M"), "outcomes": [{"name": "Z_M"}]}
    result = cge.sensitivity(study, ["market_boom"], **tables, draws=2, workers=1)
    change = result.effects.query("measure == 'change'").iloc[0]
    assert (change["period"], change["p50"]) == (1, pytest.approx(np.expm1(0.05)))
    assert "in 2 runs: the horizon is too short" in result.notes[-1]


@pytest.mark.parametrize("model", installed())
def test_each_models_bundled_ranges_run_from_its_workbook(tmp_path, model):
    cli("init", model, tmp_path / "my.xlsx")
    scenario = cge.load(model).scenarios[0]
    options = "--scenario", scenario, "--draws", 4, "--workers", 1, "--out", tmp_path / "out", "--no-report"
    assert "4 of 4 runs were solved" in cli("sensitivity", tmp_path / "my.xlsx", *options)
    assert len(read_rows(tmp_path / "out" / "runs.csv")) == 4


def test_failed_runs_show_in_the_exit_status(folder, tmp_path):
    (folder / "distributions.csv").write_text("name,distribution,sd\nomega,normal,3\n")
    options = "--scenario", "more_workers", "--draws", 8, "--workers", 1, "--out", tmp_path / "out", "--no-report"
    assert "2 of 8 runs failed" in cli("sensitivity", folder, *options, status=3)
    assert all("substitution_elasticity is -" in row["reason"] for row in read_rows(tmp_path / "out" / "failures.csv"))


def test_runs_that_give_no_effect_at_all_are_an_error():
    model = formula(lambda m: m.a - m.tax, valid="(0, inf)", a=2, tax=0)
    with pytest.raises(cge.NoSolution, match="none of the 4 runs"):
        cge.sensitivity(model, shocks=["tax = 1"], distributions=between(-0.9, 0.9, "a"), draws=4, workers=1)


@pytest.mark.parametrize("point", [(2, 3, 4), (np.nan, 3, 4), (2, np.nan, np.nan)])
def test_a_draws_edits_act_in_order_and_leave_the_inputs_alone(point):
    inputs = cge.load("lsam").__wrapped__.inputs
    name, usual = "labour_from_health", np.array(inputs.known["labour_from_health"])
    steps = [Step("set", name, "Q1", 0), Step("multiply", name, "", 1), Step("add", name, "Q2", 0)]
    expected = np.append(np.nan_to_num(point[0], nan=usual[0]), usual[1:]) * np.nan_to_num(point[1], nan=1)
    expected[1] += np.nan_to_num(point[2])
    np.testing.assert_array_equal(Editor(inputs, steps).at(np.array(point)).known[name], expected)
    np.testing.assert_array_equal(inputs.known[name], usual)
