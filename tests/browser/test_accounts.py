"""Account pages in Chromium, which also hears any breach of the content security policy."""

from playwright.sync_api import expect

from rlcr.accounts.tokens import issue_token
from tests.fixtures.browser import screenshot
from tests.fixtures.sign_in import code


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def test_an_invited_trader_sets_a_password_and_two_step_and_makes_a_token(browse, live_server, settings, admin, abc):
    settings.SITE_URL = live_server.url
    page = browse(admin)
    page.goto("/admin/sign-in/")
    page.get_by_label("Everyone").check()
    press(page, "Save")
    page.get_by_label("Code", exact=True).fill(code(page.inner_text("#key")))
    app_link = page.get_by_role("link", name="open the key in it").get_attribute("href")
    assert app_link.startswith("otpauth://totp/")
    assert f"secret={page.inner_text('#key')}" in app_link
    screenshot(page, "two-step")
    press(page, "Turn on")
    screenshot(page, "recovery-codes")

    page.goto("/scs/ABC/")
    page.get_by_role("link", name="Add a person").click()
    page.get_by_label("E-mail").fill("trader@abc.example")
    press(page, "Add and invite")
    screenshot(page, "invitation")
    link = page.input_value("#secret")
    press(page, "Sign out")

    page.goto(link)
    page.get_by_label("New password", exact=True).fill("plum tree at noon")
    page.get_by_label("New password again").fill("plum tree at noon")
    press(page, "Set password and sign in")
    page.goto("/account/")
    page.get_by_label("Code", exact=True).fill(code(page.inner_text("#key")))
    press(page, "Turn on")
    recovery_code = page.locator("#codes li").first.inner_text()
    page.goto("/account/")
    press(page, "Sign out")

    page.goto("/account/tokens/new/")
    page.get_by_label("E-mail").fill("trader@abc.example")
    page.get_by_label("Password").fill("plum tree at noon")
    press(page, "Sign in")
    expect(page.get_by_label("Code")).to_be_focused()
    expect(page.get_by_label("Code")).to_have_attribute("inputmode", "numeric")
    page.get_by_label("Code").fill(recovery_code)
    screenshot(page, "second-step")
    press(page, "Sign in")
    page.get_by_label("Name").fill("Bidding system")
    press(page, "Make token")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Copy").click()
    expect(page.locator("#copy")).to_have_text("Copied")
    screenshot(page, "token")
    token = page.evaluate("navigator.clipboard.readText()")
    me = page.request.get("/api/v1/me", headers={"Authorization": f"Bearer {token}"})
    assert me.json()["roles"] == [{"role": "submitter", "sc": "ABC"}]


def test_the_api_can_be_tried_from_its_docs_page_with_local_files_alone(browse, live_server, sc_user):
    page, fetched = browse(sc_user), []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto("/api/v1/docs")
    page.get_by_role("button", name="Authorize").first.click()
    page.locator(".modal-ux input").fill(issue_token(sc_user, "Docs"))
    page.get_by_role("button", name="Apply credentials").click()
    page.locator(".close-modal").click()
    page.get_by_text("Read the token's user and their roles").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text(sc_user.email)
    screenshot(page, "api-docs")
    assert all(url.startswith((live_server.url, "data:", "blob:")) for url in fetched)
