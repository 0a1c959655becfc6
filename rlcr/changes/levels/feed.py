"""The levels in force as one table, for downstream systems."""

from collections.abc import Iterator, Sequence

from rlcr.changes.levels.queries import LevelsInForce
from rlcr.rules.markets import Component
from rlcr.tables import Sheet

HEADERS = [
    "TRADE_DATE", "MARKET", "RES_ID", "SCID", "FIRST_HOUR", "LAST_HOUR", "COMPONENT", "CONFIGURATION",
    "FROM_CONFIGURATION", "STEP", "DOWN_TIME", "FROM_MW", "TO_MW", "DEFAULT", "THRESHOLD", "REQUESTED",
    "IN_FORCE", "ORIGIN", "PROBLEM",
]  # fmt: skip


def _rows(day: LevelsInForce, hours: Sequence[int]) -> Iterator[list[object]]:
    """One row for each level and run of hours; one with only a PROBLEM for a resource that lacks an input."""
    for standing in day.fleet(hours):
        whose = [day.trade_date, day.market, standing.member.resource.res_id, standing.member.sc.scid]
        if standing.problem:
            yield [*whose, *[None] * (len(HEADERS) - len(whose) - 1), standing.problem]
        for period in standing.periods:
            for row in period.levels.rows:
                slot = row.slot
                span = (None, slot.start, slot.end) if slot.component == Component.ENERGY else (slot.start, None, None)
                yield [
                    *whose, period.hours[0], period.hours[-1],
                    slot.component, slot.configuration, slot.from_configuration, slot.position + 1, *span,
                    row.default, row.threshold, row.requested, row.in_force, row.origin, None,
                ]  # fmt: skip


def sheet(day: LevelsInForce, hours: Sequence[int] = ()) -> Sheet:
    # Worked out before the first byte is sent, so that a failure is an error and not half a file.
    return Sheet("Levels", HEADERS, list(_rows(day, hours)))
