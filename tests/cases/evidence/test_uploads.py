"""The upload widget, as the server sees it."""

import uuid
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.template.loader import render_to_string

from rlcr.cases.evidence.actions import put_in_locker
from rlcr.cases.evidence.uploads import Uploads
from rlcr.cases.models import Evidence

TOKEN = uuid.uuid4()


def quote(name="quote.txt", content=b"Offer: 5.25"):
    return SimpleUploadedFile(name, content)


@pytest.fixture
def post(rf, sc_user):
    def uploads(user=sc_user, **data):
        request = rf.post("/", {"upload_token": TOKEN, **data})
        request.user = user
        return Uploads(request, default_kind="quote")

    return uploads


def test_a_file_goes_up_first_and_the_form_brings_its_details(web, sc_user, post):
    answer = web(sc_user).post("/evidence/uploads/", {"upload_token": TOKEN, "upload_files": quote()})
    stored = Evidence.objects.get()
    assert answer.status_code == 201
    assert 'data-evidence="price"' in answer.text
    uploads = post(upload=stored.pk, **{f"upload-{stored.pk}-price": "$5.25"})
    assert uploads.is_valid()
    assert uploads.files == [stored]
    assert Evidence.objects.get().price == Decimal("5.25")


def test_a_refused_form_keeps_its_files_and_what_was_typed(post):
    (stored,) = post(upload_files=quote()).files
    more = [quote("empty.txt", b""), quote("second.txt", b"Another")]
    uploads = post(upload=stored.pk, upload_files=more, **{f"upload-{stored.pk}-price": "five"})
    assert not uploads.is_valid()
    page = render_to_string("cases/evidence/uploads.html", {"uploads": uploads})
    for kept in ("quote.txt", "second.txt", 'value="five"', "Enter a number", "empty.txt is empty"):
        assert kept in page


def test_a_double_click_doubles_nothing(post, sc_user, abc):
    clicks = [post(upload_files=quote()).files for _ in range(2)]
    for (evidence,) in clicks:
        put_in_locker(evidence, abc, by=sc_user)
    assert [(e.kind, e.sc) for e in Evidence.objects.all()] == [("quote", abc)]


def test_a_placed_file_cannot_be_altered_through_its_old_form(post, sc_user, abc):
    stored = put_in_locker(post(upload_files=quote()).files[0], abc, by=sc_user)
    assert post(upload=stored.pk, **{f"upload-{stored.pk}-price": "9"}).files[0].price is None
    assert Evidence.objects.get().price is None


def test_a_row_is_removed_without_javascript(post):
    (stored,) = post(upload_files=quote()).files
    assert post(upload=stored.pk, upload_remove=stored.pk).files == []


def test_another_persons_upload_cannot_be_claimed(post, other_sc_user):
    (stored,) = post(upload_files=quote()).files
    uploads = post(other_sc_user, upload=stored.pk)
    assert (uploads.is_valid(), uploads.files) == (False, [])
