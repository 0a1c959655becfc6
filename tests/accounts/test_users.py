from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from rlcr.accounts.actions import add_user, change_user, grant_role, remove_role
from rlcr.accounts.models import Activity, User
from rlcr.accounts.templatetags.accounts import details
from rlcr.rules.refusals import Conflict, NotAllowed
from tests.fixtures.sign_in import sign_in, signed_in


def test_nobody_is_both_iso_staff_and_a_member_of_an_sc(admin, reviewer, sc_user, abc):
    with pytest.raises(Conflict, match="is ISO staff"):
        grant_role(reviewer, "viewer", abc, by=admin)
    with pytest.raises(Conflict, match="acts for a Scheduling Coordinator"):
        grant_role(sc_user, "monitor", by=admin)
    remove_role(sc_user, abc, by=admin)
    assert grant_role(sc_user, "monitor", by=admin).roles == [{"role": "monitor", "sc": None}]


@pytest.mark.parametrize(
    "remove",
    [
        lambda user: grant_role(user, "manager", by=user),
        lambda user: remove_role(user, by=user),
        lambda user: change_user(user, by=user, active=False),
    ],
)
def test_the_last_admin_cannot_be_removed(admin, remove):
    change_user(add_user("gone@iso.example", "admin"), by=admin, active=False)
    with pytest.raises(Conflict, match="last admin"):
        remove(admin)
    assert list(User.objects.holding("admin")) == [admin]
    second = add_user("second@iso.example", "admin")
    remove(admin)
    assert list(User.objects.holding("admin")) == [second]


@pytest.mark.django_db(transaction=True)
def test_two_admins_removing_each_other_at_once_leave_one(admin):
    second, together = add_user("second@iso.example", "admin"), Barrier(2)

    def remove(user, by):
        together.wait()
        try:
            return change_user(user, by=by, active=False).state
        except Conflict:
            return "refused"
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as threads:
        assert set(threads.map(remove, [admin, second], [second, admin])) == {"deactivated", "refused"}


def test_only_an_admin_changes_users(manager, sc_user):
    with pytest.raises(NotAllowed):
        add_user("new@iso.example", "monitor", by=manager)
    with pytest.raises(NotAllowed):
        grant_role(manager, "admin", by=manager)
    with pytest.raises(NotAllowed):
        change_user(sc_user, by=manager, active=False)


def test_deactivating_ends_access_at_once_and_reactivating_wakes_nothing(web, api, admin, sc_user):
    browser, idle_browser, program = sign_in(sc_user.email), sign_in(sc_user.email), api(sc_user)
    web(admin).post(f"/admin/users/{sc_user.pk}/deactivate/")
    assert not signed_in(browser)
    assert not signed_in(sign_in(sc_user.email))
    assert program.get("/me").status_code == 401
    web(admin).post(f"/admin/users/{sc_user.pk}/reactivate/")
    assert not signed_in(idle_browser)
    assert program.get("/me").status_code == 401
    assert signed_in(sign_in(sc_user.email))


def test_a_removed_member_loses_the_sc_at_once(web, api, admin, sc_user):
    browser, program = web(sc_user), api(sc_user)
    assert browser.get("/scs/ABC/").status_code == 200
    web(admin).post(f"/admin/users/{sc_user.pk}/remove-role/?sc=ABC")
    assert browser.get("/scs/ABC/").status_code == program.get("/scs/ABC").status_code == 404


def test_the_api_manages_a_user_and_every_change_is_logged(api, admin):
    call = api(admin)
    made = call.post("/users", email="New@abc.example", role="viewer", sc="ABC")
    assert (made.status_code, made.json()["state"]) == (201, "invited")
    there = f"/users/{made.json()['id']}"
    call.put(f"{there}/role", role="submitter", sc="ABC")
    assert call.get("/users", q="new@").json()["items"][0]["roles"] == [{"role": "submitter", "sc": "ABC"}]
    assert "/account/password/reset/key/" in call.post(f"{there}/password-link").json()["link"]
    assert call.send("DELETE", f"{there}/role?sc=ABC", {}).json()["roles"] == []
    call.send("PATCH", there, {"name": "ABC trader", "active": False})
    assert call.get(there).json()["state"] == "deactivated"
    assert [(line.action, details(line.data)) for line in Activity.objects.filter(user=admin).reverse()] == [
        ("added user", ""),
        ("added SC", ""),
        ("gave role", "at: ABC; role: none → viewer"),
        ("gave role", "at: ABC; role: viewer → submitter"),
        ("made password link", ""),
        ("removed role", "at: ABC; role: submitter"),
        ("changed user", "name: none → ABC trader"),
        ("deactivated user", ""),
    ]


def test_me_says_who_holds_the_token(api, sc_user):
    me = api(sc_user).get("/me").json()
    assert (me["email"], me["roles"]) == (sc_user.email, [{"role": "submitter", "sc": "ABC"}])
    assert api(sc_user).get("/users").status_code == api(sc_user).get(f"/users/{me['id']}").status_code == 403
