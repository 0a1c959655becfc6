from django.db import connection
from django.test.utils import CaptureQueriesContext

from rlcr.cases.models import Notice
from rlcr.cases.notices.actions import tell_sc
from rlcr.cases.notices.reading import deliveries_of
from rlcr.cases.templatetags.notices import unread_count
from tests.fixtures.queries import queries_for


def test_opening_a_case_marks_its_notices_and_later_views_write_nothing(manual_request, abc, web, sc_user, sc_viewer):
    tell_sc(abc, "comment", "About the case", case=manual_request)
    tell_sc(abc, "market", "About prices", link="/levels/")
    client = web(sc_user)
    client.get(manual_request.get_absolute_url())
    assert (unread_count(sc_user), unread_count(sc_viewer)) == (1, 2)
    with CaptureQueriesContext(connection) as queries:
        client.get(manual_request.get_absolute_url())
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


def test_a_notice_is_followed_by_its_reader_alone(abc, web, sc_user, sc_viewer):
    tell_sc(abc, "market", "About prices", link="/levels/")
    path = f"/notices/{sc_user.notices.get().pk}/"
    assert web(sc_viewer).get(path).status_code == 404
    assert web(sc_user).get(path).url == "/levels/"
    assert unread_count(sc_user) == 0


def test_marking_all_leaves_what_came_since_the_page_was_shown(abc, web, sc_user):
    tell_sc(abc, "update", "Seen")
    shown = web(sc_user).get("/notices/").context["newest_unread"]
    tell_sc(abc, "update", "Came since")
    web(sc_user).post("/notices/read/", {"through": shown.pk})
    assert [notice.text for notice in Notice.objects.unread()] == ["Came since"]


def test_the_count_stops_at_99_and_queries_do_not_grow(manual_request, abc, web, sc_user):
    client = web(sc_user)
    few = [queries_for(client, path) for path in ("/notices/", "/")]
    for _ in range(98):
        tell_sc(abc, "update", "More", case=manual_request)
    assert unread_count(sc_user) == 99
    tell_sc(abc, "update", "More")
    assert unread_count(sc_user) == "99+"
    assert [queries_for(client, path) for path in ("/notices/", "/")] == few


def test_a_removed_member_sees_and_counts_none(abc, web, sc_user):
    tell_sc(abc, "update", "zeppelin")
    assert "zeppelin" in web(sc_user).get("/").text
    sc_user.memberships.all().delete()
    for path in ("/", "/notices/"):
        page = web(sc_user).get(path).text
        assert "zeppelin" not in page
        assert " unread</span>" not in page


def test_the_page_saves_preferences_but_none_for_legal_kinds(web, sc_user):
    chosen = deliveries_of(sc_user) | {"comment": "digest"}
    web(sc_user).post("/notices/preferences/", chosen | {"decision": "none"})
    assert dict(sc_user.notice_preferences.values_list("kind", "delivery")) == chosen
    assert not Notice.LEGAL & chosen.keys()
