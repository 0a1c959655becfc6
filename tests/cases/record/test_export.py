import hashlib
import io
import json
import shutil
import subprocess
import zipfile

import pytest
from django.core.files.storage import default_storage
from pypdf import PdfReader

from rlcr.accounts.models import Activity
from rlcr.cases.actions.common import add_note, assign
from rlcr.changes.manual.actions import verify


@pytest.fixture
def export(api):
    def unzipped(case, user, **query):
        answer = api(user).get(f"/cases/{case.ref}/export", **query)
        assert answer["Content-Type"] == "application/zip"
        return zipfile.ZipFile(io.BytesIO(answer.getvalue()))

    return unzipped


def words_of(archive):
    pages = PdfReader(io.BytesIO(archive.read(archive.namelist()[0]))).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


@pytest.mark.skipif(not shutil.which("sha256sum"), reason="needs sha256sum")
def test_the_manifest_checks_whatever_the_names(manual_request, add_file, export, sc_user, tmp_path):
    kept = ["quote.txt", "Č – 報告.pdf", "a.b." + "x" * 192 + ".pdf", "-n 1", "manifest.sha256"]
    for name in [*kept, 'a:b*"c"\nd.txt', "CON.txt", "報" * 200 + ".pdf"]:
        add_file(manual_request, name, name.encode())
    export(manual_request, sc_user).extractall(tmp_path)
    names = [path.name for path in sorted(tmp_path.glob("evidence/*/*"))]
    assert names == ["quote.txt", *kept, "a_b__c__d.txt", "_CON.txt", "報" * 83 + ".pdf"]

    def check():
        return subprocess.run(["sha256sum", "-c", "manifest.sha256"], cwd=tmp_path, capture_output=True)

    assert (check().returncode, check().stdout.count(b": OK")) == (0, 11)
    (tmp_path / "evidence/02/quote.txt").write_text("Changed")
    assert check().returncode == 1


def test_the_pdf_tells_the_whole_case(manual_request, add_file, export, sc_user, reviewer):
    add_file(manual_request, "Č – 報告.pdf", b"%PDF")
    add_note(manual_request, by=sc_user, text="<b>Firm</b> & final")
    verify(manual_request, reviewer)
    words = words_of(export(manual_request, sc_user))
    for told in (
        f"Manual request {manual_request.ref}",
        "State Verified",
        "Received by the ISO Mon 9 Sep 2019, 07:30:00 PT",
        "Price asked $5.00/MMBtu",
        "A pipeline is out.",
        "Worksheets",
        "Deadlines",
        "Č – 報告.pdf",
        hashlib.sha256(b"%PDF").hexdigest(),
        "<b>Firm</b> & final",
        "reviewer@iso.example verified",
        "SIMULATION",
    ):
        assert told in words


def test_nothing_internal_alters_a_byte_of_the_scs_copy(manual_request, add_file, export, sc_user, reviewer):
    def contents(user, **query):
        archive = export(manual_request, user, **query)
        return {name: archive.read(name) for name in archive.namelist()}

    before = contents(sc_user, internal="true"), contents(reviewer, internal="false")
    add_note(manual_request, by=reviewer, text="Zebra", internal=True)
    add_file(manual_request, "zebra.txt", b"Zebra", by=reviewer, internal=True)
    assign(manual_request, by=reviewer, to=reviewer)
    assert (contents(sc_user, internal="true"), contents(reviewer, internal="false")) == before

    add_file(manual_request, "later.txt", b"Later")
    theirs = contents(sc_user)
    assert "evidence/02/later.txt" in theirs
    for counter in (b'"id"', b'"position"', b'"hash"', b'"url"'):
        assert counter not in theirs["case.json"]
    ours = export(manual_request, reviewer)
    assert "ISO only: zebra.txt" in words_of(ours)
    assert ours.read("evidence/02/zebra.txt") == b"Zebra"


def test_the_isos_copy_lets_anyone_recompute_the_chain(manual_request, export, reviewer):
    add_note(manual_request, by=reviewer, text="Č – 報告", internal=True)
    archive, last = export(manual_request, reviewer), ""
    found = json.loads(archive.read("case.json"))
    covered = ["position", "at", "recorded_at", "actor_id", "actor_name", "action", "text", "data", "internal"]
    for entry in found["chain"]:  # The recipe in docs/evidence.md.
        content = json.dumps([last, found["case"]["ref"], *(entry[name] for name in covered)], sort_keys=True)
        last = hashlib.sha256(content.encode()).hexdigest()
        assert entry["hash"] == last
    assert (found["version"], last) == (1, manual_request.last_hash)
    assert last in words_of(archive)


def test_a_damaged_file_is_left_out_and_the_copy_says_so(manual_request, export, sc_user):
    with default_storage.open(manual_request.evidence.get().file.name, "wb") as stored:
        stored.write(b"Changed")
    archive = export(manual_request, sc_user)
    assert archive.namelist() == [f"{manual_request.ref}.pdf", "case.json", "manifest.sha256"]
    assert "Not in this copy. The stored file has changed." in words_of(archive)


def test_exports_are_for_those_who_see_the_case_and_staffs_are_logged(
    manual_request, web, sc_viewer, other_sc_user, monitor
):
    path = f"/cases/{manual_request.ref}/export/"
    assert [web(user).get(path).status_code for user in (sc_viewer, other_sc_user, monitor)] == [200, 404, 200]
    logged = Activity.objects.get(action="exported case")
    assert (logged.user, logged.subject) == (monitor, manual_request.ref)
