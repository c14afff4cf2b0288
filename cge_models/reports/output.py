"""The folder of results that a run writes."""

from __future__ import annotations

import json
import platform
from collections.abc import Iterator
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from cge_models.errors import InputError
from cge_models.progress import announce
from cge_models.reports.folder import REPORT, replacing_output
from cge_models.reports.long_table import write_long_table
from cge_models.studies.results import Results

FORMAT_VERSION = 1
FILES = ("results.xlsx", "results.csv", REPORT, "run.json")
INCOMPLETE = "incomplete"
PACKAGES = ("cge-models", "pyomo", "casadi", "numpy", "scipy", "cyipopt-wheels", "cyipopt")


def save(results: Results, folder: str | Path, *, report: bool = True) -> Path:
    """Write results.csv, results.xlsx, run.json and report.html, all or none. Returns the folder they are in.

    The results of a failed run go into the subfolder `incomplete` if the folder holds those of a whole one.
    """
    return write_results(results, Path(folder), report=report)[0]


def write_results(results: Results, folder: Path, *, report: bool) -> tuple[Path, list[str]]:
    """Also returns what to tell the user about the files."""
    from cge_models.reports.book.results import write_book

    source = results._study._inputs.source.path
    refuse_to_overwrite(source, folder)
    if results._failures and (folder / "run.json").exists() and not _is_incomplete(folder):
        folder /= INCOMPLETE
        refuse_to_overwrite(source, folder)
    with replacing_output(folder, "run") as staging:
        announce("Writing results.csv")
        write_long_table(results, staging / "results.csv")
        announce("Writing results.xlsx")
        messages = write_book(results, staging / "results.xlsx")
        (staging / "run.json").write_text(json.dumps(_record(results), indent=2) + "\n", encoding="utf-8")
        if report:
            from cge_models.reports.page.results import run_page

            announce("Drawing the report")
            run_page(results).write(staging, "run")
    return folder, messages + _remove_incomplete(folder / INCOMPLETE)


def refuse_to_overwrite(source: Path | None, folder: Path) -> None:
    if source is not None and source.resolve() in (folder.resolve(), (folder / "results.xlsx").resolve()):
        raise InputError(f"writing results to {folder} would change the inputs. Choose another folder.")


def _is_incomplete(folder: Path) -> bool:
    try:
        return json.loads((folder / "run.json").read_text(encoding="utf-8"))["complete"] is False
    except (OSError, ValueError, LookupError, TypeError):
        return False


def _remove_incomplete(folder: Path) -> list[str]:
    """Remove the files of an earlier failed run, and nothing else."""
    if folder.is_symlink() or not _is_incomplete(folder):
        return []
    try:
        for name in FILES:
            (folder / name).unlink(missing_ok=True)
        if not any(folder.iterdir()):
            folder.rmdir()
    except OSError as error:
        return [f"{folder} holds an earlier failed run, and could not be removed: {error.strerror}."]
    return []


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
        "versions": {"python": platform.python_version(), **dict(package_versions())},
    }


def package_versions() -> Iterator[tuple[str, str]]:
    for package in PACKAGES:
        try:
            yield package, version(package)
        except PackageNotFoundError:
            continue
