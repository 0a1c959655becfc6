import pytest
from playwright.sync_api import expect

from tests.fixtures.browser import look
from tests.fixtures.levels import same_day


@pytest.mark.parametrize("width", [1440, 390])
def test_a_trader_goes_from_the_fleet_to_a_worksheet_and_checks_a_bid(
    fleet, automated, verified, clock, browse, sc_user, width
):
    automated("6027.195", first_hour=14, last_hour=18)
    automated("90", component="energy")
    request = verified(components=["start_up"])
    clock.set("2019-09-09 09:30")
    same_day("3.90")
    page = browse(sc_user, width)

    page.goto("/levels/")
    expect(page.locator("main")).to_contain_text("same-day price of $3.90")
    look(page, "levels-fleet")

    page.get_by_role("link", name="EXAMPLE_GAS").click()
    page.get_by_role("link", name="HE14").click()
    page.locator(".sheets > summary").first.click()
    page.locator(".sheets").first.get_by_text("Threshold", exact=True).click()
    expect(page.get_by_text("same-day price $3.90 × 1.1 volatility").first).to_be_visible()
    page.wait_for_function("() => window.Chart?.getChart(document.querySelector('canvas'))")
    look(page, "levels-resource")

    page.get_by_role("link", name="Check a bid").click()
    page.get_by_label("Minimum load").fill("5,200")
    page.get_by_label("Energy").fill("1200")
    page.get_by_role("button", name="Check the bid").click()
    expect(page.locator("main")).to_contain_text("may not exceed the level in force of $5,152.19")
    look(page, "levels-bid-check")

    page.goto(request.get_absolute_url())
    page.get_by_role("link", name="Apply this price to hydro bids").click()
    look(page, "levels-hydro-ask")
    page.get_by_role("button", name="Ask the ISO").click()
    expect(page.get_by_role("row", name=request.ref)).to_contain_text("Waiting")
    look(page, "levels-hydro")
