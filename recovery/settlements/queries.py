from dataclasses import dataclass

from django.db.models import Exists, OuterRef, QuerySet

from audits.models import Correction
from recovery.models import Claim, SentCorrection, SettlementsFile
from recovery.models.claim import APPROVED
from recovery.settlements.layout import Line, claim_lines, correction_line
from rlcr.accounts.access import require
from rlcr.accounts.models import Role, User
from rlcr.rules.refusals import NotFound


@dataclass(frozen=True)
class Waiting:
    """What the next file will hold."""

    claims: list[Claim]
    corrections: list[tuple[Correction, bool]]  # Each with whether it is to be reversed.

    def __len__(self) -> int:
        return len(self.claims) + len(self.corrections)

    def lines(self) -> list[Line]:
        # Corrections go first, so that applying the rows in order leaves verified costs standing.
        corrections = [correction_line(each, reversal=reversal) for each, reversal in self.corrections]
        return corrections + [line for claim in self.claims for line in claim_lines(claim)]


def waiting(user: User) -> Waiting:
    require(user, Role.MONITOR)
    claims = Claim.objects.filter(kind=Claim.KIND.name, state__in=APPROVED, settlements_file=None)
    sent = SentCorrection.objects.filter(correction=OuterRef("pk"))
    new = Correction.objects.filter(~Exists(sent), cancelled_at=None)
    cancelled = Correction.objects.filter(Exists(sent), ~Exists(sent.filter(reversal=True)), cancelled_at__isnull=False)
    # Reversals go first, and a day's newest first, so that each row starts where the one before left the level.
    reversals = cancelled.select_related("resource", "audit__sc").order_by("trade_date", "-pk")
    corrections = new.select_related("resource", "audit__sc")
    return Waiting(
        list(claims.select_related("sc", "resource").order_by("pk")),
        [(each, True) for each in reversals] + [(each, False) for each in corrections],
    )


def files_visible_to(user: User) -> QuerySet[SettlementsFile]:
    """A file holds every SC's costs, so it is for staff alone."""
    require(user, Role.MONITOR)
    return SettlementsFile.objects.select_related("made_by").defer("content")


def find_file(number: int, user: User) -> SettlementsFile:
    if file := files_visible_to(user).filter(number=number).first():
        return file
    raise NotFound("There is no such Settlements file.")
