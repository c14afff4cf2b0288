"""The folder that a batch command writes: a CSV file for each table, a workbook of them, and a record."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cge_models.errors import InputError
from cge_models.reports.folder import replacing_output
from cge_models.reports.output import package_versions
from cge_models.studies.batches.findings import Findings
from cge_models.tables.write import Sheet, write_csv

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
MOST_CELLS, MOST_COLUMNS = 60_000, 1_000
NEW_SOURCES = {"calibrate": "calibrated.xlsx", "optimise": "optimised.xlsx"}
OPTIONAL_FILES = ["sobol.csv", "sweeps.csv"]


def check_folder(command: str, folder: Path, source: Path | None) -> None:
    """Refuse to replace the inputs, or a new workbook that the user has since worked on."""
    workbook = folder / NEW_SOURCES.get(command, f"{command}.xlsx")
    written = (folder, workbook, folder / f"{command}.xlsx")
    if source is not None and source.resolve() in [path.resolve() for path in written]:
        raise InputError(f"writing the results to {folder} would change the inputs. Choose another folder with --out.")
    record = read_record(folder / f"{command}.json")
    if command in NEW_SOURCES and workbook.is_file() and _digest(workbook) != record.get("workbook_hash"):
        raise InputError(f"{workbook} has been edited, and would be replaced. Move it, or choose another folder.")


def save_findings(command: str, findings: Findings, folder: Path, *, report: bool) -> list[str]:
    """Returns the files' names. They are replaced together, and none from an earlier run is left among them."""
    inputs = findings._source._inputs
    check_folder(command, folder, inputs.source.path)
    record = {
        "complete": not findings._fault,
        "failure": findings._fault or None,
        "model": inputs.model.name,
        "input_hash": inputs.source.digest,
        "edits": [*inputs.settings, *map(str, inputs.edits)],
        "options": findings._options,
    }
    optional = [NEW_SOURCES[command]] if command in NEW_SOURCES else OPTIONAL_FILES
    with replacing_output(folder, command, optional) as staging:
        if (study := findings._new_source()) is not None:
            study.write(staging / NEW_SOURCES[command])
            record["workbook_hash"] = _digest(staging / NEW_SOURCES[command])
        write_tables(command, findings._tables(), findings.notes, record, staging)
        if report:
            from cge_models.reports.page.findings import findings_page

            findings_page(findings).write(staging, command)
        return sorted(file.name for file in staging.iterdir())


def write_tables(
    command: str, tables: Mapping[str, pd.DataFrame], notes: list[str], record: dict[str, Any], folder: Path
) -> None:
    from cge_models.tables.workbook import write_workbook

    sheets, remarks = [], [*notes, *[record["failure"]] * (record["failure"] not in (None, *notes))]
    for name, table in tables.items():
        write_csv(folder / f"{name}.csv", _rows(table))
        if table.size <= MOST_CELLS and table.shape[1] <= MOST_COLUMNS:
            sheets.append(Sheet(name, list(_rows(table))))
        else:
            remarks.append(f"The table '{name}' is too large for this workbook. It is in {name}.csv.")
    write_workbook(folder / f"{command}.xlsx", [*sheets, Sheet("notes", [["note"], *([line] for line in remarks)])])
    write_record(folder / f"{command}.json", record | {"tables": list(tables), "notes": notes})


def write_record(path: Path, record: dict[str, Any]) -> None:
    whole = {"format_version": FORMAT_VERSION, **record, "versions": dict(package_versions())}
    path.write_text(json.dumps(whole, indent=2) + "\n", encoding="utf-8")


def read_record(path: Path) -> dict[str, Any]:
    """Empty if there is no such record. One of another format is refused, since it could not be honoured."""
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    if not isinstance(record, dict) or "format_version" not in record:
        return {}
    if (version := record["format_version"]) != FORMAT_VERSION:
        raise InputError(
            f"{path} has format {version}, and this release reads {FORMAT_VERSION}. "
            "Upgrade cge-models, or choose another folder."
        )
    return record


def _rows(table: pd.DataFrame) -> Iterator[list[Any]]:
    yield list(table.columns)
    for start in range(0, len(table), 1000):
        part = table.iloc[start : start + 1000]
        yield from part.astype(object).where(part.notna(), None).to_numpy().tolist()


def _digest(path: Path) -> str:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Close it in other programs.") from None
