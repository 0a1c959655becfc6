"""Telling a file's format from its content, whatever its name."""

import os
from typing import IO

from rlcr.rules.refusals import Refusal
from rlcr.tables.formats import text, xls, xlsx
from rlcr.tables.formats.grid import SAVE_AS, Grid
from rlcr.tables.limits import check_size

NOT_TABLES = {b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"\x1f\x8b": "compressed"}


def grids(file: IO[bytes]) -> list[Grid]:
    """A workbook's sheets, or each way in which a text file might be split into cells."""
    size = file.seek(0, os.SEEK_END)
    check_size(size)
    if not size:
        raise Refusal("The file is empty.")
    file.seek(0)
    start = file.read(8)
    for mark, what in NOT_TABLES.items():
        if start.startswith(mark):
            raise Refusal(f"The file is {what}, not a table. {SAVE_AS}")
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return xlsx.grids(file)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return xls.grids(file)
    return text.grids(file)
