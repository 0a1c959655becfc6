"""The words in a file, a piece at a time, for search."""

import re
import zipfile
from collections.abc import Iterator
from typing import IO

import olefile
from defusedxml.ElementTree import iterparse

from rlcr.cases.evidence import media
from rlcr.cases.evidence.reader import mail

TEXT_PARTS = re.compile(r"word/(document|header\d*|footer\d*|footnotes)\.xml|ppt/slides/slide\d+\.xml")
LONGEST_TEXT = 2 * 1024 * 1024


def pieces(file: IO[bytes], media_type: str) -> Iterator[str]:
    match media_type:
        case media.PDF:
            import pypdfium2

            for page in pypdfium2.PdfDocument(file):
                yield page.get_textpage().get_text_bounded()
        case media.EML | media.MSG:
            message = mail.read(file, media_type)
            yield from (*message.headers.values(), *message.attachments, message.body)
        case media.XLS | media.XLSX:
            from rlcr.tables.formats import grids

            for grid in grids(file):
                yield grid.sheet
                for _, cells in grid.lines():
                    yield " ".join(
                        f"{cell:.15g}" if isinstance(cell, float) else str(cell) for cell in cells if cell != ""
                    )
        case media.DOCX | media.PPTX:
            yield from _paragraphs(file)
        case media.DOC | media.PPT:
            yield from _legible_runs(file, "WordDocument" if media_type == media.DOC else "PowerPoint Document")
        case media.TEXT:
            yield mail.decoded(file.read(LONGEST_TEXT))


def _paragraphs(file: IO[bytes]) -> Iterator[str]:
    """Word splits a paragraph into runs anywhere, even inside a word."""
    with zipfile.ZipFile(file) as archive:
        for name in filter(TEXT_PARTS.fullmatch, archive.namelist()):
            runs: list[str] = []
            for _, element in iterparse(archive.open(name)):
                tag = element.tag.rpartition("}")[2]
                if tag in ("t", "tab", "br"):
                    runs.append(element.text or " ")
                elif tag == "p":
                    yield "".join(runs)
                    runs = []
                element.clear()


def _legible_runs(file: IO[bytes], stream: str) -> Iterator[str]:
    """The formats from before 2007 keep text as it is, in one or two bytes a letter, among their records."""
    content = olefile.OleFileIO(file).openstream(stream).read()
    for run in re.finditer(rb"(?:[ -~\xc0-\xfe]\0){4,}|[ -~\xc0-\xfe]{4,}", content):
        yield run[0].replace(b"\0", b"").decode("latin-1")
