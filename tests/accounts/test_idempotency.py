from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.client import encode_multipart
from django.urls import path
from django.utils import timezone
from ninja import File, Form, UploadedFile

from rlcr.accounts.idempotency import idempotent
from rlcr.accounts.models import SC, Answer, Token
from rlcr.accounts.tokens import BearerToken
from rlcr.web.problems import ProblemAPI

KEY = {"Idempotency-Key": "one"}

uploads = ProblemAPI(auth=BearerToken(), urls_namespace="uploads")
uploads.add_decorator(idempotent, mode="view")


@uploads.post("/upload")
def upload(request, scid: Form[str], file: File[UploadedFile]):
    return {"id": SC.objects.create(scid=scid, name=file.read().decode()).pk}


urlpatterns = [path("api/v1/", uploads.urls)]
for pattern in urlpatterns[0].url_patterns:
    pattern.callback.login_required = False


def test_a_repeat_gets_the_first_answer_and_does_nothing(api, admin):
    first = api(admin).post("/scs", KEY, scid="NEW", name="New")
    again = api(admin).post("/scs", KEY, name="New", scid="NEW")
    assert (again.status_code, again.json()) == (201, first.json())
    assert again["Content-Type"] == first["Content-Type"]
    assert again["Idempotent-Replayed"] == "true"
    assert api(admin).post("/scs", scid="NEW").status_code == 409


def test_a_refusal_is_an_answer_too(api, admin, reviewer):
    assert api(reviewer).post("/scs", KEY, scid="NEW").status_code == 403
    api(admin).put(f"/users/{reviewer.pk}/role", role="admin")
    assert api(reviewer).post("/scs", KEY, scid="NEW").status_code == 403


def test_the_same_key_with_another_request_is_refused(api, admin):
    api(admin).post("/scs", KEY, scid="NEW")
    for answer in (api(admin).post("/scs", KEY, scid="OTHER"), api(admin).post("/tokens", KEY, scid="NEW")):
        assert answer.status_code == 422
        assert "different request" in answer.json()["detail"]
    assert SC.objects.count() == 1


def test_each_user_has_keys_of_their_own(api, sc_user, other_sc_user):
    mine, theirs = (api(user).post("/tokens", KEY, name="Bids").json() for user in (sc_user, other_sc_user))
    assert (mine["user_id"], theirs["user_id"]) == (sc_user.pk, other_sc_user.pk)
    assert not any(mine["secret"].encode() in bytes(a.sealed_body) for a in Answer.objects.all())


@pytest.mark.urls(__name__)
def test_an_upload_is_known_by_its_fields_and_bytes_whatever_its_boundary(api, admin):
    def send(boundary, content):
        body = encode_multipart(boundary, {"scid": "NEW", "file": SimpleUploadedFile("a.txt", content)})
        kind = f"multipart/form-data; boundary={boundary}"
        return api(admin).client.generic("POST", "/api/v1/upload", body, kind, headers=KEY)

    assert send("aaa", b"quote").json() == send("bbb", b"quote").json() == {"id": SC.objects.get().pk}
    assert SC.objects.get().name == "quote"
    assert send("aaa", b"quotE").status_code == 422


@pytest.mark.django_db(transaction=True)
def test_repeats_that_arrive_at_once_act_once(api, sc_user):
    callers, together = [api(sc_user) for _ in range(6)], Barrier(6)

    def call(caller):
        together.wait()
        try:
            answer = caller.post("/tokens", KEY, name="Bids")
            return answer.status_code, answer.json()["secret"]
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as threads:
        [(status, _)] = set(threads.map(call, callers))
    assert (status, Token.objects.filter(name="Bids").count()) == (201, 1)


def test_a_crash_after_the_write_leaves_neither_the_write_nor_the_key(api, admin, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("rlcr.accounts.idempotency._seal", lambda: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            api(admin).post("/scs", KEY, scid="NEW")
    assert not SC.objects.exists()
    assert api(admin).post("/scs", KEY, scid="NEW").status_code == 201


def test_keys_are_forgotten_after_seven_days(api, admin):
    api(admin).post("/scs", KEY, scid="NEW")
    with time_machine.travel(timezone.now() + timedelta(days=6, hours=23)):
        assert api(admin).post("/scs", KEY, scid="NEW").status_code == 201
    with time_machine.travel(timezone.now() + timedelta(days=7, minutes=1)):
        api(admin).post("/scs", {"Idempotency-Key": "two"}, scid="OTHER")
    assert [answer.key for answer in Answer.objects.all()] == ["two"]


def test_a_key_that_is_too_long_is_refused(api, admin):
    assert api(admin).post("/scs", {"Idempotency-Key": "k" * 256}, scid="NEW").status_code == 422
