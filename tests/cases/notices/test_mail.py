from datetime import timedelta
from itertools import pairwise

import time_machine
from django.core.mail import EmailMessage
from django.utils import timezone

from rlcr.cases.actions.common import add_note
from rlcr.cases.models import Notice
from rlcr.cases.notices.actions import tell_sc
from rlcr.cases.notices.mail import send_due
from rlcr.changes.manual.actions import reject


def test_a_notice_is_mailed_once_with_a_link_to_its_case(manual_request, sc_user, mailoutbox):
    send_due()
    send_due()
    [mail] = mailoutbox
    assert mail.to == [sc_user.email]
    assert manual_request.ref in mail.subject
    assert f"/cases/{manual_request}/" in mail.body


def test_a_subject_names_the_case_and_holds_no_figures(manual_request, abc, sc_user, reviewer, mailoutbox):
    send_due()
    add_note(manual_request, by=reviewer, text="Is $5.25 right?")
    send_due()
    reject(manual_request, by=reviewer, reason="Others paid 3.10.")
    tell_sc(abc, "decision", "Now capped at $4,837.19.")
    send_due()
    assert [mail.subject for mail in mailoutbox if mail.to == [sc_user.email]] == [
        f"[{manual_request}] Update: Manual request (Submitted)",
        f"[{manual_request}] Comment: Manual request (Submitted)",
        f"[{manual_request}] Decision: Manual request (Rejected)",
        "Decision: a notice for ABC",
    ]


def test_failed_mail_is_tried_again_with_the_same_message_id(manual_request, mailoutbox, monkeypatch):
    tried = []

    def refuse(message, *args, **kwargs):
        tried.append(message.extra_headers["Message-ID"])
        raise ConnectionRefusedError

    with monkeypatch.context() as patch:
        patch.setattr(EmailMessage, "send", refuse)
        send_due()
    with time_machine.travel(timezone.now() + timedelta(minutes=3)):
        send_due()
    assert [mail.extra_headers["Message-ID"] for mail in mailoutbox] == tried != []


def test_someone_who_has_left_the_sc_gets_no_more_of_its_mail(manual_request, sc_user, mailoutbox):
    sc_user.memberships.all().delete()
    send_due()
    assert mailoutbox == []


def test_a_comment_cannot_add_a_mail_header(manual_request, reviewer, mailoutbox):
    add_note(manual_request, by=reviewer, text="Hello\r\nBcc: outsider@example.com")
    send_due()
    assert "Bcc: outsider" in mailoutbox[-1].body
    assert mailoutbox[-1].message()["Bcc"] is None


def test_a_comment_stays_text_in_both_parts(manual_request, reviewer, mailoutbox):
    add_note(manual_request, by=reviewer, text="<b>5 & up</b>")
    send_due()
    [(html, kind)] = mailoutbox[-1].alternatives
    assert "<b>5 & up</b>" in mailoutbox[-1].body
    assert kind == "text/html"
    assert "&lt;b&gt;5 &amp; up&lt;/b&gt;" in html
    assert f'/cases/{manual_request}/"' in html


def test_the_wait_doubles_up_to_sixteen_minutes(manual_request, sc_user, monkeypatch):
    monkeypatch.setattr(EmailMessage, "send", None)
    moments = [timezone.now()]
    for _ in range(5):
        with time_machine.travel(moments[-1], tick=False):
            send_due()
        moments.append(sc_user.notices.get().mail_due_at)
    assert [round((b - a) / timedelta(minutes=1)) for a, b in pairwise(moments)] == [2, 4, 8, 16, 16]


def test_a_server_that_is_away_is_tried_once_and_nothing_is_lost(abc, sc_user, sc_viewer, mailoutbox, monkeypatch):
    tell_sc(abc, "update", "Hello")
    with monkeypatch.context() as patch:
        patch.setattr("django.core.mail.backends.locmem.EmailBackend.open", None)
        send_due()
    assert sorted(Notice.objects.values_list("mail_attempts", flat=True)) == [0, 1]
    with time_machine.travel(timezone.now() + timedelta(minutes=3)):
        send_due()
    assert len(mailoutbox) == 2
