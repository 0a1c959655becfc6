from io import StringIO

import pytest
from django.core.management import call_command
from django.test import Client

from rlcr.accounts.models import SC, User
from rlcr.rules.refusals import Refusal

pytestmark = pytest.mark.django_db


def adduser(*words):
    out = StringIO()
    call_command("adduser", *words, stdout=out, stderr=out)
    return out.getvalue().splitlines()


def test_a_new_sc_is_made_and_the_last_line_is_a_token():
    lines = adduser("trader@abc.example", "--role", "submitter", "--sc", "ABC", "--token")
    user = User.objects.get()
    assert user.holds("submitter", SC.objects.get(scid="ABC").pk)
    assert lines[-1].startswith("rlcr_")
    assert lines[-1] not in user.tokens.get().sha256


def test_running_it_again_adds_a_membership_whatever_the_case_of_the_address():
    adduser("Trader@ABC.example", "--role", "submitter", "--sc", "ABC", "--token")
    adduser("trader@abc.EXAMPLE", "--role", "viewer", "--sc", "XYZ", "--token")
    adduser("trader@abc.example", "--role", "submitter", "--sc", "abc", "--token")
    roles = User.objects.get().memberships.values_list("sc__scid", "role")
    assert list(roles) == [("ABC", "submitter"), ("XYZ", "viewer")]


def test_without_a_terminal_it_prints_a_link_that_sets_a_password():
    link = adduser("boss@iso.example", "--role", "admin")[-1]
    assert b'name="password1"' in Client().get(link, follow=True).content


def test_at_a_terminal_it_asks_until_the_password_is_typed_twice(monkeypatch):
    typed = iter(["plum tree at noon", "plum tree at dusk", "plum tree at noon", "plum tree at noon"])
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("rlcr.accounts.management.commands.adduser.getpass", lambda prompt: next(typed))
    assert adduser("boss@iso.example", "--role", "admin")[-1] == "The two passwords differ."
    assert User.objects.get().check_password("plum tree at noon")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["a@abc.example", "--role", "submitter"], "give its SCID"),
        (["a@abc.example", "--role", "reviewer", "--sc", "ABC"], "leave out the SC"),
        (["a@abc.example", "--role", "boss", "--sc", "ABC"], "Choose from viewer, submitter"),
        (["a@abc.example", "--role", "viewer", "--sc", "A/B"], "letters, digits"),
        (["nobody", "--role", "admin"], "e-mail address"),
    ],
)
def test_bad_input_names_the_cause_and_adds_nothing(words, cause):
    with pytest.raises(Refusal, match=cause):
        adduser(*words, "--token")
    assert not User.objects.exists()
    assert not SC.objects.exists()
