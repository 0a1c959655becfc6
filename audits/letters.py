"""The written notices of O.2. Each is an entry in the timeline, so it can never be reworded."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from audits.models import Audit
from rlcr.cases.actions.act import Act
from rlcr.cases.models import Entry
from rlcr.cases.record import pdf
from rlcr.changes.models import AutomatedRequest
from rlcr.rules.markets import Component
from rlcr.rules.pacific import say_day, say_time

ACTION = "issue_notice"


@dataclass(frozen=True)
class Letter:
    number: int  # From 1 on its audit.
    at: datetime
    subject: str
    paragraphs: list[str]


def letters_in(timeline: Iterable[Entry]) -> list[Letter]:
    issued = (entry for entry in timeline if entry.action == ACTION)
    return [Letter(n, e.at, e.data["subject"], e.data["_paragraphs"]) for n, e in enumerate(issued, 1)]


def issue(act: Act, kind: str, subject: str, paragraphs: Sequence[str]) -> None:
    """Put a letter on the case and send it to the SC. It is dated now, even if its cause came earlier."""
    written = [paragraph for paragraph in paragraphs if paragraph]
    replace(act, at=act.now).record(ACTION, subject=subject, _paragraphs=written)
    act.tell_sc(kind, "\n\n".join(written))


def addressee(audit: Audit) -> str:
    return f"{audit.sc.name}, SCID {audit.sc}" if audit.sc.name else audit.sc.scid


def as_pdf(audit: Audit, letter: Letter) -> bytes:
    blocks = [
        pdf.title(letter.subject, above=f"Audit {audit.ref}"),
        pdf.facts([("To", addressee(audit)), ("From", "The ISO"), ("Issued", say_time(letter.at))]),
        *map(pdf.text, letter.paragraphs),
    ]
    name = f"{audit.ref}: {letter.subject}"
    return pdf.render(blocks, name=name, footer=pdf.footer_of(name))


def listed(requests: Iterable[AutomatedRequest]) -> str:
    return "\n".join(
        f"{r}: {r.resource}, {say_day(r.trade_date)}, {r.market}, {Component(r.component).label.lower()}"
        for r in requests
    )


def requests_of(audit: Audit, **finding: bool) -> list[AutomatedRequest]:
    return [each.request for each in audit.findings.filter(**finding).select_related("request__resource")]
