"""The site as a process, with its real server, worker and beat."""

import sqlite3
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import datetime, timedelta

import pytest

from tests.fixtures.callers import Callers, simulation
from tests.fixtures.processes import Site, free_port, listening, until

pytestmark = pytest.mark.process


@pytest.fixture(scope="module")
def callers(tmp_path_factory):
    settings = {"RLCR_SWEEP_SECONDS": "1", "EMAIL_URL": f"smtp://127.0.0.1:{free_port()}"}
    with Site(tmp_path_factory.mktemp("serve") / "site", **settings) as site:
        server, callers = simulation(site)
        yield callers
        assert server.stop() == 0


def test_a_file_of_100_mb_goes_up_and_comes_back(callers):
    assert callers.is_intact(callers.upload(callers.draft(), b"0123456789abcde\n" * (100 * 2**20 // 16)))


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces a cap on address space.")
def test_the_site_works_and_refuses_too_long_a_table_under_a_cap_of_1_gb(new_site):
    site = new_site()
    token = site.token("manager@iso.example", "manager")
    site.program = ["sh", "-c", 'ulimit -v 1048576 && exec "$@"', "sh", *site.program]
    site.serve("serve")

    def status(rows):
        file = b"HUB,PUBLISHED,PRICE\n" + b"Waha,2019-09-03,3\n" * rows
        return site.request(token, "POST", "/imports/gas-prices", files={"file": file}).status_code

    with ThreadPoolExecutor(8) as callers:  # Each of the server's threads takes its own memory.
        assert list(callers.map(status, [1] * 16 + [1_000_001])) == [200] * 16 + [413]


def test_beat_and_the_worker_lapse_an_undecided_request_and_write_its_mail(callers):
    site, ref = callers.site, callers.submit()
    closes = datetime.fromisoformat(callers.case(ref)["deadlines"][-1]["due_at"])
    callers.set_clock((closes - timedelta(seconds=2)).isoformat(), running=True)

    # Nothing calls the site from here until the mail is there, because a reader would settle the case too.
    def told():
        return [
            m
            for m in site.mail()
            if m["To"] == "submitter@abc.example" and "lapsed" in m.get_body(["plain"]).get_content()
        ]

    (message,) = until(told)
    assert f"{site.url}/cases/{ref}/" in message.get_body(["plain"]).get_content()
    assert callers.case(ref)["state"] == "lapsed"


@pytest.mark.parametrize("command", ["serve", "web"])
def test_a_request_that_waits_for_a_thread_past_08_00_is_on_time(new_site, command):
    site, port = new_site(RLCR_SWEEP_SECONDS="3600"), free_port()
    site.url = site.env["RLCR_SITE_URL"] = f"http://127.0.0.1:{port}"
    callers = Callers(site)
    where = ["--port", port] if command == "serve" else ["--bind", f"127.0.0.1:{port}", "--workers", 1]
    site.start(command, "--simulation", *where).wait_for(lambda: listening(port))
    callers.set_clock()
    callers.import_samples()
    early, late = callers.draft(), callers.draft()
    callers.upload(early), callers.upload(late)

    def submit(ref):
        return site.call(callers.trader, "POST", f"/cases/{ref}/actions/submit").json()["state"]

    callers.set_clock("2019-09-09T07:59:55-07:00", running=True)
    with ThreadPoolExecutor(10) as clients, closing(sqlite3.connect(site.folder / "rlcr.sqlite3", 30)) as database:
        database.execute("BEGIN IMMEDIATE")
        for _ in range(8):  # These take every thread, and wait for the database.
            clients.submit(callers.draft)
        time.sleep(1)
        sent = [clients.submit(submit, early)]
        time.sleep(5.5)
        sent.append(clients.submit(submit, late))
        database.rollback()
    assert [answer.result() for answer in sent] == ["submitted", "late"]
