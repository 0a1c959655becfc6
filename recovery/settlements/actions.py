"""Sending costs and corrections to Settlements, each exactly once (30.12.4.3, BRQ153)."""

import hashlib
from datetime import date
from decimal import Decimal

from django.db import IntegrityError, transaction

from recovery.claims.ferc import day_since
from recovery.claims.forms.steps import StatementForm
from recovery.models import Claim, SentCorrection, SettlementsFile
from recovery.settlements.layout import HEADERS, LAYOUT
from recovery.settlements.queries import waiting
from rlcr.accounts.access import require
from rlcr.accounts.models import Role, User
from rlcr.cases.actions.act import Act
from rlcr.cases.actions.engine import action, changing
from rlcr.cases.models import Notice
from rlcr.clock import queries as clock
from rlcr.rules.exact import say_dollars
from rlcr.rules.pacific import day_of
from rlcr.rules.refusals import Conflict
from rlcr.tables import csv_chunks


def make_file(*, by: User) -> SettlementsFile:
    require(by, Role.REVIEWER)
    try:
        with transaction.atomic():
            return _make(by)
    except IntegrityError:
        raise Conflict("Someone else made a Settlements file just now. Look at it first.") from None


def _make(by: User) -> SettlementsFile:
    # The number is taken before anything is read, so only one of two makers gets past here.
    number = (SettlementsFile.objects.values_list("number", flat=True).first() or 0) + 1
    file = SettlementsFile.objects.create(number=number, layout=LAYOUT, made_at=clock.now(), made_by=by, items=0)
    if not (items := waiting(by)):
        raise Conflict("Nothing waits for Settlements: every approved cost and correction is already in a file.")
    lines = [{"LAYOUT": LAYOUT, "FILE": number, **line} for line in items.lines()]
    content = "".join(csv_chunks(HEADERS, ([line.get(name) for name in HEADERS] for line in lines))).encode()
    file.content, file.sha256, file.items = content, hashlib.sha256(content).hexdigest(), len(items)
    file.save()
    SentCorrection.objects.bulk_create(
        SentCorrection(file=file, correction=each, reversal=reversal) for each, reversal in items.corrections
    )
    for claim in items.claims:
        with changing(claim, by) as act:
            assert isinstance(act.case, Claim)
            act.case.settlements_file = file
            act.record("send_to_settlements", file_number=number, _sha256=file.sha256)
    return file


@action(Claim.settle, StatementForm)
def settle(claim: Claim, act: Act, statement: str, amount: Decimal, settled_on: date | None = None) -> None:
    sent = SettlementsFile.objects.values_list("made_at", flat=True).get(claims=claim)
    claim.settled_on = day_since(settled_on, day_of(sent), act, "settled_on")
    claim.statement, claim.settled_dollars = statement, amount
    act.move(statement=statement, dated=claim.settled_on, amount=amount)
    text = f"Your claim for {claim.title} is settled: statement {statement} pays {say_dollars(amount)} more."
    act.tell_sc(Notice.Kind.DECISION, text)
