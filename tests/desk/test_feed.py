import uuid
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from django.db import connection, transaction

from rlcr.cases.actions.common import add_note
from rlcr.changes.manual.actions import submit
from tests.fixtures.queries import queries_for
from tests.fixtures.threads import at_once


class Follower:
    def __init__(self, api):
        self.api, self.query = api, {}

    def news(self, limit=100):
        items, more = [], True
        while more:
            answer = self.api.get("/changes", limit=limit, **self.query).json()
            self.query = {"cursor": answer["cursor"]} if answer["cursor"] else {}
            items, more = items + answer["items"], answer["more"]
        return items

    def texts(self):
        return [item["text"] for item in self.news()]


@pytest.fixture
def follow(api):
    def from_now(user):
        follower = Follower(api(user))
        follower.news()
        return follower

    return from_now


def test_page_by_page_the_feed_is_the_timeline(manual_request, api, sc_user):
    follower = Follower(api(sc_user))
    items = follower.news(limit=1)
    assert [item["action"] for item in items] == ["open", "add_evidence", "submit"]
    assert {(item["case"], item["sc"]) for item in items} == {(manual_request.ref, "ABC")}
    assert items[-1]["data"]["state"] == "submitted"
    assert follower.news() == []


def test_hidden_entries_change_nothing_in_the_answer(manual_request, follow, reviewer, sc_user, other_sc_user):
    followers = [follow(user) for user in (sc_user, other_sc_user)]
    before = [each.api.get("/changes", **each.query).json() for each in followers]
    staff = follow(reviewer)
    add_note(manual_request, by=reviewer, text="zeppelin", internal=True)
    assert [each.api.get("/changes", **each.query).json() for each in followers] == before
    assert before[1] == {"items": [], "cursor": None, "more": False}
    assert uuid.UUID(before[0]["cursor"]).version == 4
    assert staff.texts() == ["zeppelin"]


def test_staff_get_a_drafts_entries_when_it_is_submitted(draft_manual, file_manual, follow, monitor, sc_user):
    staff, draft = follow(monitor), draft_manual()
    later = file_manual()
    assert {item["case"] for item in staff.news()} == {later.ref}
    submit(draft, sc_user)
    assert [item["action"] for item in staff.news()] == ["open", "add_evidence", "submit"]


def test_a_removed_member_gets_no_more(manual_request, follow, sc_user, reviewer):
    follower = follow(sc_user)
    add_note(manual_request, by=reviewer, text="Hello")
    sc_user.memberships.all().delete()
    assert follower.news() == []


@pytest.mark.parametrize("cursor", ["7", uuid.uuid4().hex], ids=["malformed", "unknown"])
def test_a_cursor_that_we_did_not_give_is_refused(api, sc_user, cursor):
    answer = api(sc_user).get("/changes", cursor=cursor)
    assert (answer.status_code, "cursor" in answer.json()["detail"]) == (422, True)


def test_queries_do_not_grow_with_the_items(manual_request, api, sc_user):
    client = api(sc_user).client
    client.get("/api/v1/changes")
    assert queries_for(client, "/api/v1/changes?limit=1") == queries_for(client, "/api/v1/changes")


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer at a time")
@pytest.mark.django_db(transaction=True)
def test_an_entry_that_commits_after_a_later_one_is_not_skipped(file_manual, follow, sc_user):
    slow_case, quick_case = file_manual(), file_manual()
    follower, written, go_on = follow(sc_user), Event(), Event()

    def slowly():
        with transaction.atomic():
            add_note(slow_case, by=sc_user, text="Begun first")
            written.set()
            go_on.wait(30)
        connection.close()

    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(slowly)
        assert written.wait(30)
        add_note(quick_case, by=sc_user, text="Committed first")
        seen = follower.texts()
        go_on.set()
        slow.result()
    assert [seen, follower.texts(), follower.texts()] == [["Committed first"], ["Begun first"], []]


@pytest.mark.django_db(transaction=True)
def test_readers_among_writers_each_get_everything_once(file_manual, follow, sc_user):
    cases = [file_manual(), file_manual()]
    followers = [follow(sc_user), follow(sc_user)]
    writers = [lambda c=c: [add_note(c, by=sc_user, text=f"{c} {n}") for n in range(8)] for c in cases]
    readers = [lambda f=f: [text for _ in range(12) for text in f.texts()] for f in followers]
    for follower, seen in zip(followers, at_once(*readers, *writers), strict=False):
        by_case = sorted(seen + follower.texts(), key=lambda text: text.split()[0])
        assert by_case == [f"{case} {n}" for case in cases for n in range(8)]
