from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from rlcr.accounts.models import Activity
from rlcr.site import environment
from tests.fixtures.sign_in import sign_in, signed_in


def status(secret):
    return Client().get("/api/v1/me", headers={"Authorization": f"Bearer {secret}"}).status_code


def test_a_token_is_shown_once_and_its_use_is_noted(web, sc_user):
    browser = web(sc_user)
    page = browser.post("/account/tokens/new/", {"name": "Bids", "days": 30})
    secret = page.context["secret"]
    assert secret in page.text
    assert "no-store" in page["Cache-Control"]
    assert secret not in browser.get("/account/").text
    assert sc_user.tokens.get().last_used_at is None
    assert status(secret) == 200
    assert sc_user.tokens.get().last_used_at is not None


def test_a_token_expires_by_real_time(api, clock, sc_user):
    secret = api(sc_user).post("/tokens", name="Bids", days=2).json()["secret"]
    clock.set("2090-01-01 00:00")
    assert status(secret) == 200
    with time_machine.travel(timezone.now() + timedelta(days=2, seconds=1)):
        assert status(secret) == 401


@pytest.mark.parametrize(("who", "after"), [("sc_user", 401), ("admin", 401), ("manager", 200), ("sc_viewer", 200)])
def test_only_its_owner_or_an_admin_sees_and_revokes_a_token(request, web, api, sc_user, who, after):
    user = request.getfixturevalue(who)
    by_page, by_api = (api(sc_user).post("/tokens", name="Bids").json() for _ in range(2))
    web(user).post(f"/account/tokens/{by_page['id']}/revoke/")
    api(user).post(f"/tokens/{by_api['id']}/revoke")
    assert status(by_page["secret"]) == status(by_api["secret"]) == after
    assert ("Bids" in api(user).get("/tokens").text) == (after == 401)
    assert Activity.objects.filter(action="revoked token", user=user).count() == (2 if after == 401 else 0)


def test_a_browser_session_is_not_a_token(web, sc_user):
    assert web(sc_user).get("/api/v1/me").status_code == 401


@pytest.mark.parametrize("redis_away", [False, True])
def test_each_token_has_so_many_calls_a_minute(api, sc_user, settings, refusing_port, redis_away):
    if redis_away:
        settings.CACHES = {"default": environment.cache(f"redis://127.0.0.1:{refusing_port}")}
    settings.API_CALLS_A_MINUTE = 3
    busy, other = api(sc_user), api(sc_user)
    with time_machine.travel(timezone.now().replace(second=45), tick=False) as time:
        assert [busy.get("/me").status_code for _ in range(3)] == [200, 200, 200]
        refused = busy.post("/tokens", {"Idempotency-Key": "one"}, name="Bids")
        assert (refused.json()["status"], refused["Retry-After"]) == (429, "15")
        assert refused["Content-Type"] == "application/problem+json"
        assert other.get("/me").status_code == 200
        time.shift(15)
        assert busy.post("/tokens", {"Idempotency-Key": "one"}, name="Bids").status_code == 201
    assert signed_in(sign_in(sc_user.email))
