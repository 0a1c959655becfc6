import uuid

from rlcr.changes.manual.actions import verify
from rlcr.changes.models import ManualRequest
from tests.fixtures.manual import EXAMPLE
from tests.fixtures.queries import queries_for

NEW = "/manual-requests/new/"


def test_the_form_shows_the_prices_the_time_left_and_the_levels_before_submission(market, web, sc_user):
    page = web(sc_user).get(NEW, {"resource": "EXAMPLE_GAS", "price": "5"}).text
    assert all(figure in page for figure in ("$3.00", "$3.50", "30 min left", "4,883.76", "84.72"))
    assert "EXAMPLE_RMR" not in page


def test_the_preview_shows_nothing_of_another_scs_resource(market, web, other_sc_user):
    assert "4,883.76" not in web(other_sc_user).post("/manual-requests/preview/", EXAMPLE).text


def test_after_eight_the_form_offers_the_next_trade_date(market, web, sc_user, clock):
    clock.set("2019-09-09 08:00:01")
    assert 'value="2019-09-10"' in web(sc_user).get(NEW).text


def test_a_refused_form_keeps_its_text_and_makes_no_case(market, web, sc_user):
    refused = web(sc_user).post(NEW, EXAMPLE | {"price": "3.10"})
    assert refused.status_code == 422
    assert all(words in refused.text for words in ("at least $3.50", "at least one file", "A pipeline is out."))
    assert not ManualRequest.objects.exists()


def test_a_double_click_makes_one_case(market, web, sc_user):
    form, client = EXAMPLE | {"form_token": uuid.uuid4(), "draft": ""}, web(sc_user)
    assert client.post(NEW, form).url == client.post(NEW, form).url
    assert ManualRequest.objects.count() == 1


def test_the_second_reviewer_is_told_who_decided_and_keeps_their_words(manual_request, web, reviewer, manager):
    verify(manual_request, by=reviewer)
    page = web(manager).post(f"/cases/{manual_request}/actions/reject/", {"reason": "My long reasoning."}).text
    assert "reviewer@iso.example verified the request" in page
    assert "My long reasoning." in page


def test_staff_see_the_hubs_other_requests_and_an_sc_does_not(
    manual_request, file_manual, web, reviewer, sc_user, other_sc_user
):
    file_manual(other_sc_user, resource="EXAMPLE_RMR", price=77)
    assert "77.00" in web(reviewer).get(manual_request.get_absolute_url()).text
    assert "77.00" not in web(sc_user).get(manual_request.get_absolute_url()).text


def test_the_queue_takes_no_more_queries_as_it_grows(file_manual, web, reviewer):
    client, counts = web(reviewer), []
    for _ in range(2):
        file_manual()
        counts.append(queries_for(client, "/manual-requests/"))
    assert counts[0] == counts[1]
