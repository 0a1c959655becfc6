"""The rows of a Settlements file. Any change to the columns or their meaning is a new LAYOUT."""

from collections.abc import Iterator
from typing import Any

from audits.models import Correction
from recovery.models import Claim
from rlcr.rules.levels import Levels
from rlcr.rules.markets import hours_of

LAYOUT = 1
HEADERS = [
    "LAYOUT", "FILE", "ITEM", "TYPE", "CASE", "SCID", "RES_ID", "TRADE_DATE", "MARKET", "COMPONENT", "LEVEL",
    "HOURS", "UNIT", "OLD_VALUE", "NEW_VALUE", "FUEL_PRICE", "FERC_DOCKET",
]  # fmt: skip
TYPES = {
    "verified_cost": "Verified cost",
    "ferc_cost": "Cost at FERC's price",
    "ferc_amount": "FERC's amount",
    "correction": "Correction",
    "reversal": "Reversal",
}
Line = dict[str, Any]


def _subject(item: Claim | Correction) -> Line:
    return {"RES_ID": item.resource.res_id, "TRADE_DATE": item.trade_date, "MARKET": item.market}


def claim_lines(claim: Claim) -> Iterator[Line]:
    shared = _subject(claim) | {
        "ITEM": claim.ref,
        "CASE": claim.ref,
        "SCID": claim.sc.scid,
        "HOURS": " ".join(map(str, hours_of(claim.trade_date))),
        "FUEL_PRICE": claim.verified_price,
        "FERC_DOCKET": claim.docket,
    }
    for cost in Levels.from_json(claim.verified_costs):
        component = cost.slot.component
        level = {"COMPONENT": component.value, "LEVEL": cost.label, "UNIT": component.unit}
        yield (shared | level | {"TYPE": "ferc_cost" if claim.docket else "verified_cost", "NEW_VALUE": cost.value})
    if claim.ferc_amount:
        whole = {"COMPONENT": " ".join(claim.components), "UNIT": "$", "NEW_VALUE": claim.ferc_amount}
        yield shared | whole | {"TYPE": "ferc_amount"}


def correction_line(correction: Correction, *, reversal: bool) -> Line:
    old, new = (correction.used, correction.returns_to)[:: -1 if reversal else 1]
    return _subject(correction) | {
        "ITEM": f"{'REV' if reversal else 'COR'}-{correction.pk:06}",
        "TYPE": "reversal" if reversal else "correction",
        "CASE": correction.audit.ref,
        "SCID": correction.audit.sc.scid,
        "COMPONENT": correction.component,
        "LEVEL": correction.label,
        "HOURS": " ".join(map(str, correction.hours)),
        "UNIT": correction.unit,
        "OLD_VALUE": old,
        "NEW_VALUE": new,
    }
