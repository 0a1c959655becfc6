"""The two hurried people of the morning. The page that shows the result counts as a load."""

from playwright.sync_api import expect


def _loads(page):
    loads = []
    page.on("load", lambda page: loads.append(page.url))
    return loads


def test_a_trader_files_from_home_in_three_page_loads(market, browse, sc_user):
    page = browse(sc_user)
    loads = _loads(page)
    page.goto("/")
    page.locator("main a[href='/manual-requests/new/']").first.click()
    page.get_by_label("Resource").select_option("EXAMPLE_GAS")
    page.get_by_label("Your fuel price").fill("5.00")
    page.get_by_label("Volume needed").fill("2,000")
    page.get_by_label("Why does the fuel").fill("A pipeline is out.")
    quote = {"name": "quote.txt", "mimeType": "text/plain", "buffer": b"2,000 MMBtu at $5.00"}
    page.locator("input[type=file]").set_input_files(quote)
    expect(page.locator("li.upload [data-evidence=price]")).to_be_visible()
    page.get_by_role("button", name="Submit to the ISO").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Submitted")
    page.wait_for_load_state()
    assert len(loads) == 3, loads


def test_a_reviewer_decides_in_two_page_loads_after_home(manual_request, browse, reviewer):
    page = browse(reviewer)
    loads = _loads(page)
    page.locator(f"main a[href^='{manual_request.get_absolute_url()}']").first.click()
    page.get_by_role("link", name="Verify…").click()
    page.get_by_role("button", name="Verify").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Verified")
    page.wait_for_load_state()
    assert len(loads) == 2, loads
