import io
from datetime import date
from decimal import Decimal

import pytest
from django.db.models import Count
from openpyxl import load_workbook

from rlcr.accounts.models import Activity
from rlcr.changes.manual.actions import reject, verify
from rlcr.changes.models import ManualRequest
from rlcr.desk import hooks
from rlcr.desk.reports.declaration import By, Report, Scope, cents
from rlcr.desk.reports.table import Table
from rlcr.market.imports import import_text
from rlcr.market.models import Hub
from rlcr.rules.refusals import Refusal
from tests.fixtures.clock import pt
from tests.fixtures.queries import queries_for


@pytest.fixture
def figures(api):
    """A report's figures that are not zero, by group."""

    def read(user, slug, **query):
        rows = api(user).get(f"/reports/{slug}", **query).json()["items"]
        found = {row["key"]: {name: n for name, n in row["figures"].items() if Decimal(n)} for row in rows}
        return {key: row for key, row in found.items() if row}

    return read


@pytest.fixture
def morning(file_manual, draft_manual, reviewer, clock):
    """One verified, one rejected, one left to lapse, and a draft. No sweep has run."""
    reject(file_manual(), reviewer, reason="No quote.")
    verify(file_manual(), reviewer, price=Decimal("5.00"))
    file_manual(market="DAM", trade_date=date(2019, 9, 10))
    draft_manual()
    clock.set("2019-09-10 12:00")


def test_manual_requests_count_by_month_sc_and_hub_without_drafts(morning, figures, monitor, sc_user):
    row = {"requests": 3, "verified": 1, "rejected": 1, "lapsed": 1}
    assert figures(monitor, "manual-requests") == figures(sc_user, "manual-requests") == {"2019-09": row}
    assert figures(monitor, "manual-requests", by="sc") == {"ABC": row}
    assert figures(monitor, "manual-requests", by="hub") == {ManualRequest.objects.first().hub.name: row}
    assert figures(monitor, "manual-requests", first="2019-09-10") == {"2019-09": {"requests": 1, "lapsed": 1}}


def test_a_lapse_is_a_deadline_that_the_iso_missed(morning, figures, monitor):
    assert figures(monitor, "deadlines") == {"2019-09": {"iso_met": 2, "iso_missed": 1}}


def test_automated_requests_count_refusals_and_keep_others_hubs_secret(
    automated, manual_request, figures, monitor, other_sc_user
):
    automated()
    automated("6027.195")
    for wrong in ({"first_hour": 20, "last_hour": 14}, {"by": other_sc_user}):
        with pytest.raises(Refusal):
            automated(**wrong)
    ours, theirs = {"requests": 3, "accepted": 1, "capped": 1, "refused": 1}, {"requests": 1, "refused": 1}
    assert figures(monitor, "automated-requests") == {"2019-09": ours | {"requests": 4, "refused": 2}}
    assert figures(monitor, "automated-requests", by="sc")["ABC"] == ours
    assert figures(monitor, "automated-requests", by="hub") == {manual_request.hub.name: ours, "": theirs}
    assert figures(other_sc_user, "automated-requests", by="hub") == {"": theirs}


def test_a_request_stays_with_the_hub_of_its_trade_date(automated, manual_request, figures, monitor):
    automated()
    for rates in list(manual_request.hub.regions.all()):
        rates.fuel_region.rates.create(effective_date=date(2019, 9, 10), hub=Hub.objects.exclude(regions=rates).first())
    assert list(figures(monitor, "automated-requests", by="hub")) == [manual_request.hub.name]


def test_audit_results_are_counted_for_their_own_sc_alone(failed_audit, figures, sc_user, other_sc_user):
    assert figures(sc_user, "audits") == {"2019-09": {"audits": 1, "failed": 1}}
    assert figures(sc_user, "deadlines", by="sc") == {"ABC": {"iso_met": 1, "sc_met": 1}}
    assert [figures(other_sc_user, report.slug) for report in hooks.reports] == [{}] * len(hooks.reports)


def test_another_sc_sees_no_manual_requests(morning, figures, other_sc_user):
    assert figures(other_sc_user, "manual-requests", by="sc") == {}


@pytest.mark.parametrize(("at", "month"), [("2019-09-30 23:59", 9), ("2019-10-01 00:00", 10)])
def test_months_are_pacific(manual_request, monitor, at, month):
    ManualRequest.objects.update(received_at=pt(at))
    scope = Scope(monitor, date(2019, 9, 30), date(2019, 10, 1), By.MONTH)
    counted = scope.tally(ManualRequest.objects.all(), "received_at", {"n": Count("pk")})
    assert counted == {date(2019, month, 1): {"n": 1}}


def test_dollars_add_up_to_the_cent(file_manual, monitor):
    for price in ("4.35", "8.20", "4.10"):  # As floats, each times 100 falls short of a whole number.
        file_manual(price=Decimal(price))

    def read(scope):
        return scope.tally(ManualRequest.objects.all(), "trade_date", {"price": cents("price")})

    report = Report("prices", "Prices", "", {"price": "Price"}, ["price"], read, unit="$")
    table = Table.of(report, Scope(monitor, date(2019, 8, 1), date(2019, 9, 30), By.MONTH))
    assert [str(row.figures["price"]) for row in table.rows] == ["0.00", "16.65"]


def test_exports_hold_the_table_and_are_logged(morning, web, monitor):
    client, query = web(monitor), "?by=sc"
    lines = client.get(f"/reports/manual-requests.csv{query}").getvalue().decode("utf-8-sig").split()
    assert lines == ["SC,REQUESTS,VERIFIED,REJECTED,LAPSED,LATE,WITHDRAWN,UNDECIDED", "ABC,3,1,1,1,0,0,0"]
    book = load_workbook(io.BytesIO(client.get(f"/reports/manual-requests.xlsx{query}").getvalue()))
    assert list(book.active.values)[1] == ("ABC", 3, 1, 1, 1, 0, 0, 0)
    assert Activity.objects.filter(action="export").count() == 2


@pytest.mark.parametrize(
    ("query", "cause"),
    [("first=2019-09-02&last=2019-09-01", "ends before"), ("first=x", "valid date"), ("by=hub", "month, sc")],
)
def test_a_bad_choice_is_named(clock, web, monitor, query, cause):
    for path in ("/reports/audits/", "/reports/audits.csv"):
        answer = web(monitor).get(f"{path}?{query}")
        assert (answer.status_code, cause in answer.text) == (422, True)


def test_queries_do_not_grow_with_the_rows(file_manual, web, monitor):
    client = web(monitor)
    file_manual()
    few = queries_for(client, "/reports/")
    file_manual(market="DAM", trade_date=date(2019, 9, 10))
    assert queries_for(client, "/reports/?first=2015-01-01") == few


def test_a_seller_does_not_learn_the_buyers_hub(automated, figures, sc_user):
    automated()
    import_text(
        "resources",
        """RES_ID,SCID,EFFECTIVE_DATE,FUEL_TYPE,FUEL_REGION,MW_1,MW_2,HEAT_RATE_1,HEAT_RATE_2
        EXAMPLE_GAS,XYZ,2019-09-09,GAS,FRSCE1,40,50,14000,13000""",
    )
    assert list(figures(sc_user, "automated-requests", by="hub")) == ["Example Hub"]
