"""The time to write a run's files, with and without the report."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import cge_models as cge
from benchmarks.closed_economy import dense_study
from benchmarks.measure import report, seconds


def time_saving(work: str, results: cge.Results, folder: Path) -> None:
    without = seconds(lambda: cge.save(results, folder, report=False), 1)
    whole = seconds(lambda: cge.save(results, folder), 1)
    saved = pd.read_csv(folder / "results.csv", usecols=["value"])["value"]
    np.testing.assert_allclose(saved, results.table["value"], rtol=1e-12)
    report(f"{work}: --out --no-report", without)
    report(f"{work}: --out", whole)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        out, lsam = Path(scratch) / "out", cge.load("lsam")
        time_saving("lsam, 1 scenario", lsam.run(["health_spending"]), out)
        time_saving(f"lsam, {len(lsam.scenarios)} scenarios", lsam.run(), out)
        gains = {f"gain_{i}": [f"gamma[s{i}] *= 1.1"] for i in range(30)}
        time_saving("120 sectors, 30 scenarios", dense_study(Path(scratch), 120).run(gains), out)
