from rlcr.cases.models import Case, Notice


def test_setting_the_clock_runs_all_that_fell_due(manual_request, api, admin, mailoutbox):
    moved = api(admin).put("/simulation/clock", now="2019-09-10T12:00:00Z")
    assert moved.json() == {"now": "2019-09-10T05:00:00-07:00"}
    assert Case.objects.get().state == "lapsed"
    assert len(mailoutbox) == Notice.objects.count() > 0


def test_the_clock_goes_back_only_until_a_case_exists(draft_manual, api, admin):
    assert api(admin).put("/simulation/clock", now="2019-09-09T07:00:00-07:00").status_code == 200
    draft_manual()
    assert api(admin).put("/simulation/clock", now="2019-09-09T07:00:00-07:00").status_code == 200
    assert api(admin).put("/simulation/clock", now="2019-09-09T06:59:59-07:00").status_code == 422


def test_only_an_admin_sets_it(clock, api, manager):
    assert api(manager).put("/simulation/clock", now="2020-01-01T00:00:00Z").status_code == 403


def test_a_real_site_has_no_clock_to_set(api, web, admin):
    assert api(admin).put("/simulation/clock", now="2020-01-01T00:00:00Z").status_code == 404
    assert web(admin).get("/simulation/clock/").status_code == 404


def test_the_page_jumps_to_the_next_reminder(manual_request, web, admin):
    client = web(admin)
    _, moment = client.get("/simulation/clock/").context["jumps"][0]
    client.post("/simulation/clock/", {"now": moment.isoformat()})
    assert Notice.objects.filter(user=admin, kind="reminder").count() == 1


def test_a_real_site_asks_for_a_token_and_then_reads_no_body(api, admin, client):
    assert client.get("/api/v1/simulation/clock").status_code == 401
    assert api(admin).get("/simulation/clock").status_code == 404
    assert api(admin).put("/simulation/clock", now="soon").status_code == 404
