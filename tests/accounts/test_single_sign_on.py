"""OpenID Connect, against a small provider on loopback."""

import hashlib
import json
import time
from base64 import urlsafe_b64encode
from threading import Thread
from urllib.parse import parse_qsl, urlencode
from wsgiref.simple_server import make_server

import jwt
import pytest
import requests
import time_machine
from cryptography.hazmat.primitives.asymmetric import ec
from django.core.exceptions import ImproperlyConfigured
from django.test import Client

from rlcr.accounts.actions import add_user, change_user, require_two_step
from rlcr.accounts.models import User
from rlcr.site.environment import single_sign_on
from tests.fixtures.sign_in import enrol, sign_in, signed_in

pytestmark = pytest.mark.django_db


class Provider:
    """Signs in whoever `claims` describes, and checks the client's secret and proof key."""

    key = ec.generate_private_key(ec.SECP256R1())

    def __call__(self, environ, start_response):
        route = environ["PATH_INFO"]
        if route == "/authorize":
            self.asked = dict(parse_qsl(environ["QUERY_STRING"]))
            back = f"{self.asked['redirect_uri']}?{urlencode({'code': 'c', 'state': self.asked['state']})}"
            start_response("302 Found", [("Location", back)])
            return []
        answer = {"sub": "1", **self.claims}
        if route == "/.well-known/openid-configuration":
            ends = {"authorization": "authorize", "token": "token", "userinfo": "userinfo"}
            answer = {f"{name}_endpoint": f"{self.url}/{end}" for name, end in ends.items()}
            answer |= {"issuer": self.url, "jwks_uri": f"{self.url}/keys"}
        elif route == "/token":
            sent = dict(parse_qsl(environ["wsgi.input"].read(int(environ["CONTENT_LENGTH"])).decode()))
            proof = urlsafe_b64encode(hashlib.sha256(sent["code_verifier"].encode()).digest()).rstrip(b"=")
            assert (sent["client_secret"], proof.decode()) == ("dummy", self.asked["code_challenge"])
            identity = {"iss": self.url, "aud": "rlcr", "exp": time.time() + 60} | answer
            answer = {"access_token": "a", "id_token": jwt.encode(identity, self.key, "ES256")}
        start_response("200 OK", [("Content-Type", "application/json")])
        return [json.dumps(answer).encode()]

    def sign_in(self, email, **claims):
        self.claims = {"email": email, "email_verified": True} | claims
        client = Client()
        there = client.post("/account/oidc/sso/?next=/account/").url
        back = requests.get(there, allow_redirects=False, timeout=5).headers["Location"]
        return client, client.get(back, follow=True)


@pytest.fixture
def configure(settings, monkeypatch):
    monkeypatch.setenv("RLCR_OIDC_CLIENT_ID", "rlcr")
    monkeypatch.setenv("RLCR_OIDC_CLIENT_SECRET", "dummy")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return lambda issuer: setattr(settings, "SOCIALACCOUNT_PROVIDERS", single_sign_on(issuer))


@pytest.fixture
def provider(configure):
    provider = Provider()
    with make_server("127.0.0.1", 0, provider) as server:
        provider.url = f"http://127.0.0.1:{server.server_port}"
        configure(provider.url)
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield provider
        server.shutdown()


def test_a_verified_address_signs_in_its_user_and_leaves_their_password(client, provider, reviewer):
    assert 'action="/account/oidc/sso/' in client.get("/account/login/").text
    assert provider.sign_in("Reviewer@ISO.example")[1].context["user"] == reviewer
    assert signed_in(sign_in(reviewer.email))


@pytest.mark.parametrize(
    ("email", "claims", "cause"),
    [
        ("reviewer@iso.example", {"email_verified": False}, "has not verified"),
        ("reviewer@iso.example", {"email_verified": "false"}, "has not verified"),
        ("reviewer@iso.example", {"email_verified": None}, "has not verified"),
        ("stranger@iso.example", {}, "has no account here"),
        ("reviewer@iso.example", {"aud": "another site"}, "did not finish"),
        ("reviewer@iso.example", {"exp": 1}, "did not finish"),
    ],
)
def test_nobody_else_gets_in_even_after_that_subject_once_did(provider, reviewer, email, claims, cause):
    provider.sign_in(reviewer.email)
    client, page = provider.sign_in(email, **claims)
    assert cause in page.text
    assert not signed_in(client)
    assert User.objects.count() == 1


def test_a_deactivated_user_stays_out(provider, reviewer):
    change_user(reviewer, by=None, active=False)
    client, page = provider.sign_in(reviewer.email)
    assert "deactivated" in page.text
    assert not signed_in(client)


def test_two_step_binds_someone_who_has_no_password(provider):
    add_user("new@iso.example", "reviewer")
    require_two_step("staff", by=None)
    client, _ = provider.sign_in("new@iso.example")
    with time_machine.travel(time.time() + 600):
        enrol(client)
    client, page = provider.sign_in("new@iso.example")
    assert "Enter your code" in page.text
    assert not signed_in(client)


def test_a_provider_that_is_away_sends_people_back_to_their_password(client, configure, refusing_port):
    configure(f"http://127.0.0.1:{refusing_port}")
    assert "or use your password" in client.post("/account/oidc/sso/", follow=True).text


def test_without_a_provider_there_is_no_such_page(client):
    assert client.post("/account/oidc/sso/").status_code == 404
    assert "Sign in with" not in client.get("/account/login/").text


def test_a_provider_needs_https_and_a_client(monkeypatch):
    monkeypatch.delenv("RLCR_OIDC_CLIENT_ID", raising=False)
    with pytest.raises(ImproperlyConfigured, match="must start with https"):
        single_sign_on("http://id.example")
    with pytest.raises(ImproperlyConfigured, match="RLCR_OIDC_CLIENT_ID"):
        single_sign_on("https://id.example")
