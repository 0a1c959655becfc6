from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from rlcr.market.models import GasPrice, Hub
from tests.fixtures.browser import screenshot

PRICES = b"Date;Price\n2019-09-04;3,60\n2019-09-10;9,75\n2019-09-11;\n"


def test_a_manager_previews_a_file_and_imports_it(full_market, manager, browse):
    page = browse(manager)
    page.goto("/market/hubs/gas-prices/")
    page.locator("main").get_by_role("link", name="Import").click()
    page.set_input_files("[name=file]", {"name": "index.csv", "mimeType": "text/csv", "buffer": PRICES})
    page.fill("#id_hub", "example hub")
    page.get_by_role("button", name="Preview").click()
    expect(page.locator("main")).to_contain_text("Price from 3.50 to 3.60 $/MMBtu")
    expect(page.locator("main")).to_contain_text("Example Hub is $9.75 on Tue 10 Sep 2019, after $3.00")
    screenshot(page, "market-preview")
    assert Axe().run(page).violations_count == 0
    page.get_by_role("button", name="Import 2 rows").click()
    expect(page.locator("main")).to_contain_text("Imported index.csv: 1 added, 1 changed")
    assert GasPrice.objects.filter(price__in=["3.60", "9.75"]).count() == 2


def test_the_pages_fit_a_phone(full_market, manager, browse):
    page = browse(manager, width=390)
    for name, path in {
        "resources": "/market/resources/",
        "resource": "/market/resources/EXAMPLE_GAS/",
        "version": "/market/resources/add/",
        "hub": Hub.objects.named("Example Hub").get().get_absolute_url(),
        "parameters": "/market/parameters/",
        "holidays": "/market/holidays/",
        "history": "/market/history/",
        "import": "/market/import/",
    }.items():
        assert page.goto(path).ok
        assert page.evaluate("document.documentElement.scrollWidth") == 390, name
        screenshot(page, f"market-{name}-phone")
