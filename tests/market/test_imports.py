"""What every kind of import shares."""

import io
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from rlcr.accounts.models import SC
from rlcr.market import hooks
from rlcr.market.imports import delete_row, import_file, import_text, save_row
from rlcr.market.kinds import KINDS
from rlcr.market.models import Batch, GasPrice, Holiday, Hub, MasterFile, Resource, Revision
from rlcr.rules.refusals import Conflict, NotAllowed, NotFound, Refusal
from tests.fixtures.clock import pt
from tests.fixtures.market import SAMPLES, import_path

PRICES = "HUB,PUBLISHED,PRICE\n"


def exported(kind):
    out = io.StringIO()
    call_command("export", kind, stdout=out)
    return out.getvalue()


def counts(outcome):
    return outcome.added, outcome.changed, outcome.unchanged, outcome.skipped


@pytest.fixture
def heard(monkeypatch):
    changes = []
    monkeypatch.setattr(hooks, "on_change", [changes.append])
    return changes


def test_a_resource_row_is_stored_as_written(market):
    gas = MasterFile.objects.get(resource__res_id="EXAMPLE_GAS")
    assert (gas.sc.scid, gas.fuel_region.name, gas.ghg_emission_rate) == ("ABC", "FREXAMPLE", Decimal("0.053165"))
    assert (gas.mw, gas.heat_rate, gas.avg_cost) == ((40, 50), (14000, 13000), ())
    assert (gas.down_time, gas.startup_fuel, gas.min_load_cost) == ((0, 240, 720), (200, 300, 450), None)


def test_importing_twice_changes_nothing(market, heard):
    for sample in SAMPLES.glob("*.csv"):
        outcome = import_path(sample.stem, sample)
        assert counts(outcome) == (0, 0, len(sample.read_text().splitlines()) - 1, 0)
    assert (heard, Batch.objects.count()) == ([], 5)


def test_exports_read_back_unchanged_here_and_on_an_empty_site(full_market):
    files = {kind: exported(kind) for kind in KINDS}
    for kind, text in files.items():
        outcome = import_file(kind, io.BytesIO(text.encode()), by=None)
        assert outcome.unchanged == len(text.splitlines()) - 1 > 0
    for kind in reversed(KINDS.values()):
        kind.stored().delete()
    for kind, text in files.items():
        import_file(kind, io.BytesIO(text.encode()), by=None)
    assert {kind: exported(kind) for kind in KINDS} == files


def test_text_that_looks_like_a_formula_stays_text_and_negative_prices_stay_numbers(db):
    import_text("gas-prices", PRICES + "=SUM(1+1),2019-09-03,-0.25")
    assert exported("gas-prices").splitlines()[1].startswith("'=SUM(1+1),2019-09-03,2019-09-04,2019-09-04,-0.25")
    assert import_text("gas-prices", exported("gas-prices")).unchanged == 1


def test_one_bad_row_refuses_all_and_every_fault_is_named(db):
    with pytest.raises(Refusal) as refused:
        import_text("gas-prices", PRICES + "Waha,2019-09-03,3\nWaha,soon,3\nWaha,2019-09-05,3.1234567")
    assert [(cause.row, cause.column) for cause in refused.value.causes] == [(3, "PUBLISHED"), (4, "PRICE")]
    assert not Hub.objects.exists()


def test_a_dry_run_says_what_would_happen_and_keeps_nothing(market, heard, monkeypatch):
    monkeypatch.setattr(hooks, "previews", [lambda c: [f"{row.hub} moves." for row in (*c.added, *c.changed)]])
    rows = "Waha,2019-09-03,2\nExample Hub,2019-09-03,3.10\nExample Hub,2019-09-04,3.5"
    outcome = import_text("gas-prices", PRICES + rows, dry_run=True)
    assert counts(outcome) == (1, 1, 1, 0)
    assert outcome.effects == ["Waha moves.", "Example Hub moves."]
    assert (heard, GasPrice.objects.count(), Hub.objects.count(), Batch.objects.count()) == ([], 6, 3, 5)


def test_the_history_has_who_when_before_and_after(market, manager, heard):
    import_text("gas-prices", PRICES + "example-hub,2019-09-03,3.10", by=manager, source="monday.csv")
    revision = Revision.objects.latest("pk")
    batch = revision.batch
    assert (batch.by, batch.at, batch.source) == (manager, pt("2019-09-09 07:30"), "monday.csv")
    assert (revision.subject, revision.before["PRICE"], revision.after["PRICE"]) == ("Example Hub", "3.00", "3.10")
    (change,) = heard
    assert (change.kind, change.by, change.changed[0].price) == ("gas-prices", manager, Decimal("3.10"))


def test_a_listener_that_fails_undoes_the_import(db, monkeypatch):
    monkeypatch.setattr(hooks, "on_change", [lambda change: 1 / 0])
    with pytest.raises(ZeroDivisionError):
        import_text("holidays", "DATE,NAME\n2019-09-10,Closure")
    assert not Holiday.objects.exists()


def test_a_repeated_row_is_taken_once_and_a_conflicting_one_is_refused(db):
    assert counts(import_text("gas-prices", PRICES + "Waha,2019-09-03,3\nWAHA,2019-09-03,3.00")) == (1, 0, 0, 1)
    with pytest.raises(Refusal, match="Row 3, column PRICE: This has “4” where row 2 has “3”"):
        import_text("gas-prices", PRICES + "Waha,2019-09-04,3\nWaha,2019-09-04,4")


def test_a_misspelt_column_is_pointed_out(db):
    outcome = import_text("gas-prices", "HUB,PUBLISHED,PRICE,VOLUMME\nWaha,2019-09-03,3,100")
    assert "These columns were not read: VOLUMME." in outcome.warnings


def test_an_unknown_scid_is_created_only_if_the_file_is_taken(db):
    header = "RES_ID,SCID,EFFECTIVE_DATE,FUEL_TYPE,NON_RESOURCE_SPECIFIC\n"
    with pytest.raises(Refusal, match="Row 3, column SCID: An SCID is 1 to 20 letters"):
        import_text("resources", header + "TIE_1,new,2019-01-01,IMPORT,Y\nTIE_2,a b,2019-01-01,IMPORT,Y")
    assert not SC.objects.exists()
    import_text("resources", header + "tie_1,new,2019-01-01,IMPORT,Y")
    assert (SC.objects.get().scid, Resource.objects.get().res_id) == ("NEW", "TIE_1")


def test_rows_are_written_in_bulk(db):
    rows = [f"Hub {n % 20},{date.fromordinal(730_000 + n // 20)},3" for n in range(2000)]
    with CaptureQueriesContext(connection) as queries:
        assert import_text("gas-prices", PRICES + "\n".join(rows)).added == 2000
    assert len(queries) < 100


def test_only_managers_change_market_data(market, reviewer, sc_user):
    for user in (reviewer, sc_user):
        with pytest.raises(NotAllowed):
            import_text("holidays", "DATE,NAME\n2019-09-10,Closure", by=user)
        with pytest.raises(NotAllowed):
            save_row(KINDS["holidays"], {"DATE": date(2019, 9, 10)}, by=user)
        with pytest.raises(NotAllowed):
            delete_row(KINDS["gas-prices"], GasPrice.objects.first().pk, "", by=user)


def test_an_unknown_kind_lists_the_kinds(db):
    with pytest.raises(NotFound, match="The kinds are parameters, holidays"):
        import_text("prices", PRICES)


def test_moving_a_row_is_heard_as_one_deleted_and_one_added(db, heard):
    kind = KINDS["holidays"]
    save_row(kind, {"DATE": date(2019, 9, 10)}, by=None)
    pk = Holiday.objects.get().pk
    seen = kind.fingerprint(kind.record(pk))
    save_row(kind, {"DATE": date(2019, 9, 11)}, by=None, replacing=(pk, seen))
    assert (heard[1].deleted[0].day, heard[1].added[0].day) == (date(2019, 9, 10), date(2019, 9, 11))
    with pytest.raises(Conflict, match="Someone changed or deleted this row"):
        save_row(kind, {"DATE": date(2019, 9, 12)}, by=None, replacing=(pk, seen))
    with pytest.raises(Conflict, match="already a row with the same day"):
        save_row(kind, {"DATE": date(2019, 9, 11), "NAME": "Again"}, by=None)


def test_the_command_prints_counts_and_names_a_missing_file(db, tmp_path):
    (path := tmp_path / "henry.csv").write_text("Date,Price\n2019-09-03,2.40\n")
    out = io.StringIO()
    call_command("import", "gas-prices", path, "--hub", "Henry", "--dry-run", stdout=out)
    assert out.getvalue().endswith("1 added, 0 changed, 0 unchanged. This was a dry run: nothing was saved.\n")
    with pytest.raises(Refusal, match="cannot be read: No such file"):
        call_command("import", "gas-prices", tmp_path / "absent.csv")
