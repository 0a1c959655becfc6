from datetime import date, datetime, timedelta

import pytest
from django.test import Client

from audits.models import Audit
from audits.selection.queries import rank
from recovery.allowances.models import AllowanceClaim
from recovery.models import Claim
from recovery.recoverable.queries import recoverable_by
from recovery.scalars.proposals import proposals
from recovery.settlements.actions import make_file
from rlcr.cases.evidence import media
from rlcr.cases.evidence.reading import text_of
from rlcr.cases.models import Case, Evidence, Notice
from rlcr.cases.record.verify import findings
from rlcr.cases.simulation.actions import move_clock
from rlcr.cases.story import Story
from rlcr.changes.manual.actions import submit, verify
from rlcr.changes.manual.queries import checklist, review_queue
from rlcr.changes.models import AutomatedRequest, ManualRequest, ThresholdUpdate
from rlcr.clock import queries as clock
from rlcr.desk.home.market import prices
from rlcr.eligibility.models import IneligibilityPeriod
from rlcr.eligibility.queries import bars_ahead
from rlcr.market.models import Hub, Resource
from rlcr.rules.audits.ranking import Sign
from rlcr.site import demo
from rlcr.site.demo import guide


@pytest.mark.parametrize(
    ("started", "opens"),
    [
        ("2026-12-20", "2026-12-18T07:20-08:00"),  # A Sunday.
        ("2026-11-30", "2026-11-30T07:20-08:00"),  # The Monday after Thanksgiving.
        ("2027-01-01", "2026-12-31T07:20-08:00"),
        ("2027-03-14", "2027-03-12T07:20-08:00"),  # The clocks go forward,
        ("2027-03-15", "2027-03-15T07:20-07:00"),
        ("2026-11-01", "2026-10-30T07:20-07:00"),  # and back.
    ],
)
def test_the_story_opens_on_the_latest_business_day(db, started, opens):
    assert Story(date.fromisoformat(started)).opening == datetime.fromisoformat(opens)


def test_only_the_demo_offers_its_roles_at_sign_in(clock, client):
    assert "rlcr-demo" not in client.get("/account/login/").text


def test_the_story_leaves_work_for_every_role(db, web, settings, caplog):
    story = demo.play(near=date(2027, 1, 4))  # A Monday, after New Year.
    trader, reviewer = story.trader("ABC"), story.reviewer

    assert not caplog.records
    assert timedelta() <= clock.now() - datetime.fromisoformat("2027-01-04T07:20-08:00") < timedelta(minutes=5)
    assert (Resource.objects.count(), Hub.objects.count()) == (40, 4)
    assert list(findings()) == []
    for kind in (ManualRequest, Audit, IneligibilityPeriod, Claim):
        cases = {case.state: case for case in kind.objects.all()}
        assert set(cases) == set(kind.KIND.states.values)
    assert max(Notice.objects.visible_to(user).unread().count() for user in story.cast) < 10
    _everyone_can_sign_in_and_read(story, web, settings)

    # The trader.
    waiting = Case.objects.visible_to(trader).open().filter(waiting_on="sc")
    assert {("audit", "awaiting_response"), ("manual_request", "draft")} <= {(c.kind, c.state) for c in waiting}
    assert "ABC_STEAM" in {row.resource.res_id for row in recoverable_by(trader)}
    assert bars_ahead(trader) == []

    # The reviewer.
    queue = {request.resource.res_id: request for request in review_queue(reviewer)}
    assert {name: _faults(request) for name, request in queue.items()} == {
        "ABC_PEAKER": [],
        "GHI_SUMMIT": ["made-up quote 01-04.pdf is for delivery on Tue 5 Jan 2027, not Mon 4 Jan 2027."],
        "ABC_COMBINED": [],
        "XYZ_BIOMASS": [],
    }
    files = {file.media_type: file for file in Evidence.objects.filter(case__in=queue.values())}
    assert set(files) == {media.PDF, media.EML, "image/png"}
    assert all("Made up for the demo" in text_of(files[kind]) for kind in (media.PDF, media.EML))
    updates = ThresholdUpdate.objects.filter(trade_date=story.today)
    assert not updates.exists()
    verify(queue["ABC_PEAKER"], reviewer)
    assert [update.hub.name for update in updates] == ["Coast Citygate"]
    assert submit(ManualRequest.objects.get(state="draft"), trader).state == "submitted"
    assert AllowanceClaim.objects.filter(state="in_review").exists()
    make_file(by=reviewer)  # Refused if nothing waits.
    ranked = rank(AutomatedRequest.objects.filter(findings=None))
    assert {reason.sign for each in ranked for reason in each.reasons} == set(Sign)

    # The manager.
    assert Audit.objects.get(state="in_dispute").assignee == story.manager
    assert [row.hub.name for row in prices(None, story.manager)["hubs"] if row.stale] == ["Desert Junction"]
    assert [each.resource.res_id for each in proposals(story.manager)] == ["ABC_RIDGE"]

    # A reminder of ABC's audit comes soon after the visitor does.
    reminders = Notice.objects.filter(user=trader, kind="reminder", case__kind="audit").unread()
    assert not reminders.exists()
    move_clock(story.at(0, "08:00"), by=story.admin)
    assert reminders.count() == 1


def _faults(request):
    return [check.text for check in checklist(request, list(request.evidence.all())) if check.passed is False]


def _everyone_can_sign_in_and_read(story, web, settings):
    settings.DEMO = True
    page = Client().get("/account/login/").text
    for name, email, _ in guide.ROLES:
        assert f'value="{email}"' in page
        home = Client().post("/account/login/", {"login": email, "password": "rlcr-demo"}, follow=True)
        assert (home.request["PATH_INFO"], name in home.text) == ("/", True)
    reviewer, trader = web(story.reviewer), web(story.trader("ABC"))
    for case in {claim.state: claim for claim in Claim.objects.all()}.values():
        assert (trader if case.is_private else reviewer).get(case.get_absolute_url()).status_code == 200
