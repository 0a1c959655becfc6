import pytest

from rlcr.accounts import hooks
from rlcr.accounts.actions import add_user
from rlcr.accounts.models import SC
from rlcr.accounts.tokens import issue_token
from rlcr.accounts.urls import pages
from tests.fixtures.queries import queries_for


def test_only_an_admin_opens_or_posts_to_an_admins_page(web, manager, sc_user):
    routes = [str(page.pattern) for page in pages if str(page.pattern).startswith("admin/")]
    paths = [f"/{route.replace('<int:pk>', str(sc_user.pk))}" for route in routes]
    for client in (web(manager), web(sc_user)):
        for path in [*paths, "/scs/new/", "/scs/ABC/change/"]:
            assert client.get(path).status_code == client.post(path).status_code == 403, path


def test_an_sc_is_shown_to_staff_and_to_its_own_members(web, api, monitor, sc_viewer, other_sc_user):
    assert sc_viewer.email in web(monitor).get("/scs/abc/").text
    assert web(sc_viewer).get("/scs/ABC/").status_code == 200
    assert web(other_sc_user).get("/scs/ABC/").status_code == 404
    assert "ABC" not in [sc.scid for sc in web(other_sc_user).get("/scs/").context["page"]]
    assert [sc["scid"] for sc in api(other_sc_user).get("/scs").json()["items"]] == ["XYZ"]


def test_an_admin_adds_and_changes_an_sc(web, api, admin):
    browser = web(admin)
    assert browser.post("/scs/new/", {"scid": "new", "market_based_rates": "on"}).url == "/scs/NEW/"
    assert "NEW is already here" in browser.post("/scs/new/", {"scid": "New"}).text
    browser.post("/scs/NEW/change/", {"name": "New Power"})
    assert SC.objects.values_list("name", "market_based_rates").get() == ("New Power", False)
    changed = api(admin).send("PATCH", "/scs/NEW", {"market_based_rates": True}).json()
    assert changed == {"scid": "NEW", "name": "New Power", "market_based_rates": True}


def test_a_refused_form_keeps_what_was_typed(web, admin):
    page = web(admin).post("/admin/users/new/", {"email": "new@abc.example", "role": "viewer"})
    assert page.status_code == 422
    assert list(page.context["form"].errors) == ["sc"]
    assert 'value="new@abc.example"' in page.text


def test_the_lists_filter(web, admin, sc_user, sc_viewer, other_sc_user):
    def shown(path):
        return list(web(admin).get(path).context["page"])

    assert shown("/admin/users/?role=submitter&sc=ABC") == [sc_user]
    assert shown("/admin/users/?q=XYZ.ex") == [other_sc_user]
    assert shown("/admin/users/?role=admin&sc=NONE") == [admin]
    issue_token(sc_user, "Bids")
    assert [line.action for line in shown("/admin/log/?q=token+submitter@abc")] == ["made token"]
    assert shown("/admin/log/?last_day=2019-01-01") == []


@pytest.mark.parametrize(("name", "path"), [("sc_panels", "/scs/ABC/"), ("account_panels", "/account/")])
def test_the_floors_above_add_panels(web, sc_user, add_panels, name, path):
    add_panels(hooks, name)
    text = web(sc_user).get(path).text
    assert text.count("More on") == 1
    assert f"More on {'ABC' if name == 'sc_panels' else sc_user.email}" in text


@pytest.mark.parametrize(
    "path", ["/admin/users/", "/admin/tokens/", "/admin/log/", "/scs/", "/scs/ABC/", "/api/v1/users"]
)
def test_queries_do_not_grow_with_rows(web, api, admin, path):
    client = api(admin).client if "api" in path else web(admin)

    def queries_after_adding(numbers):
        for n in numbers:
            add_user(f"{n}@abc.example", "viewer", "ABC", by=admin)
            issue_token(add_user(f"{n}@abc.example", "viewer", f"SC{n}", by=admin), "Bids")
        assert client.get(path).status_code == 200
        return queries_for(client, path)

    assert queries_after_adding([0]) == queries_after_adding(range(1, 5))
