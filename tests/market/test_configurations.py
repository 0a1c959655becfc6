"""Changing on a page what a multi-stage resource's configurations share."""

import pytest

from rlcr.market.imports import import_text
from rlcr.market.models import MasterFile
from tests.fixtures.market_pages import as_shown, url

HEADER = "RES_ID,CONFIGURATION,SCID,EFFECTIVE_DATE,FUEL_TYPE,MW_1,MW_2,AVG_COST_1,AVG_COST_2,VOM,RETIRED\n"
TICKED = {"whole_resource": "on"}


def add(*versions):
    rows = (f"MSG,{name},ABC,{day},OIL,10,20,50,50,{vom},{retired}" for name, day, vom, retired in versions)
    import_text("resources", HEADER + "\n".join(rows))


def history(name):
    rows = MasterFile.objects.filter(configuration=name).order_by("effective_date")
    return [(str(row.effective_date), row.sc.scid, row.vom) for row in rows]


@pytest.fixture
def send(market, manager, web):
    add(("A", "2015-01-01", 1, "N"), ("B", "2015-01-01", 2, "N"))
    browser, pk = web(manager), MasterFile.objects.get(configuration="A").pk
    addresses = {"add": f"{url('add', 'resources')}?from={pk}", "edit": url("edit", "resources", pk=pk)}
    return lambda page, typed: browser.post(addresses[page], as_shown(browser, addresses[page]) | typed)


def test_a_transfer_reaches_every_live_configuration_from_its_date(send):
    add(("B", "2020-01-01", 3, "N"), ("C", "2015-01-01", 4, "Y"))
    assert send("add", {"SCID": "NEW"} | TICKED).status_code == 302
    assert history("A") == [("2015-01-01", "ABC", 1), ("2019-09-09", "NEW", 1)]
    assert history("B") == [("2015-01-01", "ABC", 2), ("2019-09-09", "NEW", 2), ("2020-01-01", "NEW", 3)]
    assert history("C") == [("2015-01-01", "ABC", 4)]


def test_a_correction_reaches_only_the_days_that_the_version_covers(send):
    add(("A", "2018-01-01", 5, "N"))
    assert send("edit", {"SCID": "XYZ"} | TICKED).status_code == 302
    assert history("B") == [("2015-01-01", "XYZ", 2), ("2018-01-01", "ABC", 2)]


def test_without_the_tick_the_refusal_points_to_it(send):
    errors = send("add", {"SCID": "XYZ"}).context["form"].errors
    assert "tick “Change all configurations”" in errors["SCID"][0]


def test_the_other_configurations_get_a_files_checks(send):
    page = send("add", {"COMMITMENT_COSTS": "registered", "REGISTERED_MIN_LOAD": "900"} | TICKED)
    (error,) = page.context["form"].non_field_errors()
    assert "Configuration B needs more" in error
    assert "REGISTERED_MIN_LOAD" in error
    assert history("A") == [("2015-01-01", "ABC", 1)]
