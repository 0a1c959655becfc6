from django.db.models import QuerySet

from recovery.models import Claim
from rlcr.accounts.models import User
from rlcr.cases.queries import find_case
from rlcr.rules.refusals import NotFound


def find_claim(ref: str, user: User) -> Claim:
    if isinstance(case := find_case(ref, user), Claim):
        return case
    raise NotFound("There is no such claim.")


def claims_visible_to(user: User) -> QuerySet[Claim]:
    """For lists, so without the bulky figures."""
    claims: QuerySet[Claim] = Claim.objects.visible_to(user)
    return claims.select_related("sc", "resource").defer("inputs", "verified_costs", "letter", "hours")
