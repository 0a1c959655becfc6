from datetime import date
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from rlcr.cases.evidence.storing import store
from rlcr.changes.automated.locker import keep_evidence
from tests.fixtures.browser import look


def test_an_audit_from_opening_to_the_bar(week, browse, sc_user, reviewer, clock):
    shows = {"price": Decimal("3.20"), "volume": 9000, "dated": date(2019, 8, 30), "delivery_date": date(2019, 8, 31)}
    quote = store(SimpleUploadedFile("labor-day.txt", b"$3.20"), by=sc_user, kind="quote", **shows)
    keep_evidence(week[:2], [quote], by=sc_user)

    desk = browse(reviewer)
    desk.goto("/audits/choose/")
    desk.get_by_label(f"Audit {week[0]}", exact=True).check()
    desk.get_by_role("button", name="Tick all").click()
    look(desk, "audit-choose")
    desk.get_by_role("button", name="Audit the ticked").click()
    expect(desk.locator("main")).to_contain_text("must respond by the end of Mon 16 Sep 2019")
    desk.get_by_role("button", name="Open the audit").click()
    expect(desk.get_by_role("heading", level=1)).to_contain_text("Awaiting response")

    clock.set("2019-09-11 10:00")
    page = browse(sc_user, width=390)
    page.goto(desk.url)
    page.get_by_role("link", name="Respond…").click()
    page.get_by_role("button", name="Respond").click()
    expect(page.locator("[data-error-summary]")).to_contain_text("A response needs evidence")
    page.get_by_role("button", name="Offer the file kept for them").click()
    look(page, "audit-response")
    page.get_by_role("link", name="Respond…").click()
    page.get_by_role("button", name="Respond").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("In review")

    clock.set("2019-09-16 10:00")
    desk.reload()
    desk.locator(".examined summary").first.click()
    expect(desk.locator(".examined").first).to_contain_text("$3.20 covers the implied $3.20")
    desk.get_by_role("link", name="Conclude…").click()
    for request in week[2:]:
        desk.get_by_label(f"{request}:").check()
    desk.locator("#step-conclude").get_by_label("Reason").fill("There is no evidence for these dates.")
    expect(desk.locator("#step-conclude")).to_contain_text("from Wed 18 Sep 2019 to Fri 15 Nov 2019")
    look(desk, "audit-review")
    desk.get_by_role("button", name="Conclude").click()
    expect(desk.get_by_role("heading", level=1)).to_contain_text("Failed")

    page.goto("/ineligibility/")
    expect(page.locator(".banner.bad")).to_contain_text("from Wed 18 Sep 2019 to Fri 15 Nov 2019")
    page.get_by_role("link", name="make a manual request", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("manual request")
