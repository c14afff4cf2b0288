"""A cell as text or as a number."""

from __future__ import annotations

import math
from typing import Any

from cge_models.errors import InputError

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_text(cell: Any) -> str:
    """A label as it was typed: Excel's 1.0 is "1", and the apostrophe of `guarded` is dropped."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = str(cell).strip()
    return text[1:] if text.startswith("'") and text.lstrip("'").startswith(FORMULA_STARTS) else text


def guarded(text: str) -> str:
    """Text for a CSV file, marked so that a spreadsheet does not take it for a formula."""
    return f"'{text}" if text.lstrip("'").startswith(FORMULA_STARTS) else text


def as_number(cell: Any) -> float:
    """A finite number, or NaN for an empty cell."""
    if isinstance(cell, str) and not cell.strip():
        return math.nan
    try:
        number = math.nan if isinstance(cell, bool) else float(cell)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"'{cell}' is not a number. Type a number such as 0.25.")
    return number


def typed(cell: Any) -> Any:
    """A cell to copy into another table: a number if that loses nothing, and otherwise its text."""
    text = as_text(cell)
    try:
        return float(text) if as_text(float(text)) == text and math.isfinite(float(text)) else text
    except ValueError:
        return text
