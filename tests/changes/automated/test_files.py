"""Many requests from a spreadsheet."""

import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from rlcr.changes.models import Attempt, AutomatedRequest

pytestmark = pytest.mark.usefixtures("market")
HEADER = "RES_ID,TRADE_DATE,MARKET,COMPONENT,VALUE_1,VALUE_2,VALUE_3,FLOW_ORDER"
GOOD = [
    "EXAMPLE_GAS,2019-09-09,RTM,minimum_load,6027.195,,,",
    "example_gas,2019-09-10,Day-ahead,Start-up,2200,2900,4000,N",
]
PAGE = "/automated-requests/file/"


def csv(*rows):
    return SimpleUploadedFile("requests.csv", "\n".join([HEADER, *rows]).encode())


def send(caller, file, **fields):
    return caller.upload("/automated-requests/file", file=file, **fields)


def test_a_dry_run_gives_the_same_results_and_keeps_nothing(api, sc_user):
    dry = send(api(sc_user), csv(*GOOD), dry_run="true")
    assert (dry.status_code, Attempt.objects.count()) == (200, 0)
    real = send(api(sc_user), csv(*GOOD))
    assert real.status_code == 201
    assert [item["accepted"] for item in real.json()["items"]] == [["5152.19"], ["2200.00", "2900.00", "4000.00"]]
    assert [item | {"id": None} for item in real.json()["items"]] == dry.json()["items"]


def test_one_refused_row_refuses_all_and_each_is_kept(api, sc_user):
    bad = ["EXAMPLE_RMR,2019-09-09,RTM,energy,70,,,", "EXAMPLE_GAS,2019-09-09,RTM,start_up,3,2,4,"]
    answer = send(api(sc_user), csv(*GOOD, *bad))
    assert answer.status_code == 422
    assert [error["detail"].split(":")[0] for error in answer.json()["errors"]] == [
        "Row 4, column RES_ID",
        "Row 5, column VALUE_1",
    ]
    assert not AutomatedRequest.objects.exists()
    assert [attempt.outcome for attempt in Attempt.objects.all()] == ["refused"] * 4


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("EXAMPLE_GAS,2019-09-09,HASP,energy,70,,,", "Row 2, column MARKET: Write DAM or RTM"),
        ("EXAMPLE_GAS,2019-09-09,RTM,fuel,70,,,", "Row 2, column COMPONENT"),
        ("EXAMPLE_GAS,2019-09-09,RTM,start_up,1,,3,", "Row 2, column VALUE_2"),
        ("EXAMPLE_GAS,2019-09-09,RTM,energy,NaN,,,", "Row 2, column VALUE_1"),
        ("EXAMPLE_GAS,9999-12-31,RTM,energy,70,,,", "Row 2, column TRADE_DATE"),
        ("EXAMPLE_GAS,2019-09-09,RTM,energy,70,,,maybe", "Row 2, column FLOW_ORDER"),
        ("EXAMPLE_GAS,2019-09-09,RTM,energy,70,,,NaN", "Row 2, column FLOW_ORDER"),
        ("EXAMPLE_GAS,2019-09-09,RTM,energy,70,,,Y", "last gas nomination cycle"),
        ("EXAMPLE_GAS,2019-09-09,RTM,energy,,,,", "No row has a value"),
    ],
)
def test_a_fault_is_named_by_row_and_kept(api, sc_user, row, words):
    answer = send(api(sc_user), csv(row))
    assert answer.status_code == 422
    assert words in answer.json()["detail"]
    assert Attempt.objects.get().outcome == "refused"


def test_the_template_lists_the_scs_levels_and_reads_back(api, web, sc_user):
    book = openpyxl.load_workbook(io.BytesIO(web(sc_user).get("/automated-requests/template/").getvalue()))
    header, *rows = book.active.rows
    column = {cell.value: n for n, cell in enumerate(header)}
    assert [row[0].value for row in rows] == ["EXAMPLE_BIOMASS"] * 3 + ["EXAMPLE_GAS"] * 3
    assert rows[3][column["NOTE"]].value == "Minimum load: default $4,627.19, threshold $5,152.19"
    rows[3][column["VALUE_1"]].value = 4977.195
    book.save(filled := io.BytesIO())
    answer = send(api(sc_user), SimpleUploadedFile("requests.xlsx", filled.getvalue())).json()
    assert [item["accepted"] for item in answer["items"]] == [["4977.195"]]
    assert answer["warnings"] == ["5 rows have no values, so no request."]


def test_the_page_previews_first_and_a_double_click_sends_once(web, sc_user):
    client = web(sc_user)
    preview = client.post(PAGE, {"file": csv(*GOOD)})
    assert "875.005" in preview.text
    assert not Attempt.objects.exists()
    first, second = (client.post(PAGE, {"read": preview.context["read"]}) for _ in range(2))
    assert first.url == second.url
    assert AutomatedRequest.objects.count() == 2
    assert "1 accepted in full, 1 capped" in client.get(first.url).text


def test_a_market_that_closes_after_the_preview_refuses_the_file(web, sc_user, clock):
    client = web(sc_user)
    read = client.post(PAGE, {"file": csv(*GOOD)}).context["read"]
    clock.set("2019-09-09 10:00")
    assert "Row 3, column TRADE_DATE: The day-ahead market" in client.post(PAGE, {"read": read}).text
    assert "no longer valid" in client.post(PAGE, {"read": read[1:]}).text
    assert not AutomatedRequest.objects.exists()
