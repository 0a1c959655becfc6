"""`rlcr allowance FILE`. These tests have no database, and so show that it needs none."""

import io
import os
import subprocess
import sys

import pytest
from django.core.management import call_command

from recovery.allowances.layouts import DAY_AHEAD, INSTRUCTED, UNITS
from rlcr.rules.refusals import Refusal
from rlcr.tables import read_table
from tests.fixtures.allowances import exhibit_1, sale, table


@pytest.fixture
def run(tmp_path):
    def lines(content, *options):
        (tmp_path / "sales.csv").write_bytes(content)
        call_command("allowance", tmp_path / "sales.csv", *options, stdout=(printed := io.StringIO()))
        return printed.getvalue().splitlines()

    return lines


def test_exhibit_1_from_the_shell_leaves_no_data_folder(tmp_path):
    (tmp_path / "exhibit.csv").write_bytes(exhibit_1())
    command = [sys.executable, "manage.py", "allowance", tmp_path / "exhibit.csv"]
    printed = subprocess.check_output(command, env=os.environ | {"RLCR_DATA_DIR": f"{tmp_path}/data"}, text=True)
    assert "Differences: 0." in printed
    assert printed.splitlines()[-2:] == ["Fuel: 51,200 MMBtu", "Total allowance: $10,800.00"]
    assert not (tmp_path / "data").exists()


def test_differences_come_first_and_the_total_is_the_recomputed_one(run):
    lines = run(exhibit_1(he8={"FCA": 1500}))
    assert lines[0].startswith("Row 9, column FCA: stated 1,500, expected 1,200.00.")
    assert lines[-1] == "Total allowance: $10,800.00"


def test_table_2_is_added_up_by_hour_and_then_rounded(run):
    rows = [sale(Rt_Int=n, QTY="0.001") for n in range(1, 7)]  # 0.6 cents each.
    assert run(table(INSTRUCTED, *rows))[-1] == "Total allowance: $0.04"


def test_blank_derived_columns_are_filled_in(run, tmp_path):
    assert "Blanks filled in: 6." in run(table(DAY_AHEAD, sale()), "--output", tmp_path / "full.csv")[0]
    (row,) = read_table((tmp_path / "full.csv").read_bytes(), DAY_AHEAD.columns)
    assert row.values[7:] == (20_000, 75, 200, 15_000, 9, 1800, 9, 16_200, 1200)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (exhibit_1(he7={"IHR": "9,000"}), r"Row 8, column IHR: 9,000 looks like .* Btu/kWh.* write 9\."),
        (table(DAY_AHEAD, sale(FUEL_PRC=None)), "Row 2, column FUEL_PRC"),
        (table(DAY_AHEAD), "no sales"),
        (table(UNITS), "holds Table 4"),
        (b"a,b\n1,2", "Table 1 needs Opr_dt"),
    ],
    ids=["heat rate", "no fuel price", "empty", "Table 4", "no table"],
)
def test_a_refused_file_writes_nothing(run, tmp_path, content, cause):
    with pytest.raises(Refusal, match=cause):
        run(content, "--output", tmp_path / "full.csv")
    assert not (tmp_path / "full.csv").exists()


def test_a_missing_file():
    with pytest.raises(Refusal, match="No such file"):
        call_command("allowance", "absent.csv")
