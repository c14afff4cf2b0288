"""A workbook's sheets as grids."""

from __future__ import annotations

import io
import zipfile
from typing import Any

from cge_models.errors import InputError
from cge_models.tables import limits
from cge_models.tables.cells import NO_VALUE
from cge_models.tables.grid import Grid
from cge_models.tables.spoilt import spoilt_cells

ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def read_sheets(name: str, content: bytes) -> list[Grid]:
    try:
        return _from_zip(name, content) if content.startswith(b"PK") else _from_xls(content)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # parsers fail on damaged files in every way, and Rust's panics are no Exception
        if ENCRYPTED in content or "encrypted" in str(error).lower():
            raise InputError(f"{name} is protected by a password. Save a copy without one.") from None
        raise InputError(
            f"{name} is damaged, or is not a workbook. Open it in Excel and save it as .xlsx, "
            "or go back to an earlier copy."
        ) from error


def _from_zip(name: str, content: bytes) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_size(name, sum(member.file_size for member in archive.infolist()), unpacked=True)
        # This also proves the sizes just summed, which a file can understate.
        if (member := archive.testzip()) is not None:
            raise zipfile.BadZipFile(member)
        spoilt = spoilt_cells(archive)
    grids = []
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet:
                rows: list[list[Any]] = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                for (row, column), fault in spoilt[sheet.name].items():
                    rows += ([] for _ in range(row + 1 - len(rows)))
                    rows[row] += [""] * (column + 1 - len(rows[row]))
                    rows[row][column] = fault
                grids.append(Grid(sheet.name, rows))
    return grids


def _from_xls(content: bytes) -> list[Grid]:
    """By xlrd, which shows error values where calamine gives an empty cell."""
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        # In this format, a formula that was never worked out is saved as empty text.
        return NO_VALUE if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value else cell.value

    return [Grid(sheet.name, [list(map(value, row)) for row in sheet.get_rows()]) for sheet in book.sheets()]
