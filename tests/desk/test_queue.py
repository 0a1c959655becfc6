from datetime import date

import pytest

from rlcr.accounts.models import Activity
from rlcr.cases.actions.common import assign
from rlcr.cases.models import Case
from rlcr.changes.manual.actions import verify
from rlcr.desk.models import SavedView
from tests.fixtures.queries import queries_for


@pytest.fixture
def cases(file_manual, reviewer, other_sc_user):
    return {
        "tonight": file_manual(),
        "at_ten": file_manual(trade_date=date(2019, 9, 10), market="DAM"),
        "theirs": file_manual(other_sc_user, resource="EXAMPLE_RMR", trade_date=date(2019, 9, 11)),
        "decided": verify(file_manual(), by=reviewer),
    }


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("", "at_ten tonight theirs"),
        ("show=all", "decided theirs at_ten tonight"),
        ("show=all&sort=due", "at_ten tonight theirs decided"),
        ("state=verified", "decided"),
        ("sc=xyz", "theirs"),
        ("sc=nobody", ""),
        ("due=today", "at_ten tonight"),
        ("show=all&assignee=me", "decided"),
        ("resource=example_gas&trade_date=2019-09-10", "at_ten"),
        ("kind=audit", ""),
        ("kind=nonsense", ""),
    ],
)
def test_filters_and_order_come_from_the_url(cases, web, reviewer, query, names):
    page = web(reviewer).get(f"/cases/?{query}").context["page"]
    assert [case.ref for case in page] == [cases[name].ref for name in names.split()]


def test_an_sc_lists_and_exports_only_its_own_and_no_assignee(cases, web, api, other_sc_user):
    assert api(other_sc_user).get("/cases").json()["count"] == 1
    lines = web(other_sc_user).get("/cases.csv?show=all").getvalue().decode("utf-8-sig").splitlines()
    assert [line.split(",")[0] for line in lines] == ["REF", cases["theirs"].ref]
    assert "ASSIGNEE" not in lines[0]


def test_a_staff_export_is_logged(cases, web, monitor):
    assert web(monitor).get("/cases.xlsx").getvalue().startswith(b"PK")
    assert Activity.objects.get(action="export").user == monitor


def test_the_api_filters_by_kind_and_state_and_pages(cases, api, reviewer):
    listed = api(reviewer).get("/cases", kind="manual", state="submitted", limit=1, offset=1).json()
    assert ([case["ref"] for case in listed["items"]], listed["count"]) == ([cases["at_ten"].ref], 3)
    assert api(reviewer).get("/cases", state="nonsense").status_code == 422


def test_bulk_assignment_is_all_or_nothing(cases, web, reviewer, manager):
    refs = [cases["tonight"].ref, cases["theirs"].ref]
    assign(cases["theirs"], by=manager, to=manager)
    web(reviewer).post("/queue/assignee/", {"ref": refs, "assignee": reviewer.pk})
    assert not Case.objects.open().filter(assignee=reviewer).exists()
    web(manager).post("/queue/assignee/", {"ref": refs, "assignee": reviewer.pk})
    assert Case.objects.open().filter(assignee=reviewer).count() == 2


def test_a_view_is_shared_only_with_its_own_side(web, abc, xyz, sc_user, sc_viewer, other_sc_user, reviewer):
    web(sc_user).post("/queue/views/?kind=audit", {"name": "Our audits", "share": abc.pk})
    web(sc_user).post("/queue/views/?kind=audit", {"name": "Planted", "share": xyz.pk})
    web(reviewer).post("/queue/views/?due=today", {"name": "Private"})
    seen = {user: [v.name for v in SavedView.objects.visible_to(user)] for user in (sc_viewer, other_sc_user, reviewer)}
    assert seen == {sc_viewer: ["Our audits"], other_sc_user: [], reviewer: ["Private"]}
    view = SavedView.objects.get(name="Our audits")
    assert view.query == "kind=audit"
    assert web(sc_viewer).post(f"/queue/views/{view.pk}/delete/").status_code == 403


@pytest.mark.parametrize("url", ["/cases/", "/", "/scs/ABC/", "/market/resources/EXAMPLE_GAS/"])
def test_a_list_takes_no_more_queries_as_it_grows(file_manual, web, manager, url):
    client = web(manager)
    assert len({file_manual() and queries_for(client, url) for _ in range(2)}) == 1


def test_nor_does_the_api(file_manual, api, manager):
    client = api(manager).client
    client.get("/api/v1/me")  # The first call of a token notes its use.
    assert len({file_manual() and queries_for(client, "/api/v1/cases") for _ in range(2)}) == 1
