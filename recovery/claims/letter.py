"""The ISO's written answer (O.3.1, 30.12.4.1). The claim keeps its words, for the page and the PDF."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from recovery.models import Claim
from rlcr.cases.record import pdf
from rlcr.rules.kept import Kept
from rlcr.rules.levels import Levels
from rlcr.rules.pacific import say_day


@dataclass(frozen=True)
class Letter(Kept):
    dated: date
    signed: str
    finding: str
    sections: Sequence[tuple[str, str]]  # Headings and their text.
    costs: bool = False  # Whether the verified costs are part of it. FERC's, which may come later, are not.


def letter_pdf(claim: Claim) -> bytes:
    letter = Letter.from_json(claim.letter)
    facts = [
        ("To", str(claim.sc)),
        ("Date", say_day(letter.dated)),
        ("Resource", str(claim.resource)),
        ("Trade date", f"{say_day(claim.trade_date)}, {claim.get_market_display().lower()} market"),
        ("From", letter.signed),
    ]
    blocks = [
        pdf.title("Decision on after-market cost recovery", above=f"Recovery claim {claim.ref}"),
        pdf.facts(facts),
        pdf.text(letter.finding, pdf.STRONG),
        *(pdf.heading(heading, minor=True) + pdf.text(text) for heading, text in letter.sections),
    ]
    if letter.costs:
        blocks.append(pdf.heading("Verified costs"))
        blocks += [pdf.worksheet(cost.label, cost.worksheet) for cost in Levels.from_json(claim.verified_costs)]
    return pdf.render(blocks, name=f"Decision on {claim.ref}", footer=pdf.footer_of(claim.ref, claim.title))
