"""`MEDIA_TYPE text|outline|picture [PAGE]`, with the file as standard input."""

import json
import sys
from contextlib import suppress
from dataclasses import asdict

from rlcr.cases.evidence import media

MEMORY = 1024**3
MOST_CHARACTERS = 500_000


def main(media_type: str, job: str, page: str = "") -> None:
    with suppress(ImportError, ValueError):  # Windows has no such limit, and macOS may refuse it.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    file, out = sys.stdin.buffer, sys.stdout.buffer
    file.seek(0)
    if job == "picture":
        from rlcr.cases.evidence.reader.pictures import draw

        draw(file, media_type, int(page)).save(out, "JPEG", quality=88, subsampling=0)
    elif job == "outline":
        from rlcr.cases.evidence.reader import mail, pictures

        is_mail = media_type in (media.EML, media.MSG)
        outline = asdict(mail.read(file, media_type)) if is_mail else pictures.outline(file, media_type)
        # Whatever the file held, the answer is sound UTF-8.
        out.write(json.dumps(outline, ensure_ascii=False).encode(errors="replace"))
    else:
        from rlcr.cases.evidence.reader import words

        room = MOST_CHARACTERS
        for piece in words.pieces(file, media_type):
            out.write(f"{piece}\n"[:room].encode(errors="replace"))
            out.flush()  # What was read before a failure or the time limit still counts.
            if (room := room - len(piece) - 1) <= 0:
                break


main(*sys.argv[1:])
