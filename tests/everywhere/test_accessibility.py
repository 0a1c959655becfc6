"""Every page of permissions.txt in Chromium. `browse` fails the test on any script or policy error."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.everywhere.routes import ROWS, Visitor
from tests.everywhere.world import build, let_go
from tests.fixtures.browser import screenshot

pytestmark = pytest.mark.services

WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "resultTypes": ["violations"]}
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


def _pages(world, user):
    """Each address that gives the user a whole page, and one for each error page."""
    visitor, errors = Visitor(user), {}
    for url in [*dict.fromkeys(row.url(world.names) for row in ROWS if row.method == "GET"), "/nowhere/"]:
        answer = visitor.send("GET", url)
        is_page = answer.get("Content-Type", "").startswith("text/html") and b"<html" in answer.body
        if is_page and (answer.status_code == 200 or errors.setdefault(answer.status_code, url) == url):
            yield url


def _faults(page, url):
    page.set_viewport_size({"width": 1440, "height": 900})
    page.goto(url)
    name = re.sub(r"\W+", "-", url)[:80]
    screenshot(page, f"wide{name}")
    for violation in Axe().run(page, options=WCAG).response["violations"]:
        yield f"{url}: {violation['id']} at {[node['html'][:90] for node in violation['nodes'][:2]]}"
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("() => new Promise((done) => requestAnimationFrame(() => setTimeout(done, 50, 1)))")
    screenshot(page, f"phone{name}")
    if (overflow := page.evaluate(OVERFLOW)) > 0:
        yield f"{url}: {overflow} px too wide for a phone"


@pytest.mark.parametrize("person", ["admin", "submitter"])
def test_every_page_meets_wcag_and_fits_a_phone(browse, person):
    world = build()
    let_go(world)
    page = browse(world.users[person])
    faults = [fault for url in list(_pages(world, world.users[person])) for fault in _faults(page, url)]
    page.context.clear_cookies()
    faults += [fault for url in list(_pages(world, None)) for fault in _faults(page, url)]
    assert not faults, "\n".join(faults)
