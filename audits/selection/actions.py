import secrets

from audits.models import Sample
from audits.selection.queries import Window, never_audited
from rlcr.accounts.access import require
from rlcr.accounts.models import Role, User
from rlcr.clock import queries as clock
from rlcr.rules.audits.ranking import draw
from rlcr.rules.refusals import Refusal


def draw_sample(window: Window, *, by: User, size: int, seed: str = "") -> Sample:
    """Draw from the window's requests that were never audited. With no seed, one is made up."""
    require(by, Role.REVIEWER)
    population = list(never_audited(by, window).values_list("pk", flat=True))
    if not population:
        raise Refusal("No request for those trade dates is left to audit. Choose other dates.")
    seed = seed or secrets.token_hex(8)
    drawn = draw(population, size, seed)
    return Sample.objects.create(by=by, at=clock.now(), seed=seed, population=population, drawn=drawn, **vars(window))
