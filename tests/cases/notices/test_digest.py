from datetime import timedelta

import pytest
import time_machine
from django.core.mail import EmailMessage
from django.utils import timezone

from rlcr.accounts.models import Membership
from rlcr.cases.models import Notice, Preference
from rlcr.cases.notices.actions import tell_sc
from rlcr.cases.notices.mail import send_due
from rlcr.cases.notices.reading import choose_deliveries
from rlcr.cases.sweep import run_sweep
from rlcr.rules.refusals import Refusal
from tests.fixtures.threads import at_once


@pytest.fixture(autouse=True)
def _choices(sc_user, clock):
    choose_deliveries(sc_user, {"comment": "digest", "market": "none"})


@pytest.fixture
def mail_at(clock, mailoutbox):
    def sweep(moment):
        clock.set(moment)
        mailoutbox.clear()
        run_sweep()
        send_due()
        return list(mailoutbox)

    return sweep


def test_each_kind_goes_as_chosen_and_the_digest_once_a_day(abc, sc_user, mail_at):
    for kind in ("comment", "comment", "market", "update"):
        tell_sc(abc, kind, f"Some {kind}")
    assert [mail.subject for mail in mail_at("2019-09-10 05:59")] == ["Update: a notice for ABC"]
    [digest] = mail_at("2019-09-10 06:00")
    assert digest.subject == "Your digest for Tue 10 Sep 2019: 2 notices"
    assert digest.body.count("Some ") == digest.body.count("Some comment") == 2
    tell_sc(abc, "comment", "A later one")
    assert mail_at("2019-09-10 23:59") == []
    assert [mail.body.count("Comment, ") for mail in mail_at("2019-09-11 06:01")] == [1]
    assert mail_at("2019-09-12 06:01") == []
    assert sc_user.notices.unread().count() == 5


def test_after_an_outage_one_digest_holds_it_all(abc, clock, mail_at):
    for day in (9, 10, 11):
        clock.set(f"2019-09-{day:02} 12:00")
        tell_sc(abc, "comment", "Hello")
    assert [mail.body.count("Hello") for mail in mail_at("2019-09-13 15:00")] == [3]


def test_a_digest_that_fails_is_tried_again(abc, mail_at, monkeypatch):
    tell_sc(abc, "comment", "Hello")
    with monkeypatch.context() as patch:
        patch.setattr(EmailMessage, "send", None)
        assert mail_at("2019-09-10 06:00") == []
    with time_machine.travel(timezone.now() + timedelta(minutes=3)):
        assert len(mail_at("2019-09-10 06:03")) == 1


@pytest.mark.django_db(transaction=True)
def test_sweeps_at_once_send_one_digest(abc, clock, mailoutbox):
    tell_sc(abc, "comment", "Hello")
    clock.set("2019-09-10 06:00")
    at_once(run_sweep, run_sweep, run_sweep)
    assert len(mailoutbox) == 1


def test_a_digest_holds_only_what_the_reader_may_still_see(abc, xyz, sc_user, mail_at):
    Membership.objects.create(user=sc_user, sc=xyz, role="viewer")
    tell_sc(abc, "comment", "Hello")
    tell_sc(xyz, "comment", "zeppelin")
    sc_user.memberships.filter(sc=xyz).delete()
    [digest] = mail_at("2019-09-10 06:00")
    assert digest.subject.endswith(": 1 notice")
    assert "zeppelin" not in digest.body + digest.alternatives[0].content
    tell_sc(abc, "comment", "Hello")
    sc_user.memberships.all().delete()
    assert mail_at("2019-09-11 06:00") == []


@pytest.mark.parametrize("kind", sorted(Notice.LEGAL))
@pytest.mark.parametrize("delivery", ["digest", "none"])
def test_a_notice_with_legal_effect_always_goes_at_once(abc, sc_user, mail_at, kind, delivery):
    with pytest.raises(Refusal, match="legal effect"):
        choose_deliveries(sc_user, {kind: delivery})
    Preference.objects.create(user=sc_user, kind=kind, delivery=delivery)
    tell_sc(abc, kind, "Hello")
    assert len(mail_at("2019-09-09 07:30")) == 1
