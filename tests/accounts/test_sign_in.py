import re
from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from rlcr.accounts.actions import add_user, change_user, invite
from rlcr.accounts.models import Activity
from tests.fixtures.people import PASSWORD
from tests.fixtures.sign_in import sign_in, signed_in

NEW = {"password1": "plum tree at noon", "password2": "plum tree at noon"}


def follow_link(link, **passwords):
    client = Client()
    page = client.get(link, follow=True)
    return client, client.post(page.request["PATH_INFO"], passwords) if passwords else page


def test_the_address_matches_whatever_its_case(sc_user):
    assert signed_in(sign_in("Submitter@ABC.example"))
    assert Activity.objects.get(action="signed in").user == sc_user


def test_a_wrong_password_and_an_unknown_address_look_alike(client, sc_user):
    for email in (sc_user.email, "nobody@abc.example"):
        page = client.post("/account/login/", {"login": email, "password": "wrong"})
        assert "The e-mail address or the password is wrong." in page.text


@pytest.mark.parametrize("page", ["signup", "email", "3rdparty", "3rdparty/signup"])
def test_nobody_signs_up_or_changes_their_own_address(web, sc_user, page):
    assert Client().get(f"/account/{page}/").status_code == 404
    assert web(sc_user).get(f"/account/{page}/").status_code == 404


def test_ten_wrong_passwords_stop_that_account_for_five_real_minutes(clock, sc_user, reviewer):
    for _ in range(10):
        sign_in(sc_user.email, "wrong")
    clock.set("2019-09-10 07:30")
    assert not signed_in(sign_in(sc_user.email))
    assert signed_in(sign_in(reviewer.email))
    with time_machine.travel(timezone.now() + timedelta(seconds=301)):
        assert signed_in(sign_in(sc_user.email))


def test_an_invitation_sets_a_password_once(admin, settings, mailoutbox):
    settings.SMTP = {"host": "127.0.0.1"}
    invitation = invite(add_user("new@abc.example", "viewer", "ABC"), by=admin)
    assert invitation.mailed
    assert invitation.link in mailoutbox[0].body
    assert signed_in(follow_link(invitation.link, **NEW)[0])
    assert signed_in(sign_in("new@abc.example", NEW["password1"]))
    assert "no longer works" in follow_link(invitation.link)[1].text


def test_a_link_lasts_three_days(admin, sc_user):
    link = invite(sc_user, by=admin).link
    with time_machine.travel(timezone.now() + timedelta(days=3, minutes=1)):
        assert "no longer works" in follow_link(link)[1].text


@pytest.mark.parametrize(
    ("weak", "cause"),
    [
        ("plum tree", "too short"),
        ("password1234", "too common"),
        ("804719263550", "entirely numeric"),
        ("submitter@abc.example", "too similar"),
    ],
)
def test_weak_passwords_are_refused(admin, sc_user, weak, cause):
    assert cause in follow_link(invite(sc_user, by=admin).link, password1=weak, password2=weak)[1].text


def test_a_reset_is_mailed_only_to_a_user_and_both_get_the_same_page(client, sc_user, mailoutbox):
    for email in ("nobody@abc.example", sc_user.email):
        assert "Check your mail" in client.post("/account/password/reset/", {"email": email}, follow=True).text
    [mail] = mailoutbox
    assert mail.to == [sc_user.email]
    assert signed_in(follow_link(re.search(r"http\S+", mail.body)[0], **NEW)[0])
    assert not signed_in(sign_in(sc_user.email))


@pytest.mark.parametrize("cause", ["mail is not set up or is failing", "no mail leaves a simulation"])
def test_when_no_mail_leaves_the_admin_still_gets_the_link(request, web, admin, sc_user, failing_mail, cause):
    if "simulation" in cause:
        request.getfixturevalue("clock")
    page = web(admin).post("/admin/users/new/", {"email": "new@iso.example", "role": "reviewer"})
    assert cause in page.text
    assert signed_in(follow_link(page.context["invitation"].link, **NEW)[0])
    assert Client().post("/account/password/reset/", {"email": sc_user.email}).status_code == 302


def test_changing_the_password_signs_out_other_browsers(sc_user):
    here, there = sign_in(sc_user.email), sign_in(sc_user.email)
    assert here.post("/account/password/change/", {"oldpassword": PASSWORD, **NEW}).url == "/account/"
    assert (signed_in(here), signed_in(there)) == (True, False)
    assert Activity.objects.filter(action="changed password", subject=sc_user.email).exists()


def test_deactivating_ends_a_link_for_good(admin, sc_user):
    link = invite(sc_user, by=admin).link
    for active in (False, True):
        user = change_user(sc_user, by=admin, active=active)
        assert "no longer works" in follow_link(link)[1].text
    assert signed_in(follow_link(invite(user, by=admin).link, **NEW)[0])
