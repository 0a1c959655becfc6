"""What Settlements must change when requests turn out to be unsupported (BRQ153)."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal

from django.db.models import QuerySet

from audits.letters import requests_of
from audits.models import STANDING, Audit, Correction, Finding
from rlcr.changes.levels.queries import LevelsInForce
from rlcr.changes.models import AutomatedRequest
from rlcr.market.models import Resource
from rlcr.rules.levels import Slot
from rlcr.rules.refusals import MissingInput

Moved = dict[tuple[Slot, Decimal, Decimal | None], list[int]]  # The hours of each level, used and corrected.


def corrections_for(audit: Audit, now: datetime) -> Iterator[Correction]:
    """Each level that the audit's unsupported requests moved. What other failures corrected is left out."""
    corrected = set(_standing(audit).exclude(audit=audit).values_list("request", flat=True))
    return _corrections(audit, requests_of(audit, supported=False), corrected, now)


def cancel_corrections(overturned: Audit, now: datetime) -> None:
    """Its requests apply again, so what other failures corrected on the same days is worked out anew."""
    overturned.corrections.filter(cancelled_at=None).update(cancelled_at=now)
    subjects = {_subject(request) for request in requests_of(overturned, supported=False)}
    shared: dict[tuple[int, date, str], dict[Audit, list[AutomatedRequest]]] = defaultdict(dict)
    standing = _standing(overturned).select_related("audit", "request__resource")
    for finding in standing.order_by("audit__notice_date", "audit", "request"):
        if (subject := _subject(finding.request)) in subjects:
            shared[subject].setdefault(finding.audit, []).append(finding.request)
    for (resource, day, market), failures in shared.items():
        right: list[Correction] = []
        corrected: set[int] = set()
        for audit, requests in failures.items():
            right += _corrections(audit, requests, corrected, now)
            corrected |= {request.pk for request in requests}
        live = Correction.objects.filter(
            audit__in=failures, resource=resource, trade_date=day, market=market, cancelled_at=None
        )
        if set(map(_move, live)) != set(map(_move, right)):
            live.update(cancelled_at=now)
            Correction.objects.bulk_create(right)


def _standing(audit: Audit) -> QuerySet[Finding]:
    return Finding.objects.filter(supported=False, audit__sc=audit.sc_id, audit__state__in=STANDING)


def _subject(request: AutomatedRequest) -> tuple[int, date, str]:
    return request.resource_id, request.trade_date, request.market


def _move(row: Correction) -> tuple[object, ...]:
    return row.label, tuple(row.hours), row.used, row.returns_to


def _corrections(
    audit: Audit, unsupported: list[AutomatedRequest], corrected: set[int], now: datetime
) -> Iterator[Correction]:
    by_market = defaultdict(list)
    for request in unsupported:
        by_market[request.trade_date, request.market].append(request)
    for (day, market), requests in sorted(by_market.items()):
        resources = list(dict.fromkeys(request.resource for request in requests))
        before = LevelsInForce(day, market, resources, without=corrected)
        after = LevelsInForce(day, market, resources, without=corrected | {each.pk for each in requests})
        for resource in resources:
            try:
                moved = _differences(before, after, resource)
            except MissingInput:
                moved = _as_screened([request for request in requests if request.resource == resource])
            for (slot, used, returns_to), hours in moved.items():
                yield Correction(
                    audit=audit, resource=resource, trade_date=day, market=market, component=slot.component,
                    label=slot.label, hours=hours, used=used, returns_to=returns_to, created_at=now,
                )  # fmt: skip


def _differences(before: LevelsInForce, after: LevelsInForce, resource: Resource) -> Moved:
    moved: Moved = defaultdict(list)
    for hour in before.hours:
        for was, now in zip(before.levels(resource, hour).rows, after.levels(resource, hour).rows, strict=True):
            if was.in_force is not None and was.in_force != now.in_force:
                moved[was.slot, was.in_force, now.in_force].append(hour)
    return moved


def _as_screened(requests: list[AutomatedRequest]) -> Moved:
    """Market data has since been removed. That must not hold up the finding, so go by the screenings."""
    moved: Moved = defaultdict(list)
    latest = {
        (each.slot, hour): each
        for request in requests
        for hour in request.hours
        if (screening := request.screening_for(hour))
        for each in screening.segments
    }
    for (slot, hour), each in latest.items():
        if each.default is None or each.accepted > each.default:
            moved[slot, each.accepted, each.default].append(hour)
    return moved
