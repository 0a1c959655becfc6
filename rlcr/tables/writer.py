"""The one writer. Text stays text, so that no spreadsheet runs it; numbers and dates stay what they are."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import chain
from typing import IO, Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from rlcr.rules.pacific import PACIFIC

Rows = Iterable[Sequence[object]]

# Text that already starts with apostrophes gets one more, so that the reader can always take one off.
FORMULA = re.compile(r"['\s]*[-=+@＝＋－＠]")
NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
EXCEL_ROWS = 1_048_576


@dataclass(frozen=True)
class Sheet:
    name: str
    headers: Sequence[str]
    rows: Rows = ()


def csv_chunks(headers: Sequence[str], rows: Rows) -> Iterator[str]:
    """A CSV file, piece by piece. `"".join(...)` gives the whole."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for row in chain([headers], rows):
        writer.writerow([_csv_cell(value) for value in row])
        if buffer.tell() > 65_536:
            yield buffer.getvalue()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue()


def csv_line(row: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(map(_csv_cell, row))
    return line.getvalue()


def write_xlsx(file: IO[bytes], sheets: Iterable[Sheet]) -> None:
    """Rows pass through temporary files, not memory. A table too long for one sheet goes on to another."""
    book = Workbook(write_only=True)
    for sheet in sheets:
        page = _page(book, sheet)
        for count, row in enumerate(sheet.rows):
            if count and not count % (EXCEL_ROWS - 1):
                page = _page(book, sheet)
            page.append([_xlsx_cell(page, value) for value in row])
    book.save(file)


def _page(book: Workbook, sheet: Sheet) -> Any:
    page = book.create_sheet(re.sub(r"[\\/*?:\[\]\x00-\x1f]", " ", sheet.name)[:31].strip("' ") or "Sheet")
    page.freeze_panes = "A2"
    cells = [_text_cell(page, header) for header in sheet.headers]
    for number, cell in enumerate(cells, 1):
        cell.font = Font(bold=True)
        page.column_dimensions[get_column_letter(number)].width = max(14, len(cell.value) + 4)
    page.append(cells)
    return page


def spelled(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "Y" if value else "N"
        case Decimal():
            return f"{value:f}"
        case datetime():
            return value.astimezone(PACIFIC).isoformat(timespec="seconds")
    return str(value)


def _csv_cell(value: object) -> str:
    text = spelled(value)
    return f"'{text}" if not isinstance(value, Decimal | int | float) and FORMULA.match(text) else text


def _xlsx_cell(page: Any, value: object) -> object:
    if value is None or type(value) in (date, float):
        return value
    # A spreadsheet would round a number of more than 15 digits, so that one goes as text.
    if type(value) in (Decimal, int) and Decimal(f"{value:.15g}") == value:
        return value
    return _text_cell(page, spelled(value))


def _text_cell(page: Any, text: str) -> Any:
    cell = WriteOnlyCell(page, NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    cell.data_type = "s"
    if FORMULA.match(text):
        cell.quotePrefix = True  # It stays text even after someone edits the cell.
    return cell
