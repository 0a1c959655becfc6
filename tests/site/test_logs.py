import json
import logging

import pytest
from django.urls import path

from rlcr.site.logs import JsonFormatter
from rlcr.site.urls import urlpatterns as site_patterns

PRICE = "23.86"


def failing(request, key):
    raise ValueError(f"The price was {PRICE}.")


urlpatterns = [path("fails/<key>/", failing), *site_patterns]


@pytest.fixture
def lines(caplog):
    caplog.set_level(logging.INFO)
    return lambda: [JsonFormatter().format(record) for record in caplog.records]


@pytest.fixture
def failing_page(settings):
    settings.ROOT_URLCONF = (*urlpatterns,)


def test_a_failed_page_is_logged_by_route_and_place_without_what_it_held(failing_page, lines, web, sc_user):
    client = web(sc_user)
    client.raise_request_exception = False
    client.get("/fails/reset-key/?q=Citygate")

    failure, request = map(json.loads, lines())
    assert failure["errors"][0]["type"] == "builtins.ValueError"
    assert failure["errors"][0]["stack"][-1].endswith(" failing")
    assert (request["route"], request["status"], request["user"]) == ("/fails/<key>/", 500, sc_user.pk)
    said = json.dumps([failure | {"at": ""}, request | {"at": ""}])
    assert [word for word in ("reset-key", "Citygate", PRICE) if word in said] == []


def test_an_api_call_is_logged_with_its_user_and_case(lines, api, sc_user):
    api(sc_user).get("/cases/MR-000001")
    request = json.loads(lines()[-1])
    assert (request["user"], request["case"], request["status"]) == (sc_user.pk, "MR-000001", 404)


def test_a_url_loses_its_password_and_query(lines):
    logging.getLogger("kombu").error("Cannot reach %s", "redis://:hunter2@cache.example/0?password=hunter2")
    assert json.loads(lines()[0])["message"] == "Cannot reach redis://cache.example/0"
