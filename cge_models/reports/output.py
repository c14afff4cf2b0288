"""The folder of results that a run writes."""

from __future__ import annotations

import json
import platform
from collections.abc import Iterator
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from cge_models.errors import InputError
from cge_models.studies.results import COLUMNS, Results, index_texts
from cge_models.tables.files import replacing
from cge_models.tables.write import Sheet, write_csv

FORMAT_VERSION = 1
PACKAGES = ("cge-models", "pyomo", "casadi", "numpy", "scipy", "cyipopt-wheels", "cyipopt")


def save(results: Results, folder: str | Path) -> Path:
    """Write results.csv, results.xlsx and run.json, all or none. Returns the folder they are in.

    The results of a failed run go into the subfolder `incomplete` if the folder holds earlier ones.
    """
    from cge_models.tables.workbook import write_workbook

    folder = Path(folder)
    refuse_to_overwrite(results._study._inputs.source.path, folder)
    if results._failures and (folder / "run.json").exists():
        folder /= "incomplete"
    with replacing(folder) as staging:
        write_csv(staging / "results.csv", _rows(results))
        write_workbook(staging / "results.xlsx", [Sheet("results", list(_rows(results)))])
        (staging / "run.json").write_text(json.dumps(_record(results), indent=2) + "\n", encoding="utf-8")
    return folder


def refuse_to_overwrite(source: Path | None, folder: Path) -> None:
    if source is not None and source.resolve() in (folder.resolve(), (folder / "results.xlsx").resolve()):
        raise InputError(f"writing results to {folder} would change the inputs. Choose another folder.")


def _rows(results: Results) -> Iterator[list[Any]]:
    yield list(COLUMNS)
    for scenario, block, periods, values in results._stretches():
        for index, series in zip(index_texts(block), values.T.tolist(), strict=True):
            for period, value in zip(periods, series, strict=True):
                yield [scenario, block.name, block.quantity.symbol, index, period, value]


def _record(results: Results) -> dict[str, Any]:
    inputs = results._study._inputs
    scenarios: dict[str, dict[str, Any]] = {
        name: {"steps": [str(step) for step in scenario.steps]} for name, scenario in results._chosen.items()
    }
    for name, solution in results._solutions.items():
        scenarios.setdefault(name, {}).update(methods=solution.methods, largest_residual=solution.residual)
    for name, message in results._failures.items():
        scenarios.setdefault(name, {})["failure"] = message
    return {
        "format_version": FORMAT_VERSION,
        "complete": not results._failures,
        "model": results._model.name,
        "input_hash": inputs.source.digest,
        "edits": [*inputs.settings, *map(str, inputs.edits)],
        "solver": results._solver,
        "scenarios": scenarios,
        "notes": results.notes,
        "versions": {"python": platform.python_version(), **dict(_versions())},
    }


def _versions() -> Iterator[tuple[str, str]]:
    for package in PACKAGES:
        try:
            yield package, version(package)
        except PackageNotFoundError:
            continue
