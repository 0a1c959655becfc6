from datetime import timedelta

import pytest
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from rlcr.cases.models import Heartbeat, Notice
from rlcr.cases.notices.mail import send_due
from rlcr.cases.sweep import run_sweep

TOKEN = "a token for Prometheus"
BANNER = "Deadlines are not being checked"
PAGE = "/account/password/change/"


@pytest.fixture
def silent(db, settings):
    settings.SWEEP_SECONDS = 60
    Heartbeat.objects.create(id=1, at=timezone.now() - timedelta(seconds=181))


def test_a_silent_scheduler_fails_its_own_probe_but_not_the_pages(silent, client):
    assert (client.get("/healthz").status_code, client.get("/healthz").json()["status"]) == (200, "degraded")
    assert client.get("/healthz/scheduler").status_code == 503
    run_sweep()
    assert client.get("/healthz").json()["status"] == "ok"
    assert client.get("/healthz/scheduler").status_code == 200


def test_only_staff_see_the_banner_and_only_while_sweeps_have_stopped(silent, web, monitor, sc_user):
    assert BANNER in web(monitor).get(PAGE).text
    assert BANNER not in web(sc_user).get(PAGE).text
    run_sweep()
    assert BANNER not in web(monitor).get(PAGE).text


@pytest.mark.parametrize(("token", "sent"), [("", "Bearer "), (TOKEN, ""), (TOKEN, "Bearer another")])
def test_metrics_are_not_public(token, sent, client, settings):
    settings.METRICS_TOKEN = token
    assert client.get("/metrics", headers={"Authorization": sent}).status_code == 401


def test_metrics_show_what_a_silent_scheduler_leaves_undone(silent, manual_request, clock, client, settings):
    def scrape():
        text = client.get("/metrics", headers={"Authorization": f"Bearer {TOKEN}"}).text
        return {family.name: family.samples[0].value for family in text_string_to_metric_families(text)}

    settings.METRICS_TOKEN = TOKEN
    clock.set("2019-09-11 07:30")
    gauges = scrape()
    assert gauges["rlcr_last_sweep_age_seconds"] >= 181
    assert (gauges["rlcr_overdue_cases"], gauges["rlcr_unswept_deadlines"]) == (1, 1)
    assert gauges["rlcr_unsent_notices"] == Notice.objects.count() > 0

    run_sweep()
    send_due()
    gauges = scrape()
    assert gauges.pop("rlcr_last_sweep_age_seconds") < 181
    assert set(gauges.values()) == {0}


def test_pages_and_answers_are_not_stored_but_static_files_are(web, api, sc_user):
    assert "no-store" in web(sc_user).get("/cases/MR-000001/")["Cache-Control"]
    assert "no-store" in api(sc_user).get("/notices")["Cache-Control"]
    assert "max-age" in web(sc_user).get("/static/web/site.css")["Cache-Control"]
