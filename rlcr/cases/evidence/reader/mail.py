"""Mail as plain text, from .eml and Outlook's .msg. Nothing in it is fetched or run."""

import email
import email.policy
import re
import struct
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from html.parser import HTMLParser
from typing import IO

import olefile

from rlcr.cases.evidence import media
from rlcr.rules.pacific import say_time

LONGEST_BODY = 200_000


@dataclass
class Mail:
    headers: dict[str, str]
    body: str
    attachments: list[str]


def read(file: IO[bytes], media_type: str) -> Mail:
    mail = _msg(file) if media_type == media.MSG else _eml(file)
    body = re.sub(r"\n\s*\n", "\n\n", mail.body.replace("\r\n", "\n")).strip()
    return Mail(
        {name: value[:2000] for name, value in mail.headers.items() if value},
        body[:LONGEST_BODY] + ("\n[Download the file for the rest.]" if len(body) > LONGEST_BODY else ""),
        [name[:255] for name in mail.attachments[:100]],
    )


def decoded(content: bytes, declared: str | None = None) -> str:
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-16", "replace")
    try:
        text = content.decode(declared or "utf-8-sig", "replace")
    except LookupError:
        return decoded(content)
    # One broken character may only be where we stopped reading.
    return content.decode("cp1252", "replace") if "\ufffd" in text[:-1] and not declared else text


class _Words(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[str] = []
        self.unseen = ""

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag in ("script", "style", "title"):
            self.unseen = tag
        elif tag in ("td", "th"):
            self.found.append("\t")
        elif re.fullmatch(r"br|p|div|tr|li|h\d", tag):
            self.found.append("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag == self.unseen:
            self.unseen = ""
        elif tag == "table":
            self.found.append("\n")

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            self.found.append(re.sub(r"\s+", " ", data))


def _words_in(html: str) -> str:
    parser = _Words()
    parser.feed(html)
    parser.close()
    return "".join(parser.found).replace("\n\t", "\n")


def _eml(file: IO[bytes]) -> Mail:
    message = email.message_from_bytes(file.read().removeprefix(b"\xef\xbb\xbf"), policy=email.policy.default)
    headers = {name: str(message[name] or "") for name in ("From", "To", "Cc", "Date", "Subject")}
    if (sent := getattr(message["Date"], "datetime", None)) and sent.tzinfo:
        headers["Date"] = say_time(sent)
    body = ""
    if part := message.get_body(("plain", "html")):
        body = decoded(part.get_payload(decode=True), part.get_content_charset())  # type: ignore[arg-type]
        body = _words_in(body) if part.get_content_subtype() == "html" else body
    return Mail(headers, body, [name for part in message.walk() if (name := part.get_filename())])


def _msg(file: IO[bytes]) -> Mail:
    """A .msg holds a stream for each property, named by its MAPI id and type ([MS-OXMSG])."""
    container = olefile.OleFileIO(file)

    def text(tag: str, folder: str = "") -> str:
        for kind, encoding in (("001F", "utf-16-le"), ("001E", None), ("0102", None)):
            if container.exists(path := f"{folder}__substg1.0_{tag}{kind}"):
                return decoded(container.openstream(path).read(), encoding).rstrip("\0")
        return ""

    # Values of a fixed size share one stream: a header of 32 bytes, then a tag, flags and a value for each.
    table = container.openstream("__properties_version1.0").read()[32:]
    fixed = {tag: value for tag, _, value in struct.iter_unpack("<IIQ", table[: len(table) // 16 * 16])}
    ticks = fixed.get(0x00390040) or fixed.get(0x0E060040)  # When sent, or else when delivered.
    sent = ticks and datetime(1601, 1, 1, tzinfo=UTC) + timedelta(microseconds=ticks // 10)
    address = text("5D01") or text("0C1F")
    headers = {
        "From": f"{text('0C1A')} <{address}>".strip() if "@" in address else text("0C1A"),
        "To": text("0E04"),
        "Cc": text("0E03"),
        "Date": say_time(sent) if sent else "",
        "Subject": text("0037"),
    }
    folders = sorted({f"{path[0]}/" for path in container.listdir() if path[0].startswith("__attach")})
    names = [text("3707", folder) or text("3704", folder) or text("3001", folder) for folder in folders]
    return Mail(headers, text("1000") or _words_in(text("1013")), list(filter(None, names)))
