"""What the results of all batch commands have in common."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from cge_models.studies.study import Study


@dataclass(repr=False, eq=False, kw_only=True)
class Findings:
    """`notes` says what a reader must know. `_fault` says why the command fell short, if it did."""

    notes: list[str]
    _source: Study
    _options: dict[str, Any]
    _fault: str = field(default="")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._source._model.name}: {', '.join(self._tables())}>"

    def _tables(self) -> dict[str, pd.DataFrame]:
        import pandas as pd

        return {name: table for name, table in vars(self).items() if isinstance(table, pd.DataFrame)}

    def _new_source(self) -> Study | None:
        """What to write as a new workbook, if the command makes one."""
        return None

    def _summary(self) -> list[dict[str, Any]]:
        """Rows for the summary of a batch: `measure` and `value`, and any of scenario, name, index and period."""
        raise NotImplementedError


def frame(rows: Sequence[dict[str, Any]], columns: Sequence[str] | None = None) -> pd.DataFrame:
    import pandas as pd

    table = pd.DataFrame(rows, columns=columns)
    return table.astype({name: "Int64" for name in ("period", "start", "end") if name in table})


def summary_rows(table: pd.DataFrame, measures: dict[str, str]) -> list[dict[str, Any]]:
    """One row for each record and each of these columns, which the summary calls by the names given."""
    keys = [key for key in ("scenario", "name", "index", "period") if key in table]
    return [
        {key: record[key] for key in keys} | {"measure": measure.format(**record), "value": record[column]}
        for record in table.astype(object).where(table.notna(), None).to_dict("records")
        for column, measure in measures.items()
        if record.get(column) is not None
    ]
