"""The virus check. With RLCR_CLAMAV_URL set, a file is held back until clamd has passed it."""

import logging
import socket
import struct
from collections.abc import Iterable
from urllib.parse import urlsplit

from django.conf import settings
from django.db import transaction

from rlcr.accounts.activity import log_activity
from rlcr.cases import hooks
from rlcr.cases.models import Evidence, Notice
from rlcr.cases.notices.actions import tell_sc, tell_staff
from rlcr.cases.tasks import alone
from rlcr.rules.refusals import Unavailable

logger = logging.getLogger(__name__)
Scan = Evidence.Scan


def scan_waiting() -> None:
    """Whatever gets no verdict stays held back, and the next sweep tries it again."""
    waiting = Evidence.objects.filter(scan=Scan.WAITING).order_by("-id")  # No stubborn file delays a new one.
    for evidence in {evidence.file.name: evidence for evidence in waiting}.values():
        try:
            connection = _connect()
        except OSError as error:
            logger.warning("clamd is not answering, so files are held back: %s", error)
            return
        try:
            with connection, evidence.file.open() as file:
                answer = _ask(connection, file.chunks())
        except (OSError, Unavailable) as error:
            answer = repr(error)
        if answer == "OK" or answer.endswith(" FOUND"):
            with alone(f"evidence {evidence.pk}"):
                _settle(evidence.file.name, "" if answer == "OK" else answer.removesuffix(" FOUND"))
        else:
            logger.warning("Evidence %s got no verdict from clamd: %s", evidence.pk, answer)


def _connect() -> socket.socket:
    address = urlsplit(settings.CLAMAV_URL)
    if address.scheme == "tcp":
        return socket.create_connection((address.hostname, address.port or 3310), timeout=5)
    connection = socket.socket(socket.AF_UNIX)
    try:
        connection.connect(address.path)
    except OSError:
        connection.close()
        raise
    return connection


def _ask(connection: socket.socket, chunks: Iterable[bytes]) -> str:
    """clamd's INSTREAM: each chunk after its length, then a length of zero."""
    connection.settimeout(120)
    connection.sendall(b"zINSTREAM\0")
    for chunk in chunks:
        connection.sendall(struct.pack("!I", len(chunk)) + chunk)
    connection.sendall(bytes(4))
    with connection.makefile("rb") as answer:
        return answer.read(1024).decode(errors="replace").strip("\0\n").removeprefix("stream: ")


@transaction.atomic
def _settle(key: str, virus: str) -> None:
    for evidence in Evidence.objects.select_for_update().filter(file=key, scan=Scan.WAITING):
        evidence.scan = Scan.FAILED if virus else Scan.PASSED
        evidence.save(update_fields=["scan"])
        if virus:
            log_activity(None, "blocked evidence", evidence.name, virus=virus, sha256=evidence.sha256)
            report_virus(evidence)
        elif evidence.sc_id:
            for hear in hooks.on_evidence:  # Only now can its text be read.
                hear(evidence)


def report_virus(evidence: Evidence) -> None:
    text = f"{evidence.name} failed the virus check, so nobody can open it. A clean copy is needed."
    if evidence.sc and not evidence.internal:
        tell_sc(evidence.sc, Notice.Kind.ACTION_REQUIRED, text, case=evidence.case)
    if evidence.case:
        tell_staff(Notice.Kind.UPDATE, text, case=evidence.case)
