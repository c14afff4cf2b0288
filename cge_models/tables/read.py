"""The tables of a workbook, or of a folder of CSV files."""

from __future__ import annotations

import csv
import gzip
import io
from pathlib import Path

from cge_models.errors import InputError, Problems, fold
from cge_models.tables.grid import Grid

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
TEXT_FILES = (".csv", ".csv.gz")


def read_tables(path: Path) -> dict[str, Grid]:
    """Each table by its name in lower case."""
    if path.is_dir():
        files = sorted(file for file in path.iterdir() if file.name.lower().endswith(TEXT_FILES))
        named = [(file.name[: file.name.lower().rindex(".csv")], _read_csv(file)) for file in files]
    elif path.suffix.lower() in WORKBOOKS:
        named = [(grid.origin, grid) for grid in _read_workbook(path)]
    else:
        raise InputError(f"{path} is neither a workbook nor a folder of CSV files. `cge init` writes one.")
    tables: dict[str, Grid] = {}
    problems = Problems()
    for name, grid in named:
        first = tables.setdefault(fold(name).replace(" ", "_"), grid)
        if first is not grid:
            problems.add(grid.origin, f"this is the same table as {first.origin}. Keep one.")
    problems.raise_if_any()
    return tables


def _read_csv(path: Path) -> Grid:
    try:
        content = path.read_bytes()
        text = (gzip.decompress(content) if path.suffix == ".gz" else content).decode("utf-8-sig")
        return Grid(path.name, list(csv.reader(io.StringIO(text, newline=""))))
    except (OSError, UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"{path.name} cannot be read ({error}). Save it as CSV UTF-8.") from None


def _read_workbook(path: Path) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with CalamineWorkbook.from_path(path) as book:
            return [Grid(name, book.get_sheet_by_name(name).to_python(False)) for name in book.sheet_names]
    except (OSError, CalamineError) as error:
        raise InputError(f"{path.name} cannot be read ({error}). Open it in Excel and save it again.") from None
