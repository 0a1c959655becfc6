import io
from datetime import date
from decimal import Decimal
from functools import partial

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from rlcr.accounts.models import Activity
from rlcr.market import hooks
from rlcr.market.imports import import_file, import_text
from rlcr.market.kinds import KINDS
from rlcr.market.models import GasPrice, Hub, MasterFile, PendingFile, Revision
from tests.fixtures.market_pages import as_shown, url
from tests.fixtures.queries import queries_for


@pytest.mark.parametrize("kind", KINDS)
def test_every_row_survives_its_form_and_its_workbook_unchanged(full_market, manager, web, kind):
    browser, revisions = web(manager), Revision.objects.count()
    for pk in KINDS[kind].stored().values_list("pk", flat=True):
        address = url("edit", kind, pk=pk)
        assert browser.post(address, as_shown(browser, address)).status_code == 302
    workbook = browser.get(url("export", kind, extension="xlsx")).getvalue()
    assert import_file(kind, io.BytesIO(workbook), by=manager).unchanged == KINDS[kind].stored().count()
    assert Revision.objects.count() == revisions
    assert Activity.objects.filter(user=manager, action="exported market data", subject=kind).exists()


def test_all_may_browse_and_only_managers_may_edit(full_market, sc_viewer, reviewer, web):
    for browser in (web(sc_viewer), web(reviewer)):
        for kind in KINDS:
            page = browser.get(reverse(f"market:{kind}"))
            assert (page.status_code, b"/edit/" in page.content) == (200, False)
            closed = [url("add", kind), url("edit", kind, pk=1), url("delete", kind, pk=1), "/market/import/"]
            assert {browser.post(address).status_code for address in closed} == {403}


def test_a_new_version_starts_from_the_old_one_and_leaves_it_standing(market, manager, web):
    browser, old = web(manager), MasterFile.objects.get(resource__res_id="EXAMPLE_GAS")
    address = f"{url('add', 'resources')}?from={old.pk}"
    browser.post(address, as_shown(browser, address) | {"VOM": "$3.10"})
    versions = old.resource.versions.order_by("pk").values_list("effective_date", "vom", "mw")
    assert list(versions) == [
        (date(2015, 1, 1), Decimal("2.80"), (40, 50)),
        (date(2019, 9, 9), Decimal("3.10"), (40, 50)),
    ]
    assert b"<del>2.80</del> to <ins>3.10</ins>" in browser.get(old.resource.get_absolute_url()).content


def test_a_form_gets_the_imports_checks_on_its_own_fields_and_keeps_what_was_typed(market, manager, web):
    browser, address = web(manager), url("edit", "resources", pk=MasterFile.objects.first().pk)
    page = browser.post(address, as_shown(browser, address) | {"MW_2": "39"})
    assert page.context["form"].errors == {"MW_2": ["MW points must rise, but 39 follows 40."]}
    assert b'value="39"' in page.content


def test_a_deleted_row_stays_in_the_history(market, manager, web):
    browser, address = web(manager), url("delete", "gas-prices", pk=GasPrice.objects.get(price="3.50").pk)
    browser.post(address, {"seen": browser.get(address).context["seen"]})
    (first, *_) = browser.get("/market/history/", {"kind": "gas-prices", "q": "example"}).context["revisions"]
    assert (first["verb"], first["revision"].batch.by) == ("Deleted", manager)
    assert ("Price", "3.50", "$/MMBtu") in first["values"]
    assert GasPrice.objects.count() == 5


def test_a_hub_in_use_cannot_be_deleted(market, manager, web):
    browser, address = web(manager), url("delete", "hubs", pk=Hub.objects.first().pk)
    assert browser.post(address, {"seen": browser.get(address).context["seen"]}).status_code == 409


def test_a_file_is_chosen_once_through_an_error_a_preview_and_its_confirmation(db, manager, admin, web):
    browser = web(manager)
    file = SimpleUploadedFile("henry.csv", b"Date,Price\n2019-09-03,2.40\n")
    refused = browser.post("/market/import/", {"kind": "gas-prices", "file": file})
    assert "no HUB column" in refused.context["form"].errors["hub"][0]
    kept = PendingFile.objects.get()
    again = {"kind": "gas-prices", "hub": "Henry", "kept": refused.context["form"]["kept"].value()}
    assert b"Import 1 row" in browser.post("/market/import/", again).content
    assert web(admin).post("/market/import/", again | {"confirm": ""}).status_code == 422
    assert not GasPrice.objects.exists()
    assert browser.post("/market/import/", again | {"confirm": ""}).status_code == 302
    assert (Revision.objects.get().batch.source, default_storage.exists(kept.file.name)) == ("henry.csv", False)
    assert b"imported already" in browser.post("/market/import/", again | {"confirm": ""}).content


def test_each_template_is_a_table_that_its_import_reads(db, manager, web):
    for kind in KINDS:
        template = web(manager).get(url("template", kind)).getvalue()
        assert import_file(kind, io.BytesIO(template), by=manager).warnings == ["The file has headers but no rows."]


def test_a_hubs_chart_has_the_index_same_day_prices_and_what_floors_above_add(
    full_market, sc_viewer, web, monkeypatch, add_panels
):
    monkeypatch.setattr(hooks, "hub_series", [lambda *_: ("Verified", {date(2019, 9, 9): Decimal(5)})])
    add_panels(hooks, "hub_panels")
    page = web(sc_viewer).get(Hub.objects.named("example hub").get().get_absolute_url())
    assert {series.label: series.values[-6:] for series in page.context["chart"].series} == {
        "Next-day index": [3.5, 3, 3, 3, 3, 3],
        "Same-day price": [3.125, None, None, None, None, None],
        "Verified": [None, None, None, None, 5, None],
    }
    assert b"More on Example Hub" in page.content


def test_a_lists_queries_do_not_grow_with_its_rows(full_market, manager, web):
    browser = web(manager)
    pages = [*(reverse(f"market:{kind}") for kind in KINDS), "/market/history/"]
    queries = partial(queries_for, browser)
    queries(pages[0])
    few = list(map(queries, pages))
    for kind, header, row in [
        ("holidays", "DATE,NAME", "2019-08-{n},Day {n}"),
        ("parameters", "NAME,EFFECTIVE_DATE,VALUE", "claim_days,2019-08-{n},{n}"),
        ("fuel-regions", "FUEL_REGION,HUB", "FR{n},Hub {n}"),
        ("gas-prices", "HUB,PUBLISHED,PRICE", "Hub {n},2019-09-09,3"),
        ("ghg-prices", "JURISDICTION,PUBLISHED,PRICE", "J{n},2019-09-09,3"),
        ("resources", "RES_ID,SCID,EFFECTIVE_DATE,FUEL_TYPE,RETIRED", "R{n},S{n},2019-01-01,OIL,Y"),
        ("default-energy-bids", "RES_ID,EFFECTIVE_DATE,MW_1,MW_2,PRICE_1", "R{n},2019-01-01,1,2,3"),
        ("feedback-scalars", "RES_ID,FIRST_DAY,LAST_DAY,SCALAR", "R{n},2019-01-01,2019-12-31,1"),
    ]:
        import_text(kind, "\n".join([header, *(row.format(n=n) for n in range(10, 30))]), by=manager)
    assert list(map(queries, pages)) == few
