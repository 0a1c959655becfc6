"""Adding, correcting, removing and offering evidence, and who may see it."""

import uuid
from decimal import Decimal

import pytest
from django.core.files.storage import default_storage

from rlcr.accounts.models import Activity
from rlcr.cases.evidence.actions import put_in_locker, store
from rlcr.cases.models import Evidence
from rlcr.cases.sweep import run_sweep
from rlcr.changes.manual.actions import submit
from tests.fixtures.clock import pt
from tests.fixtures.evidence import a_picture, an_eml
from tests.fixtures.manual import quote_file
from tests.fixtures.queries import queries_for


@pytest.fixture
def in_locker(clock, sc_user, abc):
    return put_in_locker(store(quote_file("kept.txt", b"Kept"), by=sc_user), abc, by=sc_user)


@pytest.mark.parametrize("kind", ["flow_order", "flow-order", "Flow order"])
def test_a_kind_may_be_spelt_in_any_way(kind, api, sc_user, manual_request):
    path = f"/cases/{manual_request.ref}/evidence"
    answer = api(sc_user).upload(path, file=quote_file(), kind=kind, price="5.25", volume="")
    assert answer.status_code == 201
    assert [answer.json()[name] for name in ("kind", "price", "volume")] == ["flow_order", "5.25", None]


def test_nonsense_is_refused_by_its_field(api, sc_user, manual_request):
    nonsense = {"kind": ["gossip"], "price": ["NaN", "1e30", "five"], "volume": ["0", "-1"], "dated": ["0001-01-01"]}
    for field, values in nonsense.items():
        for value in values:
            fields = {"file": quote_file(), "kind": "quote", field: value}
            answer = api(sc_user).upload(f"/cases/{manual_request.ref}/evidence", **fields)
            assert (answer.status_code, answer.json()["errors"][0]["field"]) == (422, field)
    assert Evidence.objects.count() == 1


def test_a_draft_lets_a_file_be_corrected_and_removed(
    api, web, sc_user, draft_manual, django_capture_on_commit_callbacks
):
    evidence = draft_manual().evidence.get()
    path, field = f"/evidence/{evidence.pk}/details/", f"file-{evidence.pk}-price"
    refused = web(sc_user).post(path, {field: "five"})
    assert (refused.status_code, 'value="five"' in refused.text) == (422, True)
    web(sc_user).post(path, {field: "5.10"})
    assert Evidence.objects.get().price == Decimal("5.10")
    assert api(sc_user).put(f"/evidence/{evidence.pk}", kind="invoice", price=6).json()["kind"] == "invoice"
    with django_capture_on_commit_callbacks(execute=True):
        assert api(sc_user).send("DELETE", f"/evidence/{evidence.pk}", None).status_code == 204
    assert not Evidence.objects.exists()
    assert not default_storage.exists(evidence.file.name)


def test_submitted_evidence_stays_as_it_is(api, web, sc_user, admin, manual_request):
    path = f"/evidence/{manual_request.evidence.get().pk}"
    for user in (sc_user, admin):
        assert api(user).send("DELETE", path, None).status_code == 409
        assert api(user).put(path, kind="other").status_code == 409
        assert web(user).post(f"{path}/removal/").status_code == 409
    assert Evidence.objects.get().kind == "quote"


def test_a_locker_file_is_offered_once_and_keeps_its_time(api, web, sc_user, reviewer, in_locker, clock, file_manual):
    clock.set("2019-09-09 07:45")
    case = file_manual()
    assert "kept.txt" in web(sc_user).get(case.get_absolute_url()).text
    assert "kept.txt" not in web(reviewer).get(case.get_absolute_url()).text
    assert api(reviewer).post(f"/cases/{case.ref}/evidence/offers", id=in_locker.pk).status_code == 404
    web(sc_user).post(f"/cases/{case.ref}/evidence/offers/", {"evidence": in_locker.pk})
    again = api(sc_user).post(f"/cases/{case.ref}/evidence/offers", id=in_locker.pk).json()
    offered = case.evidence.get(name="kept.txt")
    assert (again["id"], offered.uploaded_at) == (offered.pk, pt("2019-09-09 07:30"))
    assert web(reviewer).get(offered.get_absolute_url()).getvalue() == b"Kept"
    assert web(reviewer).get(in_locker.get_absolute_url()).status_code == 404


def test_removing_an_offered_file_leaves_it_in_the_locker(
    api, web, sc_user, in_locker, draft_manual, django_capture_on_commit_callbacks
):
    offered = api(sc_user).post(f"/cases/{draft_manual().ref}/evidence/offers", id=in_locker.pk).json()
    with django_capture_on_commit_callbacks(execute=True):
        assert web(sc_user).post(f"/evidence/{offered['id']}/removal/").status_code == 302
    assert web(sc_user).get(in_locker.get_absolute_url()).getvalue() == b"Kept"


def test_only_staff_add_and_see_an_internal_file(web, sc_user, reviewer, monitor, manual_request):
    path = f"/cases/{manual_request.ref}/evidence/"
    form = {"upload_for": "panel", "upload_token": uuid.uuid4(), "internal": ""}
    for user, status in [(sc_user, 403), (monitor, 403), (reviewer, 302), (reviewer, 302)]:
        assert web(user).post(path, form | {"upload_files": quote_file("secret.txt")}).status_code == status
    assert Evidence.objects.get(name="secret.txt").internal
    assert "secret.txt" in web(monitor).get(manual_request.get_absolute_url()).text
    assert "secret.txt" not in web(sc_user).get(manual_request.get_absolute_url()).text


def test_a_file_that_is_not_yours_is_not_found(web, add_file, draft_manual, sc_user, other_sc_user, reviewer):
    case = draft_manual()

    def statuses(user, evidence):
        client, path = web(user), f"/evidence/{evidence.pk}/"
        reads = [client.get(path + end) for end in ("", "preview/", "pages/0/", "pages/1/")]
        return {answer.status_code for answer in [*reads, *(client.post(path + e) for e in ("details/", "removal/"))]}

    drafted = add_file(case, "a.png", a_picture())
    assert statuses(reviewer, drafted) == {404}
    submit(case, sc_user)
    assert statuses(other_sc_user, drafted) == {404}
    assert statuses(sc_user, add_file(case, "b.png", a_picture(), by=reviewer, internal=True)) == {404}


def test_what_staff_open_is_logged(web, add_file, manual_request, sc_user, monitor):
    picture, mail = (add_file(manual_request, "a.png", a_picture()), add_file(manual_request, "b.eml", an_eml()))
    for user in (sc_user, monitor):
        for path in (f"{picture.pk}/", f"{picture.pk}/pages/1/", f"{mail.pk}/preview/"):
            web(user).get(f"/evidence/{path}").getvalue()
    logged = Activity.objects.filter(action__endswith="evidence").order_by("pk")
    assert [(line.user, line.action, line.subject) for line in logged] == [
        (monitor, "downloaded evidence", "a.png"),
        (monitor, "previewed evidence", "a.png"),
        (monitor, "previewed evidence", "b.eml"),
    ]


def test_the_sweep_purges_uploads_abandoned_for_a_week(clock, sc_user, in_locker, django_capture_on_commit_callbacks):
    abandoned = store(quote_file(), by=sc_user)
    for now, kept in [("2019-09-16 07:30", [in_locker, abandoned]), ("2019-09-16 07:31", [in_locker])]:
        clock.set(now)
        with django_capture_on_commit_callbacks(execute=True):
            run_sweep()
        assert list(Evidence.objects.all()) == kept
    assert not default_storage.exists(abandoned.file.name)


def test_the_panels_queries_do_not_grow_with_its_files(web, sc_user, abc, in_locker, draft_manual, add_file):
    case, client, counts = draft_manual(), web(sc_user), []
    client.get(case.get_absolute_url())
    for _ in range(2):
        counts.append(queries_for(client, case.get_absolute_url()))
        add_file(case, "more.png", a_picture())
        put_in_locker(store(quote_file(), by=sc_user), abc, by=sc_user)
    assert counts[0] == counts[1]
