import re

import pytest
from django.utils.html import strip_tags

from rlcr.market.imports import import_text
from rlcr.market.kinds import KINDS
from rlcr.market.views.revisions import differences


def history(browser, **filters):
    table = browser.get("/market/history/", filters).text.partition("<tbody>")[2].partition("</tbody>")[0]
    return " ".join(strip_tags(table.replace("<br>", " ")).split())


@pytest.mark.parametrize("kind", KINDS)
def test_no_date_or_column_is_spelt_as_in_a_file(full_market, manager, web, kind):
    import_text("holidays", "DATE,NAME\n2019-09-12,Closure\n", by=manager)
    text = history(web(manager), kind=kind)
    assert KINDS[kind].title in text
    assert not re.search(r"\d{4}-\d\d-\d\d", text)
    assert not [header for header in KINDS[kind].headers if "_" in header and header in text]


def test_a_difference_has_a_label_a_unit_and_every_digit():
    before = {"HEAT_RATE_2": "10500", "RMR": "N", "FUEL_REGION": "FR1"}
    assert sorted(differences(KINDS["resources"], before, {"HEAT_RATE_2": "10500.000001", "RMR": "Y"})) == [
        ("Average heat rate (2)", "10,500", "10,500.000001", "Btu/kWh"),
        ("Fuel region", "FR1", "", ""),
        ("Reliability must-run", "No", "Yes", ""),
    ]


@pytest.mark.parametrize("words", ["segment fee", "bid_segment_fee"])
def test_a_parameter_is_shown_by_its_label_and_found_by_label_or_name(market, manager, web, words):
    import_text("parameters", "NAME,EFFECTIVE_DATE,VALUE\nbid_segment_fee,2019-10-01,0.007\n", by=manager)
    assert "Bid segment fee Parameters · From Tue 1 Oct 2019 Added Value 0.007" in history(web(manager), q=words)
