"""A re-solve of the calibrated model, against the same Pyomo model through a file-based solver."""

import tempfile
from pathlib import Path

import numpy as np
import pyomo.environ as pyo

import cge_models as cge
from benchmarks.measure import file_based_solver, report, seconds, write_tables


def dense_study(folder: Path, size: int) -> cge.Study:
    random = np.random.default_rng(size)
    costs, demand = random.uniform(0.2, 1, (size + 2, size)), random.uniform(20, 100, (size, 2))
    costs[size:] *= size / 3
    costs /= costs.sum(axis=0)
    payments = costs * np.linalg.solve(np.eye(size) - costs[:size], demand.sum(axis=1))
    sam = np.zeros((size + 4, size + 4))
    sam[: size + 2, :size], sam[:size, size + 2 :] = payments, demand
    sam[size + 2 :, size : size + 2] = np.outer(demand.sum(axis=0) / demand.sum(), payments[size:].sum(axis=1))
    accounts = [*(f"s{i}" for i in range(size)), "K", "L", "h1", "h2"]
    roles = [*["sector"] * size, "capital", "labour", "household", "household"]
    write_tables(
        folder,
        model=[["name", "value"], ["model", "calibrated"], ["format_version", 1]],
        sam=[["", *accounts], *([a, *row] for a, row in zip(accounts, sam.tolist(), strict=True))],
        accounts=[["account", "role"], *zip(accounts, roles, strict=True)],
        parameters=[["name", "value"], ["omega", 2]],
    )
    return cge.load(folder)


def compare(study: cge.Study, size: int) -> None:
    work, shocks = f"calibrated, {size} sectors: re-solve", ["gamma[s0] *= 1.1"]
    prices = study.run(shocks=shocks).array("price", "custom")
    ours = seconds(lambda: study.run(shocks=shocks), 51)
    if (solver := file_based_solver()) is None:
        report(work, ours)
        return
    model = study.pyomo
    # The floor is slack, so the peer is spared the complementarity.
    model.wage_floor.deactivate()
    model.unemployment_rate.fix(0)
    model.objective = pyo.Objective(expr=0)
    model.productivity["s0"] *= 1.1
    base = [(variable, variable.value) for variable in model.component_data_objects(pyo.Var)]

    def through_files() -> None:
        for variable, value in base:
            variable.set_value(value)
        solver.solve(model)

    theirs = seconds(through_files)
    np.testing.assert_allclose([price.value for price in model.price.values()], prices, rtol=1e-6)
    report(work, ours, "Pyomo and pounce", theirs, "ratio over 20" if size == 30 else "")


if __name__ == "__main__":
    for sectors in (3, 30, 60, 120):
        with tempfile.TemporaryDirectory() as scratch:
            compare(dense_study(Path(scratch), sectors), sectors)
