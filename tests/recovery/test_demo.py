from datetime import date

import pytest

from recovery import demo
from recovery.models import Claim
from recovery.models.claim import State
from recovery.recoverable.queries import recoverable_by
from recovery.scalars.proposals import proposals
from rlcr.cases.simulation import move_clock
from rlcr.cases.story import Story
from rlcr.site.demo import market


@pytest.fixture
def story(clock):
    story = Story(near=date(2026, 12, 18))
    market.load(story)
    demo.tell(story)
    for moment, scene in [*story.scenes(), (story.opening, lambda: None)]:
        move_clock(moment, by=story.admin)
        scene()
    return story


def test_the_demo_has_a_claim_in_every_state_and_each_opens(story, web):
    claims = {claim.state: claim for claim in Claim.objects.all()}
    assert set(claims) == set(State.values)
    assert (len(recoverable_by(story.abc_trader)), len(proposals(story.manager))) == (8, 1)
    reviewer, trader = web(story.reviewer), web(story.abc_trader)
    for claim in claims.values():
        assert (trader if claim.is_private else reviewer).get(claim.get_absolute_url()).status_code == 200
