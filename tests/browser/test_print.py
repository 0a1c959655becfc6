"""What reaches paper."""

import io
from datetime import date

from playwright.sync_api import expect
from pypdf import PdfReader

PAPER = 740  # Pixels across a letter sheet, inside its margins.


def sheets(page):
    printed = PdfReader(io.BytesIO(page.pdf(format="Letter")))
    return [" ".join(sheet.extract_text().split()) for sheet in printed.pages]


def test_a_short_page_under_a_banner_takes_one_sheet(browse, reviewer):
    page = browse(reviewer)
    page.goto("/audits/")
    page.locator(".frame").evaluate("frame => frame.insertAdjacentHTML('beforebegin', '<p class=banner>Notice</p>')")
    assert len(sheets(page)) == 1


def test_a_case_prints_no_controls(manual_request, browse, manager):
    page = browse(manager)
    page.goto(manual_request.get_absolute_url())
    page.emulate_media(media="print")
    expect(page.locator("button:visible, .btn:visible, input:visible, textarea:visible")).to_have_count(0)
    expect(page.get_by_role("heading", name="Facts")).to_be_visible()


def test_an_audit_prints_the_working_that_is_folded_on_screen(failed_audit, browse, reviewer):
    page = browse(reviewer)
    page.goto(failed_audit.get_absolute_url())
    page.locator(".examined").evaluate_all("all => all.forEach((one) => { one.open = false; })")
    assert "Threshold" in " ".join(sheets(page))


def test_a_chart_drawn_on_a_wide_screen_fits_the_paper(file_manual, market, browse, reviewer):
    file_manual(trade_date=date(2019, 9, 10))
    page = browse(reviewer)
    page.goto("/reports/manual-requests/")
    page.wait_for_function("() => window.Chart?.getChart(document.querySelector('canvas'))")
    page.evaluate("Chart.getChart(document.querySelector('canvas')).unbindEvents()")  # Printing allows no redrawing.
    page.emulate_media(media="print")
    page.set_viewport_size({"width": PAPER, "height": 900})
    assert page.evaluate("document.documentElement.scrollWidth") == PAPER


def test_a_list_prints_the_filters_that_are_set(market, browse, manager):
    page = browse(manager)
    page.goto("/market/history/?kind=gas-prices&q=example")
    page.emulate_media(media="print")
    shown = page.locator(".filters :is(input, select):visible")
    assert shown.evaluate_all("all => all.map((one) => one.name).sort()") == ["kind", "q"]
