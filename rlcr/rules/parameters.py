"""Every number in the tariff, as it stands on one date. Staff change them by effective date."""

from dataclasses import dataclass, field
from datetime import time
from decimal import Decimal
from typing import TypeVar

T = TypeVar("T")


def _cite(default: T, label: str, unit: str, source: str) -> T:
    return field(default=default, metadata={"label": label, "unit": unit, "source": source})


@dataclass(frozen=True)
class Parameters:
    # These three have no default: a calculation without them says so.
    market_services_charge: Decimal | None = _cite(None, "Market services charge", "$/MWh", "39.7.1.1.1.1")
    system_operations_charge: Decimal | None = _cite(
        None, "System operations charge", "$/MWh", "39.7.1.1.1.1"
    )
    bid_segment_fee: Decimal | None = _cite(None, "Bid segment fee", "$", "39.7.1.1.1.1")

    manual_request_deadline: time = _cite(time(8), "Manual requests are due", "PT", "O.1.3")

    audit_response_days: int = _cite(5, "Time to respond to an audit", "business days", "O.2")
    audit_review_days: int = _cite(10, "Time to review an audit response", "business days", "O.2")
    audit_information_days: int = _cite(5, "Time to answer a question in an audit", "business days", "O.2")
    adr_request_days: int = _cite(5, "Time to ask for dispute resolution", "business days", "O.2.1")
    ineligibility_start_days: int = _cite(
        2, "From the notice to the first barred day", "business days", "B.3"
    )
    first_ineligibility_days: int = _cite(60, "Ineligibility after a first failure", "days", "O.2.1")
    later_ineligibility_days: int = _cite(180, "Ineligibility after a later failure", "days", "O.2.1")

    claim_days: int = _cite(30, "Time to claim after the trade date", "business days", "O.3")
    claim_decision_days: int = _cite(
        60, "Time to answer a claim after the trade date", "business days", "O.3.1"
    )
    ferc_filing_days: int = _cite(90, "Time to file at FERC", "business days", "30.12.5")
    ferc_extension_days: int = _cite(30, "Time to file an unverified claim at FERC", "business days", "O.3.1")
