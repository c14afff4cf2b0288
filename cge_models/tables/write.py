"""Tables as a workbook or as CSV files."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cge_models.errors import InputError
from cge_models.tables.cells import guarded
from cge_models.tables.files import replacing


@dataclass
class Sheet:
    """A header and rows. The rest serves a workbook only.

    `choices` maps a range of cells such as "B2:B500" to its drop-down list, and `limits` to the lowest
    and highest number it takes. `editable` holds the columns that the user is meant to fill in.
    """

    name: str
    rows: list[list[Any]]
    choices: dict[str, Sequence[str]] = field(default_factory=dict)
    limits: dict[str, tuple[float, float]] = field(default_factory=dict)
    editable: Sequence[int] = ()
    frozen_columns: int = 1
    workbook_only: bool = False


def write_source(path: Path, sheets: Sequence[Sheet]) -> None:
    """Write a new workbook if the path ends in .xlsx, and otherwise a new folder of CSV files."""
    if path.exists() and (path.is_file() or any(path.iterdir())):
        raise InputError(f"{path} already exists. Choose another name, or delete it first.")
    if path.suffix.lower() == ".xlsx":
        from cge_models.tables.workbook import write_workbook

        with replacing(path.parent) as staging:
            write_workbook(staging / path.name, sheets)
        return
    with replacing(path) as staging:
        for sheet in sheets:
            if not sheet.workbook_only:
                write_csv(staging / f"{sheet.name}.csv", sheet.rows)


def write_csv(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
