"""Excel 97-2003 workbooks."""

import io
from collections.abc import Iterator
from functools import partial
from typing import IO, Any

import xlrd

from rlcr.rules.refusals import Refusal
from rlcr.tables.formats.grid import DAMAGED, SAVE_AS, Broken, Cell, Grid, Line
from rlcr.tables.formats.xlsx import serial_date


def grids(file: IO[bytes]) -> list[Grid]:
    file.seek(0)
    content = file.read()
    try:
        # Ragged rows: a stray cell in the far corner must not fill the whole range in memory.
        book = xlrd.open_workbook(file_contents=content, ragged_rows=True, logfile=io.StringIO())
    except Exception as error:  # A damaged file can fail anywhere in the parser, and in any way.
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in content:
            raise Refusal("The workbook is locked with a password. Save a copy without one.") from None
        if "Can't find workbook" in str(error):
            raise Refusal(f"The file is an Office document, but not a workbook. {SAVE_AS}") from None
        raise Refusal(DAMAGED) from None
    return [
        Grid(partial(_lines, sheet), sheet.name, hidden=bool(sheet.visibility)) for sheet in book.sheets()
    ]


def _lines(sheet: Any) -> Iterator[Line]:
    for index in range(sheet.nrows):
        yield index + 1, [_cell(cell, bool(sheet.book.datemode)) for cell in sheet.row(index)]


def _cell(cell: Any, from_1904: bool) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_DATE:
            return serial_date(cell.value, from_1904)
        case xlrd.XL_CELL_NUMBER:
            return float(cell.value)
        case xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        case xlrd.XL_CELL_ERROR:
            return Broken(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    return str(cell.value)
