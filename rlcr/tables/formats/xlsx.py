"""Excel workbooks, a few rows at a time.

The libraries do not fit the limits: calamine holds a sheet's whole range in memory and reads #DIV/0! as a
blank, and openpyxl takes minutes over a million rows.
"""

import posixpath
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from functools import cache, partial
from typing import IO
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser
from zipfile import BadZipFile, ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils import column_index_from_string

from rlcr.rules.refusals import Refusal, TooLarge
from rlcr.tables.formats.grid import DAMAGED, SAVE_AS, Broken, Cell, Grid, Line
from rlcr.tables.limits import MAX_BYTES, MAX_COLUMNS, MB, check_expansion

BLOCK = 16 * 1024
MAX_ELEMENT = 8 * MB  # One row, or one list of styles or sheets. It takes up to 40 times that in memory.
UNCALCULATED = Broken("a formula that was never calculated")


def grids(file: IO[bytes]) -> list[Grid]:
    check_expansion(file)
    with _refusing_damage():
        return _Workbook(ZipFile(file)).grids


def serial_date(days: float, from_1904: bool = False) -> Cell:
    """The day that a spreadsheet's serial number stands for. A bare time of day is spelled out."""
    if 0 <= days < 1:
        return str(timedelta(seconds=round(days * 86_400))).zfill(8)
    if not 1 <= days < 2_900_000:
        return days
    return (date(1904, 1, 1) if from_1904 else date(1899, 12, 30)) + timedelta(int(days + 1e-6))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (BadZipFile, EOFError, LookupError, OSError, ParseError, RuntimeError, ValueError, zlib.error):
        raise Refusal(DAMAGED) from None


class _Builder(TreeBuilder):
    def doctype(self, *declaration: object) -> None:
        raise Refusal(DAMAGED)  # No workbook has one, and its entities could expand without bound.


class _Workbook:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        main = self._links("").get("officeDocument", "")
        if not main.endswith(".xml") or "workbook" not in main:
            raise Refusal(f"The file is a zip archive or another kind of document. {SAVE_AS}")
        parts = self._links(main)
        self.strings = self._strings(parts["sharedStrings"]) if "sharedStrings" in parts else []
        self.date_styles = self._date_styles(parts["styles"]) if "styles" in parts else set()
        self.from_1904 = False
        self.grids: list[Grid] = []
        for section in self._children(main):
            self.from_1904 |= section.get("date1904") in ("1", "true")
            for sheet in section.iterfind("{*}sheet"):
                path = next((parts[link] for key, link in sheet.items() if key.endswith("}id") and link), "")
                hidden = sheet.get("state", "visible") != "visible"
                if path:
                    lines, most_rows = partial(self._lines, path), partial(self._most_rows, path)
                    self.grids.append(Grid(lines, most_rows, sheet.attrib["name"], hidden))

    def _most_rows(self, path: str) -> int:
        with _refusing_damage(), self.archive.open(path) as part:
            # One more for each block, whose edge may cut a tag.
            return sum(block.count(b"row>") + 1 for block in iter(lambda: part.read(MB), b""))

    def _children(self, path: str, within: str = ".") -> Iterator[Element]:
        """The children of one element of a part, each dropped from memory once it is handed over."""
        builder = _Builder()
        document = builder.start("document", {})
        parser, held = XMLParser(target=builder), 0
        with self.archive.open(path) as part:
            while True:
                if block := part.read(BLOCK):
                    parser.feed(block)
                else:
                    parser.close()
                held += len(block)
                parent = document[0].find(within) if len(document) else None
                if parent is not None:
                    ended = not block or parent not in (document[0], *document[0][-1:])
                    if finished := parent[:] if ended else parent[:-1]:
                        del parent[: len(finished)]
                        held = 0
                        yield from finished
                    if ended:
                        return
                elif len(document) and len(document[0]) > 1:
                    del document[0][:-1]
                    held = 0
                if not block:
                    return
                if held > MAX_ELEMENT:
                    raise TooLarge(f"One row or list in the workbook expands past {MAX_ELEMENT // MB} MB.")

    def _links(self, path: str) -> dict[str, str]:
        """The parts that a part refers to, by id and by type."""
        folder, name = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        links = {}
        for link in self._children(listing) if listing in self.archive.namelist() else ():
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            links[link.attrib["Id"]] = links[posixpath.basename(link.attrib["Type"])] = target
        return links

    def _strings(self, path: str) -> list[str]:
        if self.archive.getinfo(path).file_size > MAX_BYTES:
            raise TooLarge(f"The workbook's text expands past the limit of {MAX_BYTES // MB} MB. Split it.")
        return [_text(item) for item in self._children(path)]

    def _date_styles(self, path: str) -> set[str]:
        codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
        for custom in self._children(path, "{*}numFmts"):
            codes[custom.attrib["numFmtId"]] = custom.get("formatCode", "")
        styles = enumerate(self._children(path, "{*}cellXfs"))
        return {str(n) for n, style in styles if is_date_format(codes.get(style.get("numFmtId", ""), ""))}

    def _lines(self, path: str) -> Iterator[Line]:
        number, date_styles = 0, self.date_styles
        with _refusing_damage():
            for row in self._children(path, "{*}sheetData"):
                previous, number = number, int(row.get("r") or number + 1)
                if number <= previous:
                    raise Refusal(DAMAGED)
                namespace, digits = row.tag.removesuffix("row"), -len(str(number))
                value_tag = f"{namespace}v"
                cells: list[Cell] = []
                for cell in row:
                    if (place := cell.get("r")) and (gap := _position(place[:digits]) - len(cells)):
                        if gap < 0:
                            raise Refusal(DAMAGED)
                        cells += [""] * gap
                    value, kind = cell.findtext(value_tag), cell.get("t", "n")
                    if value and kind == "n":
                        dated = cell.get("s") in date_styles
                        cells.append(serial_date(float(value), self.from_1904) if dated else float(value))
                    elif value and kind == "s":
                        cells.append(self.strings[int(value)])
                    else:
                        cells.append(_rarer_cell(cell, kind, value, namespace))
                yield number, cells


@cache
def _position(letters: str) -> int:
    if (number := column_index_from_string(letters)) > MAX_COLUMNS:
        raise Refusal(DAMAGED)
    return number - 1


def _rarer_cell(cell: Element, kind: str, value: str | None, namespace: str) -> Cell:
    if kind == "inlineStr":
        return "".join(map(_text, cell.findall(f"{namespace}is")))
    if not value:
        return UNCALCULATED if kind != "str" and cell.find(f"{namespace}f") is not None else ""
    if kind == "b":
        return "TRUE" if value == "1" else "FALSE"
    return Broken(value) if kind == "e" else _unescaped(value)


def _text(item: Element) -> str:
    """Joins the runs of formatted text, leaving out phonetic guides."""
    if len(item) == 1 and not len(item[0]):
        return _unescaped(item[0].text or "")
    return _unescaped("".join(run.text or "" for run in [*item.findall("{*}t"), *item.findall("{*}r/{*}t")]))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    return re.sub(r"_x(00[0-9A-Fa-f]{2}|FFF[EF])_", lambda escape: chr(int(escape[1], 16)), text)
