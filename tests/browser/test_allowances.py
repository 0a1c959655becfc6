from playwright.sync_api import expect

from tests.fixtures.allowances import PEAK_HOURS, exhibit_1, fuel, positions
from tests.fixtures.browser import screenshot


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def test_from_a_sellers_upload_to_a_buyers_statement(clock, browse, sc_user, other_sc_user, manager):
    seller = browse(sc_user)
    seller.get_by_role("link", name="Fuel cost allowances").click()
    seller.get_by_role("link", name="New claim").click()
    screenshot(seller, "allowance-new")
    tables = [file("table 1.csv", exhibit_1(he8={"FCA": 1500, "DA_MW": 180})), file("fuel.csv", fuel())]
    seller.get_by_label("Tables and fuel purchases").set_input_files(tables)
    seller.get_by_label("Auditor's verification").set_input_files(file("auditor.txt", b"Verified."))
    seller.get_by_role("button", name="Submit to the ISO").click()
    expect(seller.get_by_role("heading", level=1)).to_contain_text("Needs correction")
    expect(seller.get_by_role("row", name="FCA 1,500.00 1,200.00")).to_be_visible()
    expect(seller.get_by_role("img", name="Allowance by hour")).to_be_visible()

    seller.get_by_role("link", name="Resubmit…").click()
    screenshot(seller, "allowance-differences")
    seller.get_by_label("Tables and fuel purchases").set_input_files(file("table 1.csv", exhibit_1()))
    seller.get_by_role("button", name="Resubmit").click()
    expect(seller.get_by_role("heading", level=1)).to_contain_text("In review")

    desk = browse(manager)
    desk.goto(seller.url.partition("#")[0])
    desk.get_by_role("link", name="Approve…").click()
    expect(desk.locator("#step-approve")).to_contain_text("Approves $10,800.00, from version 2")
    desk.get_by_role("button", name="Approve").click()
    expect(desk.get_by_role("heading", level=1)).to_contain_text("Approved")
    desk.goto("/allowances/allocations/")
    held = positions(PEAK_HOURS[:-1], UTILITY=(100, 0), XYZ=(100, 50), ABC=(30, 200))
    desk.get_by_label("Purchases and sales").set_input_files(file("positions.csv", held))
    desk.get_by_role("button", name="Compare the two methods").click()
    # Eight hours of $1,200: 50 MWh of 150 by the net method, and of 180 by the gross.
    expect(desk.get_by_role("row", name="XYZ 3,200.00 2,666.64")).to_be_visible()
    expect(desk.get_by_role("row", name="Hours with no buyer 1,200.00")).to_be_visible()
    screenshot(desk, "allowance-allocation")
    desk.get_by_label("Net purchases").check()
    desk.get_by_role("button", name="Issue the statements").click()
    expect(desk.locator("main")).to_contain_text("The statements are issued")

    buyer = browse(other_sc_user, width=390)
    buyer.goto("/allowances/statements/")
    buyer.get_by_role("link", name="XYZ, allocation").click()
    expect(buyer.locator(".figures")).to_contain_text("$3,200.00")
    screenshot(buyer, "allowance-statement-phone")
