"""How much we take. docs/tables.md states these figures."""

import os
import zipfile
from typing import IO

from rlcr.rules.refusals import Refusal, TooLarge

MB = 1024 * 1024
MAX_BYTES = 100 * MB
MAX_ROWS = 1_000_000
MAX_COLUMNS = 16_384  # As in Excel.
MAX_EXPANDED = 1024 * MB
MAX_RATIO = 200  # Real workbooks shrink 5 to 30 times; files made to exhaust a server, 1,000 times.
MAX_MEMBERS = 10_000


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise TooLarge(f"The file is larger than the limit of {MAX_BYTES // MB} MB: it has {size:,} bytes. Split it.")


def check_expansion(file: IO[bytes]) -> None:
    """Refuse a zip or workbook that unpacks to too much, without unpacking it. Leaves the file rewound.

    The sizes are those that the archive declares, and Python's zipfile never reads past them.
    """
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    # Opening an archive builds an object for each member, so a swarm of them is counted first.
    entries = sum(block.count(b"PK\x01\x02") for block in iter(lambda: file.read(MB), b""))
    try:
        if entries > MAX_MEMBERS:
            raise TooLarge(f"The file packs more than the limit of {MAX_MEMBERS:,} files. Split it.")
        with zipfile.ZipFile(file) as archive:
            expanded = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        raise Refusal("The file is damaged or cut short. Save it again, and send the new copy.") from None
    finally:
        file.seek(0)
    limit = min(MAX_EXPANDED, max(MAX_BYTES, size * MAX_RATIO))
    if expanded > limit:
        raise TooLarge(
            f"The file expands to {expanded // MB:,} MB when unpacked, and the limit for one of its size is "
            f"{limit // MB:,} MB. Split it, or send its contents unpacked."
        )
