from django.core.files.uploadedfile import SimpleUploadedFile

from rlcr.market.models import GasPrice


def henry(rows=b"2019-09-03,2.40\n2019-09-04,\n"):
    return SimpleUploadedFile("henry.csv", b"Date,Price\n" + rows)


def test_an_import_answers_with_counts_and_warnings(api, manager):
    for dry_run, stored in [("true", 0), ("false", 1)]:
        answer = api(manager).upload("/imports/gas-prices", file=henry(), hub="Henry", dry_run=dry_run)
        assert (answer.status_code, answer.json()["added"], answer.json()["skipped"]) == (200, 1, 1)
        assert "Row 3: There is no price for Henry on 2019-09-04, so the row was left out." in answer.json()["warnings"]
        assert GasPrice.objects.count() == stored


def test_the_file_is_all_that_an_import_needs(api, manager):
    file = SimpleUploadedFile("holidays.csv", b"DATE,NAME\n2019-12-24,Christmas Eve\n")
    assert api(manager).upload("/imports/holidays", file=file).json()["added"] == 1


def test_a_dry_run_asked_for_in_the_query_saves_nothing(api, manager):
    assert api(manager).upload("/imports/gas-prices?dry_run=true&hub=Henry", file=henry()).json()["added"] == 1
    assert not GasPrice.objects.exists()


def test_a_refused_import_names_row_column_and_cause(api, manager, reviewer):
    answer = api(manager).upload("/imports/gas-prices", file=henry(b"2019-09-03,dear\n"), hub="Henry")
    assert answer.status_code == 422
    assert answer.json()["detail"].startswith("Row 2, column Price: “dear” is not a number")
    assert api(manager).upload("/imports/gossip", file=henry()).status_code == 404
    assert api(reviewer).upload("/imports/gas-prices", file=henry(), hub="Henry").status_code == 403


def test_prices_and_resources_are_listed_with_amounts_as_strings(market, api, sc_viewer):
    prices = api(sc_viewer).get("/gas-prices", q="example-hub", until="2019-09-04", limit=1).json()
    assert (prices["count"], [(p["published"], p["price"]) for p in prices["items"]]) == (3, [("2019-09-04", "3.50")])
    resources = api(sc_viewer).get("/resources", on="2019-09-09").json()["items"]
    assert [(r["res_id"], r["mw"]) for r in resources] == [
        ("EXAMPLE_BIOMASS", ["10", "20"]),
        ("EXAMPLE_GAS", ["40", "50"]),
    ]


def test_parameters_and_holidays_are_listed_as_they_stand(full_market, api, sc_viewer):
    parameters = {p["name"]: p for p in api(sc_viewer).get("/parameters", on="2020-01-01").json()["items"]}
    due = parameters["manual_request_deadline"]
    assert (due["value"], due["default"], due["since"], due["source"]) == ("08:30", "08:00", "2020-01-01", "O.1.3")
    days = [holiday["day"] for holiday in api(sc_viewer).get("/holidays").json()["items"]]
    assert days[-6:] == ["2019-09-02", "2019-11-11", "2019-11-28", "2019-11-29", "2019-12-24", "2019-12-25"]
