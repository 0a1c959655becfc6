"""The rows of permissions.txt, and a visitor who tries them."""

import json
import re
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from string import Template
from urllib.parse import parse_qsl

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.test import Client

from rlcr.accounts.tokens import issue_token
from tests.everywhere.world import ABC, SIGNED_IN, STAFF
from tests.fixtures.allowances import positions

EVERYONE = (*SIGNED_IN, "deactivated", "signed out")
WHO = {
    "public": EVERYONE,
    "anyone": SIGNED_IN,
    "nobody": (),
    **{role: STAFF[n:] for n, role in enumerate(STAFF)},
    **{role: (*ABC[n:], "other") for n, role in enumerate(ABC)},
}
FILES = {
    "@quote": ("quote.txt", b"2,000 MMBtu at $5.00"),
    "@holidays": ("holidays.csv", b"DATE,NAME\n2019-12-26,Boxing Day"),
    "@positions": ("positions.csv", positions(XYZ=(50, 0))),
}


@dataclass(frozen=True)
class Row:
    who: frozenset
    method: str
    address: str
    body: str = ""

    def __str__(self):
        return f"{self.method} {self.address}"

    @property
    def is_api(self):
        return self.address.startswith("/api/")

    @property
    def names(self):
        return Template(f"{self.address} {self.body}").get_identifiers()

    def hidden_from(self, person, world):
        return [name for name in self.names if person not in world.seen_by[name]]

    def is_open_to(self, person, world):
        return person in self.who and not self.hidden_from(person, world)

    def url(self, names):
        return Template(self.address).substitute(names)

    def data(self, names):
        body = Template(self.body).substitute(names)
        if body.startswith("{"):
            return json.loads(body)
        return {k: SimpleUploadedFile(*FILES[v]) if v in FILES else v for k, v in parse_qsl(body)}


def _spelled_out(address):
    if not (choice := re.search(r"\((.*?)\)", address)):
        return [address]
    before, after = address[: choice.start()], address[choice.end() :]
    return [each for word in choice[1].split("|") for each in _spelled_out(before + word + after)]


def _rows():
    for line in Path(__file__).with_name("permissions.txt").read_text().splitlines():
        if not line or line.startswith("#"):
            continue
        roles, methods, addresses, *body = line.split(maxsplit=3)
        who = frozenset(person for role in roles.split(",") for person in WHO[role])
        for address in _spelled_out(addresses):
            if methods == "ACT":
                action = "/cases/{}/actions/{}".format(*address.split("/"))
                yield Row(who, "POST", f"{action}/", *body)
                yield Row(who, "POST", f"/api/v1{action}", *body)
                continue
            for method in methods.split("+"):
                yield Row(who, method, address, *(body if method != "GET" else ()))


ROWS = list(_rows())


@contextmanager
def undone():
    """Roll back what is done inside. Gives the tables that were written to."""
    written = set()

    def watch(execute, sql, params, many, context):
        result = execute(sql, params, many, context)
        table = re.match(r'\s*(?:INSERT (?:OR \w+ )?INTO|UPDATE|DELETE FROM) "?(\w+)', sql)
        if table and (sql.startswith("INSERT") or context["cursor"].rowcount):
            written.add(table[1])
        return result

    with transaction.atomic(), connection.execute_wrapper(watch):
        yield written
        transaction.set_rollback(True)


class Visitor:
    """One person's browser session and API token. Every visit is undone, so none affects the next."""

    def __init__(self, user=None):
        self.client = Client(raise_request_exception=False)
        self.bearer = {}
        if user:
            self.client.force_login(user)
            self.bearer = {"Authorization": f"Bearer {issue_token(user, 'Test')}"}
        self.cookies = self.client.cookies.output(attrs=[], header="", sep=";")

    def send(self, method, url, data=None, headers=None):
        """The answer, with its whole `body` and the tables `written`."""
        self.client.cookies.clear()
        is_api = url.startswith("/api/")
        if not is_api:
            self.client.cookies.load(self.cookies)
        headers = (self.bearer if is_api else {}) | (headers or {})
        has_file = any(isinstance(value, SimpleUploadedFile) for value in (data or {}).values())
        with undone() as written:
            if method == "POST" and (has_file or not is_api):
                answer = self.client.post(url, data, headers=headers)
            else:
                body = json.dumps(data) if data else ""
                answer = self.client.generic(method, url, body, "application/json", headers=headers)
            answer.body, answer.written = answer.getvalue(), written
        return answer

    def attempt(self, row, names):
        return self.send(row.method, row.url(names), row.data(names))
