"""Nonsense in each part of each page's address and form, one part at a time, is never a fault of ours."""

import re
from html.parser import HTMLParser
from unittest.mock import patch
from urllib.parse import parse_qsl, quote, urlencode

import pytest
from django.http import QueryDict
from django.urls import resolve
from django.utils.datastructures import MultiValueDict

from tests.everywhere.routes import ROWS

pytestmark = [pytest.mark.django_db, pytest.mark.services]

NONSENSE = [
    *["", "0", "-1", "999999998", "9" * 30, "1e999", "NaN", "²"],
    *["0001-01-01", "2019-02-30", "2099-12-31", "9999-12-31T23:59"],
    *["a\x00b", "\"'<{%s}>*,|:\n報" * 30, "x" * 3000],
]


class Filled(HTMLParser):
    """What a page's fields hold before anything is typed."""

    def __init__(self, page):
        super().__init__()
        self.values, self.within = {}, None
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        unticked = given.get("type") in ("radio", "checkbox") and "checked" not in given
        if tag == "select":
            self.within = given.get("name")
        elif tag == "option" and "selected" in given:
            self.values[self.within] = given.get("value", "")
        elif tag == "input" and {"name", "value"} <= set(given) and not unticked:
            self.values[given["name"]] = given["value"]


def _asked_for(visit):
    """The names that a view looks up in its query or form: one of each numbered family."""
    names = set()

    def noting(method):
        def look_up(self, name, *args, **kwargs):
            if isinstance(self, QueryDict):  # The URL resolver keeps its names in the same kind of mapping.
                names.add(name)
            return method(self, name, *args, **kwargs)

        return look_up

    spies = {name: noting(getattr(MultiValueDict, name)) for name in ("__getitem__", "_getlist")}
    with patch.multiple(MultiValueDict, **spies):
        visit()
    return {re.sub(r"\d+", "", name): name for name in sorted(names, reverse=True)}.values()


def _faults(row, world, visitor, done):
    """`done` holds the places that were tried, since many addresses share a view."""
    path, _, query = row.url(world.names).partition("?")
    usual = dict(parse_qsl(query))
    if row.method == "POST":
        usual |= Filled(visitor.send("GET", row.url(world.names)).body.decode()).values

    def visit(path=path, **changes):
        if row.method == "GET":
            return visitor.send("GET", f"{path}?{urlencode(usual | changes)}")
        return visitor.send("POST", f"{path}?{query}", usual | row.data(world.names) | changes)

    match = resolve(path)
    view = (match.func, row.method, row.address if "/actions/" in path else "")
    tries = {name: [{name: value} for value in NONSENSE] for name in _asked_for(visit)}
    for n, part in enumerate(re.finditer(r"(?<=/)[A-Z\d][^/]*", path)):
        tries[n] = [{"path": path[: part.start()] + quote(v) + path[part.end() :]} for v in NONSENSE]
    for place in tries:
        tried = place if place == "csrfmiddlewaretoken" else (view, place)  # No view reads that one itself.
        if tried in done:
            continue
        done.add(tried)
        for changes in tries[place]:
            if (answer := visit(**changes)).status_code >= 500:
                yield f"{row} with {changes!r:.60}: {answer.exc_info[1]!r:.150}"


def test_no_nonsense_is_a_fault(world):
    faults, done = [], set()
    for row in ROWS:
        people = [person for person in ("submitter", "admin") if row.is_open_to(person, world)]
        if people and not row.is_api:
            faults += _faults(row, world, world.visitors[people[0]], done)
    assert not faults, "\n".join(faults)
