"""Doubled and late background work, and people who act in the same instant."""

from collections import Counter

import pytest

from audits.actions import conclude, dispute, open_audit, resolve_dispute
from audits.models import Audit
from rlcr.cases import tasks
from rlcr.cases.models import Notice
from rlcr.eligibility.models import IneligibilityPeriod
from tests.fixtures.audits import ids
from tests.fixtures.threads import at_once

pytestmark = pytest.mark.django_db(transaction=True)


def two_at_once():
    at_once(tasks.sweep, tasks.sweep)


def delivered_twice():
    for task in (tasks.sweep, tasks.send_mail) * 2:
        task.delay()


@pytest.mark.parametrize(
    ("sweep", "days"),
    [
        pytest.param(two_at_once, [9, 12, 16, 17], id="two sweeps at once"),
        pytest.param(delivered_twice, [9, 12, 16, 17], id="a task delivered twice"),
        pytest.param(tasks.sweep, [9, 12, 16, 19], id="three days with no sweep"),
    ],
)
def test_every_notice_and_breach_comes_once(audit, sc_user, manager, clock, mailoutbox, sweep, days):
    for day in days:
        clock.set(f"2019-09-{day:02} 09:00")
        sweep()
    own = Notice.objects.filter(user=sc_user, case=audit)
    # Three reminders to respond, and the first of the time to dispute.
    assert Counter(notice.kind for notice in own) == {"action_required": 1, "reminder": 4, "decision": 1}
    assert [notice.user for notice in Notice.objects.filter(kind="escalation")] == [manager]
    steps = Counter(audit.entries.values_list("action", flat=True))
    assert (steps["miss_deadline"], steps["fail_for_silence"], IneligibilityPeriod.objects.count()) == (1, 1, 1)
    sent = Counter(message.extra_headers["Message-ID"][1:37] for message in mailoutbox)
    assert [sent[str(notice.message_id)] for notice in own] == [1] * len(own)


def test_two_reviewers_cannot_put_one_request_under_two_audits(week, reviewer, manager):
    results = at_once(*(lambda by=by: open_audit([week[0].pk], by=by) for by in (reviewer, manager)))
    assert [result for result in results if isinstance(result, Audit)] == list(Audit.objects.all())
    assert Audit.objects.count() == 1


def test_audits_opened_at_once_know_of_each_other(week, reviewer, manager):
    first, second = at_once(lambda: open_audit([week[0].pk], by=reviewer), lambda: open_audit([week[1].pk], by=manager))
    assert list(first.alongside.all()) == [second]


def test_two_failures_at_once_make_one_period_and_two_reversals_lift_it(audit_of, reviewer, manager, sc_user):
    both = [audit_of(0), audit_of(1)]
    at_once(*(lambda audit=audit: conclude(audit, reviewer, ids(audit)) for audit in both))
    assert IneligibilityPeriod.objects.get().days == 60
    at_once(*(lambda audit=audit: dispute(audit, sc_user, "Misread.") for audit in both))
    at_once(*(lambda audit=audit: resolve_dispute(audit, manager, True, "Award.") for audit in both))
    assert IneligibilityPeriod.objects.get().state == "lifted"
