"""What a check finds in a claim's tables."""

import io
from decimal import Decimal

import pytest

from recovery.allowances.checking.claim import check_claim
from recovery.allowances.layouts import DAY_AHEAD, FUEL, INSTRUCTED, OWN_PURCHASES, PORTFOLIO, UNITS
from rlcr.rules.refusals import Refusal
from tests.fixtures.allowances import DAY, exhibit_1, fuel, sale, table
from tests.fixtures.tables import as_xlsx


class Check:
    def __init__(self, *files):
        found = []
        named = [(f"{n}.csv", io.BytesIO(content)) for n, content in enumerate(files, 1)]
        self.result = check_claim(named, found.append)
        self.differences = [(d.source.layout.name, d.row, d.column, d.stated, d.expected) for d in found]
        self.total = sum(hour.allowance for hour in self.result.hours.values())
        self.fuel = sum(hour.fuel for hour in self.result.hours.values())


def test_exhibit_1():
    check = Check(exhibit_1(), fuel())
    assert (check.fuel, check.total, check.differences, check.result.warnings) == (51_200, 10_800, [], [])


@pytest.mark.parametrize(
    ("column", "right"),
    {
        "REV": 20_000,
        "QTY_M": 200,
        "REV_M": 15_000,
        "FUEL": 1800,
        "FUEL_PRC": 9,
        "FUEL_CST": 16_200,
        "FCA": 1200,
    }.items(),
)
@pytest.mark.parametrize("layout", [DAY_AHEAD, INSTRUCTED], ids=lambda layout: layout.name)
def test_each_derived_column_is_recomputed(layout, column, right):
    stated = right + Decimal("0.01")
    check = Check(table(layout, sale(**{column: stated})), fuel())
    assert (check.differences, check.total) == ([(layout.name, 2, column, stated, right)], 1200)


def test_the_days_price_covers_the_fuel_of_every_table():
    sales = table(DAY_AHEAD, sale()), table(INSTRUCTED, sale(FUEL_PRC=10))
    purchases = fuel({"TERM": "monthly", "PRICE": 8}, {"TERM": "daily", "QUANTITY": 1800, "PRICE": 12})
    check = Check(*sales, purchases)
    assert check.differences == [("Table 1", 2, "FUEL_PRC", 9, 10)]
    assert check.total == 2 * (18_000 - 15_000)


def test_sales_may_not_exceed_the_day_ahead_schedule():
    assert Check(table(DAY_AHEAD, sale(DA_MW=150)), fuel()).differences == [("Table 1", 2, "QTY", 200, 150)]


def test_table_3_takes_its_fuel_from_table_4():
    units = table(UNITS, sale(UE=150, IHR=8), sale(UE=50, IHR=12, Unit_ID="UNIT_B"))
    check = Check(table(PORTFOLIO, sale(FUEL=1800)), units, fuel())
    assert (check.differences, check.total) == ([], 1200)


def test_tables_3_and_4_must_agree():
    units = table(UNITS, sale(UE=190, FUEL=1700), sale(UE=5, Rt_Int=2))
    assert set(Check(table(PORTFOLIO, sale(FUEL=1800)), units, fuel()).differences) == {
        ("Table 3", 2, "QTY", 200, 190),
        ("Table 3", 2, "FUEL", 1800, 1710),
        ("Table 4", 2, "FUEL", 1700, 1710),
        ("Table 4", 3, "UE", 5, 0),
    }


def test_under_congestion_units_count_towards_their_own_region():
    portfolio = table(PORTFOLIO, sale(Region_ID=1), sale(Region_ID=2, QTY=30, PRICE=70))
    units = table(UNITS, sale(UE=200, ZONE_ID="NP15"), sale(UE=30, ZONE_ID="ZP26", Unit_ID="UNIT_B"))
    check = Check(portfolio, units, fuel())
    assert (check.differences, check.fuel, check.total) == ([], 1800, 1200)


@pytest.mark.parametrize(("purchases", "total"), [(0, 60), (4, 36), (12, 0)])
def test_a_seller_of_10_mwh_is_paid_only_on_what_it_did_not_buy_back(purchases, total):
    bought = table(OWN_PURCHASES, sale(PURCHASES=purchases))
    assert Check(table(INSTRUCTED, sale(QTY=10)), bought, fuel()).total == total


def test_one_workbook_may_hold_every_table():
    sales = [DAY_AHEAD.headers, [sale().get(name) for name in DAY_AHEAD.headers]]
    check = Check(as_xlsx(Cover=[["Claim"]], Gas=[FUEL.headers, [DAY, None, 1, 1800, 9]], PX=sales))
    assert check.total == 1200
    assert "Sheet “Cover”" in check.result.warnings[0]


def test_a_column_that_is_not_read_is_named():
    check = Check(exhibit_1(), fuel().replace(b"TERM", b"Tenor"))
    assert "were ignored: “Tenor”" in check.result.warnings[0]


def test_mitigated_prices_that_disagree_are_a_warning():
    check = Check(table(DAY_AHEAD, sale(), sale(Unit_ID="UNIT_B", MMCP=70)), fuel())
    assert "row 2 of 1.csv and row 3 of 1.csv" in check.result.warnings[0]


@pytest.mark.parametrize(("day", "hour"), [("2000-10-29", 25), ("2001-03-11", 3)])
def test_in_2000_and_2001_the_clocks_changed_in_late_october_and_april(day, hour):
    assert Check(table(DAY_AHEAD, sale(Opr_dt=day, Opr_hr=hour)), fuel({"DATE": day})).total == 1200


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({}, "Row 3: This is a duplicate of row 2: both are for 2001-01-17 HE7 interval 1"),
        ({"Unit_ID": "unit_a"}, "duplicate of row 2"),
        ({"Rt_Int": 7}, "Row 3, column Rt_Int: An hour has intervals 1 to 6"),
        ({"Opr_hr": 0}, "no hour ending 0"),
        ({"Opr_dt": "2001-04-01", "Opr_hr": 3}, "Row 3, column Opr_hr: Sun 1 Apr 2001 has no hour ending 3"),
        ({"Opr_dt": "2000-11-05", "Opr_hr": 25}, "no hour ending 25"),
        ({"Rt_Int": 2, "IHR": 9000}, "Row 3, column IHR: 9,000 looks like a heat rate in Btu/kWh"),
        ({"Rt_Int": 2, "IHR": None}, "Row 3, column IHR: This sale was mitigated"),
        ({"Rt_Int": 2, "QTY": -1}, "Row 3, column QTY: This cannot be negative"),
    ],
)
def test_an_impossible_row_is_named(cells, cause):
    with pytest.raises(Refusal, match=f"1.csv: .*{cause}"):
        Check(table(INSTRUCTED, sale(), sale(**cells)), fuel())


def test_two_energy_types_in_one_interval_are_two_sales():
    assert Check(table(INSTRUCTED, sale(E_TYPE="SP"), sale(E_TYPE="SE")), fuel()).total == 2400


def test_a_duplicate_is_found_across_files():
    with pytest.raises(Refusal, match=r"2\.csv: Row 2: This is a duplicate of row 8 of 1\.csv"):
        Check(exhibit_1(), table(DAY_AHEAD, sale()), fuel())


def test_purchases_that_do_not_cover_a_days_fuel():
    with pytest.raises(Refusal) as caught:
        Check(exhibit_1(), fuel({"DATE": "2001-01-16"}, {"QUANTITY": 50_000}))
    assert str(caught.value).startswith(
        "Fuel purchases do not cover 2001-01-17. Its sales (1.csv, rows 2 to 25) burned 51,200 MMBtu, "
        "and its purchases (2.csv, row 3) come to 50,000. Add purchases of 1,200 MMBtu"
    )


def test_the_problems_of_every_file_come_at_once():
    with pytest.raises(Refusal) as caught:
        Check(b"%PDF-1.7", table(DAY_AHEAD, sale(QTY="x")), fuel({"TERM": "long"}, {"END_DATE": "2000-01-01"}))
    assert [str(cause)[:5] for cause in caught.value.causes] == ["1.csv", "2.csv", "3.csv", "3.csv"]
