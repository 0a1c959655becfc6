import pytest
from django.core.files.base import ContentFile

from rlcr.cases.sweep import run_sweep
from rlcr.changes import hooks
from rlcr.changes.automated.locker import add_to_locker
from rlcr.changes.models import Attempt, AutomatedRequest
from rlcr.market.imports import import_text
from rlcr.rules.refusals import Refusal
from tests.fixtures.manual import quote_file
from tests.fixtures.queries import queries_for

NEW = "/automated-requests/new/"
TYPED = {"resource": "EXAMPLE_GAS", "trade_date": "2019-09-09", "market": "RTM", "component": "minimum_load"}
VALUE = "EXAMPLE_GAS-minimum_load-0"


def test_the_result_keeps_the_worksheets_of_both_screenings(automated, web, sc_viewer, clock):
    request = automated("5000", market="DAM", trade_date="2019-09-10")
    clock.set("2019-09-09 09:00")
    run_sweep()
    page = web(sc_viewer).get(request.get_absolute_url())
    assert [str(shown["levels"][0][1].value) for shown in page.context["screenings"]] == ["4837.19", "5152.19"]
    assert all(words in page.text for words in ("162.81", "until Wed 23 Oct 2019", "Earlier result"))
    clock.set("2019-10-24 00:00")
    assert "ended on Wed 23 Oct 2019" in web(sc_viewer).get(request.get_absolute_url()).text


def test_the_result_names_what_replaced_it_and_takes_panels(automated, web, sc_user, add_panels):
    add_panels(hooks, "automated_panels")
    first, later = automated(), automated(first_hour=20)
    text = web(sc_user).get(first.get_absolute_url()).text
    assert f"{later}</a> replaces it for HE20–24" in text
    assert f"More on {first}" in text


def test_requests_and_cases_link_to_each_other_but_not_to_a_draft(automated, draft_manual, web, sc_user, reviewer):
    request, draft = automated(), draft_manual()
    assert request.get_absolute_url() in web(sc_user).get(draft.get_absolute_url()).text
    assert draft.ref in web(sc_user).get(request.get_absolute_url()).text
    assert draft.ref not in web(reviewer).get(request.get_absolute_url()).text


def test_another_sc_sees_nothing(automated, web, other_sc_user):
    request, client = automated(), web(other_sc_user)
    assert client.get(request.get_absolute_url()).status_code == 404
    for path in ("/automated-requests/", "/automated-requests/attempts/", "/calculator/", NEW):
        assert "EXAMPLE_GAS" not in client.get(path).text
    assert "4,627.19" not in client.post(NEW, TYPED).text


def test_staff_filter_every_attempt(automated, web, monitor):
    automated()
    with pytest.raises(Refusal):
        automated("NaN", resource="<b>mine</b>")
    page = web(monitor).get("/automated-requests/attempts/", {"outcome": "refused", "sc": "abc"})
    assert len(page.context["page"]) == 1
    assert "You have no resource &lt;B&gt;MINE" in page.text


def test_a_refused_form_keeps_what_was_typed_and_its_files(market, web, sc_user):
    client = web(sc_user)
    refused = client.post(NEW, TYPED | {VALUE: "5,000", "first_hour": 8, "send": "", "upload_files": quote_file()})
    assert refused.status_code == 422
    assert all(words in refused.text for words in ("Start at HE10", 'value="5,000"', "quote.txt"))
    uploads = refused.context["uploads"]
    client.post(NEW, TYPED | {VALUE: "5,000", "send": "", "upload_token": uploads.token, "upload": uploads.files[0].pk})
    assert [attempt.outcome for attempt in Attempt.objects.all()] == ["accepted", "refused"]
    assert AutomatedRequest.objects.get().evidence.get().name == "quote.txt"


def test_a_multi_stage_resource_may_leave_configurations_out(market, web, sc_user):
    header = "RES_ID,CONFIGURATION,SCID,EFFECTIVE_DATE,FUEL_TYPE,MW_1,MW_2,AVG_COST_1,AVG_COST_2"
    rows = "TWIN,LOW,ABC,2015-01-01,OIL,10,20,50,50\nTWIN,HIGH,ABC,2015-01-01,OIL,30,40,50,50"
    import_text("resources", f"{header}\n{rows}")
    typed = TYPED | {"resource": "TWIN", "TWIN-minimum_load-1": "2000", "send": ""}
    assert "HIGH: Minimum load" in web(sc_user).post(NEW, typed, follow=True).text
    assert AutomatedRequest.objects.get().configuration == "HIGH"


def test_a_date_before_the_resource_was_ones_own_stays_on_the_form(market, web, sc_user):
    page = web(sc_user).post(NEW, TYPED | {"trade_date": "2001-01-01", "send": ""})
    assert (page.status_code, page.context["form"]["resource"].value()) == (422, "EXAMPLE_GAS")


def test_evidence_can_follow_a_request(automated, web, sc_user, sc_viewer, reviewer):
    request, client = automated(), web(sc_user)
    url = request.get_absolute_url()
    client.post("/locker/", {"upload_files": quote_file("early.txt", b"3.40")})
    (early,) = client.get("/locker/").context["page"]
    client.post(url, {"upload_files": quote_file(), "evidence": early.pk})
    assert sorted(file.name for file in request.evidence.all()) == ["early.txt", "quote.txt"]
    assert "Choose a file first" in client.post(url).text
    for user in (sc_viewer, reviewer):
        assert [web(user).post(at, {"upload_files": quote_file()}).status_code for at in (url, "/locker/")] == [403] * 2


@pytest.mark.parametrize(
    "path",
    ["/automated-requests/", "/automated-requests/attempts/", "/locker/", "/api/v1/automated-requests",
     "/api/v1/automated-requests/attempts", "/api/v1/locker"],
)  # fmt: skip
def test_a_lists_queries_do_not_grow_with_its_rows(automated, web, api, sc_user, abc, path):
    client = api(sc_user).client if "api" in path else web(sc_user)

    def queries_with_more(rows):
        for _ in range(rows):
            automated("9000", evidence=[add_to_locker(ContentFile(b"5.00", "quote.txt"), abc, by=sc_user)])
        client.get(path)
        return queries_for(client, path)

    assert queries_with_more(1) == queries_with_more(3)
