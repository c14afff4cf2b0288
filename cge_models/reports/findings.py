"""The rows of batch work's tables, in plain words."""

from __future__ import annotations

from typing import Any

import pandas as pd

from cge_models.modelling import Model
from cge_models.studies.effects import plain_name
from cge_models.studies.scenarios import BASELINE


def records_of(table: pd.DataFrame) -> list[dict[Any, Any]]:
    """With None for each missing value."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def record_title(model: Model, record: dict[str, Any], *, target: bool = False) -> str:
    """A `target` also names its scenario and measure."""
    name = record["name"]
    title = plain_name(model._quantities[name]) if name in model._quantities else name.replace("_", " ").capitalize()
    title += f": {record['index']}" * bool(record["index"])
    title += {"add": " +=", "multiply": " *="}.get(record.get("operation", ""), "")
    if record.get("period") is not None:
        title += f" @{record['period']}"
    if (ends := [record.get("start"), record.get("end")]) != [None, None]:
        title += " @" + ":".join("" if end is None else str(end) for end in ends)
    if target and record["scenario"] != BASELINE:
        title += f" ({record['measure'].replace('_', ' ')} in {record['scenario']})"
    return title


def tightest_goals(achieved: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A constraint on every period has many rows. Each goal where it is tightest, then the others, tightest first."""
    slack = (achieved["value"] - achieved["limit"]) * achieved["goal"].map({"at most": -1}).fillna(1)
    ranked = achieved.assign(price=-achieved["shadow_price"].abs(), slack=slack).sort_values(["price", "slack"])
    repeats = ranked.duplicated(["goal", "name", "index", "measure", "limit"])
    return ranked[~repeats].sort_index(), ranked[repeats]
