"""Sheets as an Excel workbook that is pleasant to edit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from cge_models.tables.write import Sheet

HEADER_FONT, HEADER_FILL = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F3A5F")
EDITABLE_FILL = PatternFill("solid", fgColor="FFF8E1")
WRAPPED = Alignment(wrap_text=True, vertical="top")
WIDEST = 70
LISTS = "lists"


def write_workbook(path: Path, sheets: Sequence[Sheet]) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    pages = [_add_sheet(book, sheet) for sheet in sheets]
    _add_drop_downs(book, pages, sheets)
    book.save(path)


def put(page: Any, row: int, column: int, value: Any) -> Any:
    """Set a cell, counting from 1. Text stays text even if it looks like a formula."""
    if isinstance(value, float) and math.isfinite(value):
        # openpyxl would keep 16 digits, and some numbers need 17.
        cell = page.cell(row, column, repr(float(value)))
        cell.data_type = "n"
        return cell
    if not isinstance(value, str):
        return page.cell(row, column, value)
    cell = page.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", value) or None)
    if cell.value:
        cell.data_type = "s"
    return cell


def _add_sheet(book: Workbook, sheet: Sheet) -> Any:
    page = book.create_sheet(sheet.name)
    widths: dict[int, int] = {}
    editable = set(sheet.editable)
    for row, cells in enumerate(sheet.rows, 1):
        for column, value in enumerate(cells, 1):
            cell = put(page, row, column, value)
            width = len(value) if isinstance(value, str) else 10
            widths[column] = max(widths.get(column, 8), min(width, WIDEST))
            if row == 1:
                cell.font, cell.fill = HEADER_FONT, HEADER_FILL
            elif column - 1 in editable:
                cell.fill = EDITABLE_FILL
            if width > WIDEST:
                cell.alignment = WRAPPED
    for column, width in widths.items():
        page.column_dimensions[get_column_letter(column)].width = width + 3
    page.freeze_panes = f"{get_column_letter(sheet.frozen_columns + 1)}2"
    for cells_range, (low, high) in sheet.limits.items():
        limits = (repr(number if math.isfinite(number) else math.copysign(1e300, number)) for number in (low, high))
        rule = DataValidation("decimal", *limits, operator="between", showErrorMessage=True, allow_blank=True)
        rule.error = "This is outside the valid range shown in this row."
        rule.add(cells_range)
        page.add_data_validation(rule)
    return page


def _add_drop_downs(book: Workbook, pages: list[Any], sheets: Sequence[Sheet]) -> None:
    # The options live on a hidden sheet, since a list typed into a rule is limited to 255 characters.
    wanted = [(page, *choice) for page, sheet in zip(pages, sheets, strict=True) for choice in sheet.choices.items()]
    if not wanted:
        return
    lists = book.create_sheet(LISTS)
    lists.sheet_state = "hidden"
    for column, (page, cells_range, options) in enumerate(wanted, 1):
        for row, option in enumerate(options, 1):
            put(lists, row, column, option)
        letter = get_column_letter(column)
        rule = DataValidation("list", f"{LISTS}!${letter}$1:${letter}${len(options)}", allow_blank=True)
        rule.add(cells_range)
        page.add_data_validation(rule)
