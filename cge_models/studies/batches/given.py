"""Tables given in Python, in place of a source's own."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from cge_models.errors import InputError
from cge_models.modelling import Model
from cge_models.studies.study import Study, load
from cge_models.tables.grid import Grid

Loadable: TypeAlias = Study | str | Path | Model
Table: TypeAlias = Any  # a DataFrame or a list of dicts; None for the source's own table


def with_tables(study: Loadable, **tables: Table) -> Study:
    study = study if isinstance(study, Study) else load(study)
    if not (grids := {name: grid_of(name, table) for name, table in tables.items() if table is not None}):
        return study
    source = replace(study._inputs.source, tables=study._inputs.source.tables | grids)
    return Study(replace(study._inputs, source=source), study._scenarios)


def grid_of(name: str, table: Table) -> Grid:
    """A table given in Python, as if it were a sheet."""
    if hasattr(table, "columns"):
        table = table.astype(object).where(table.notna(), None).to_dict("records")
    records = list(table) if isinstance(table, Iterable) else [table]
    if not all(isinstance(record, Mapping) for record in records):
        raise InputError(f"{name} must be a DataFrame or a list of dicts, one for each row.")
    header = list(dict.fromkeys(column for record in records for column in record))
    return Grid(name, [[*map(str, header)], *([_cell(record.get(column)) for column in header] for record in records)])


def _cell(value: Any) -> Any:
    if isinstance(value, numbers.Real):
        return "" if math.isnan(value) else float(value)
    return "" if value is None else "; ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
