"""What Settlements must change when requests turn out to be unsupported (BRQ153)."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from audits.models import STANDING, Audit, Correction, Finding
from rlcr.changes.levels.queries import LevelsInForce
from rlcr.changes.models import AutomatedRequest
from rlcr.market.models import Resource
from rlcr.rules.levels import Slot
from rlcr.rules.refusals import MissingInput

Moved = dict[tuple[Slot, Decimal, Decimal | None], list[int]]  # The hours of each level, used and corrected.


def corrections_for(audit: Audit, now: datetime) -> Iterator[Correction]:
    """Each level that the audit's unsupported requests moved. What other failures corrected is left out."""
    unsupported = Finding.objects.filter(supported=False, audit__sc=audit.sc_id)
    corrected = set(
        unsupported.filter(audit__state__in=STANDING).exclude(audit=audit).values_list("request", flat=True)
    )
    by_market = defaultdict(list)
    for finding in unsupported.filter(audit=audit).select_related("request__resource"):
        by_market[finding.request.trade_date, finding.request.market].append(finding.request)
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
