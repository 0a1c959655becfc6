from datetime import date

import pytest

from audits import demo
from audits.models import Audit, State
from audits.selection.queries import rank
from rlcr.cases.simulation import move_clock
from rlcr.cases.story import Story
from rlcr.changes.models import AutomatedRequest
from rlcr.clock.actions import fix_mode
from rlcr.eligibility import models as eligibility
from rlcr.eligibility.queries import bars_ahead
from rlcr.rules.audits.ranking import Sign
from rlcr.site.demo import market
from tests.fixtures.audits import told


@pytest.mark.django_db
def test_the_demo_has_every_state_and_a_reminder_about_to_arrive():
    fix_mode(simulation=True)
    story = Story(near=date(2026, 11, 30))
    market.load(story)
    demo.tell(story)
    for moment, scene in story.scenes():
        move_clock(moment, by=story.admin)
        scene()
    move_clock(story.opening, by=story.admin)

    assert set(Audit.objects.values_list("state", flat=True)) == set(State)
    assert {period.state for period in eligibility.IneligibilityPeriod.objects.all()} == set(
        eligibility.State
    )
    assert bars_ahead(story.abc_trader) == bars_ahead(story.xyz_trader) == []
    ranked = rank(AutomatedRequest.objects.filter(findings=None))
    assert {reason.sign for each in ranked for reason in each.reasons} == set(Sign) - {Sign.AFTER_REJECTION}
    before = len(told(story.abc_trader, "reminder"))
    move_clock(story.moment(0, "08:00"), by=story.admin)
    assert len(told(story.abc_trader, "reminder")) == before + 1
