"""What one side keeps to itself changes nothing that an outsider can read, not even a count."""

import difflib
import io
import re
import zipfile
from datetime import date
from decimal import Decimal

import pytest
from django.test import TestCase
from pypdf import PdfReader

from audits.actions import refer
from audits.models import Audit
from recovery.claims.actions import approve, submit
from recovery.claims.drafts import draft_claim
from rlcr.accounts.models import SC
from rlcr.cases.actions.common import add_note
from rlcr.cases.evidence.actions import add_evidence
from rlcr.cases.models import Notice
from rlcr.cases.notices.messages import message_for
from rlcr.cases.queries import find_case
from rlcr.cases.sweep import run_sweep
from rlcr.changes.automated.actions import request_automated
from rlcr.changes.automated.locker import add_to_locker
from rlcr.changes.manual import actions as manual
from rlcr.market.imports import import_text
from tests.everywhere.routes import ROWS
from tests.everywhere.world import draft_manual
from tests.fixtures.evidence import a_pdf
from tests.fixtures.manual import quote_file
from tests.fixtures.recovery import bought

pytestmark = pytest.mark.django_db

TODAY = date(2019, 9, 9)
OF_ABC = {"draft": "aardwolf", "locker file": "bandicoot"}
OF_THE_ISO = {"internal note": "capybara", "internal file": "dugong", "FERC referral": "echidna"}
OF_XYZ = {"file": "fennec", "price": "7.7319"}
# Tokens, and the real time, which the clocks of a simulation do not stop.
NOISE = re.compile(r"[\w-]{32,}={0,2}|2\d[2-9]\d-\d\d-\d\dT[\d:.+Z-]+|\d{8}T\d{6}Z|\w+ 2\d[2-9]\d,? [\d:]+")


def _file(word):
    return quote_file(f"{word}.pdf", a_pdf(f"The word is {word}."))


def _keep_to_abc(world):
    trader = world.submitter
    draft = draft_manual(trader, explanation=OF_ABC["draft"])
    dropped = manual.withdraw(draft_manual(trader, explanation=OF_ABC["draft"]), trader)
    add_note(draft, by=trader, text=OF_ABC["draft"])
    kept = add_to_locker(_file(OF_ABC["locker file"]), SC.objects.get(scid="ABC"), by=trader, kind="quote")
    kept.automated_requests.add(world.names["automated"])
    return {"draft": draft.ref, "manual": dropped.ref, "locker_file": kept.pk}


def _keep_to_the_iso(world):
    for name in ("manual", "failed"):
        case = find_case(world.names[name], world.reviewer)
        add_note(case, by=world.reviewer, text=OF_THE_ISO["internal note"], internal=True)
    case = find_case(world.names["manual"], world.reviewer)
    file = add_evidence(case, _file(OF_THE_ISO["internal file"]), by=world.reviewer, kind="other", internal=True)
    refer(Audit.objects.get(ref=world.names["failed"]), world.manager, reason=OF_THE_ISO["FERC referral"])
    return {"internal_file": file.pk}


def _keep_to_xyz(world):
    trader, price = world.other, Decimal(OF_XYZ["price"])
    subject = {"resource": "EXAMPLE_RMR", "trade_date": TODAY, "market": "RTM"}
    automated = request_automated(by=trader, component="minimum_load", values=["9000"], **subject)[0]
    claim = draft_claim(by=trader, components=["minimum_load"], purchases=bought(price), explanation="Cold", **subject)
    file = add_evidence(claim, _file(OF_XYZ["file"]), by=trader, kind="invoice")
    approve(submit(claim, trader), world.reviewer)
    # At ABC's own hub, where it is one of too few to move a threshold.
    request = manual.submit(draft_manual(trader, price=price, **subject), trader)
    manual.verify(request, world.reviewer)
    return {"manual": request.ref, "eligible": claim.ref, "file": file.pk, "automated": automated.pk}


def _done(plant, world):
    with TestCase.captureOnCommitCallbacks(execute=True):
        planted = plant(world)
        run_sweep()
    return planted


def _text(content):
    """Zips, workbooks and PDFs are opened."""
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return "\n".join(f"{name}\n{_text(archive.read(name))}" for name in archive.namelist())
    if content.startswith(b"%PDF"):
        return "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    return content.decode(errors="replace")


def _addresses(world, person, **other_things):
    names = world.names | {"key": world.keys[person]} | other_things
    return {row.url(names) for row in ROWS if row.method == "GET"}


def _read(world, person, addresses):
    answers = {url: world.visitors[person].send("GET", url) for url in sorted(addresses)}
    assert max(answer.status_code for answer in answers.values()) < 500
    return {url: f"{each.get('Content-Disposition')}\n{_text(each.body)}" for url, each in answers.items()}


def _searches(words):
    places = ["/search/", "/cases/", "/cases.csv", "/api/v1/cases"]
    return {f"{place}?show=all&q={word}" for place in places for word in words}


def _mail(user):
    messages = filter(None, map(message_for, Notice.objects.filter(user=user).order_by("pk")))
    return {"mail": "\n".join(f"{m.subject}\n{m.body}\n{m.alternatives}" for m in messages)}


def _everything(world, person, secrets):
    pages = _read(world, person, _addresses(world, person) | _searches(secrets.values()))
    return pages | _mail(world.users[person])


def _found(secrets, pages):
    """A search repeats what was asked for, so for searches only the comparison counts."""
    return {name for name, word in secrets.items() for url in pages if word in pages[url] and word not in url}


def _differences(before, after):
    def lines(text):
        return NOISE.sub("", text).splitlines()

    return [
        f"{url}: {line[:200]}"
        for url in before
        for line in difflib.unified_diff(lines(before[url]), lines(after[url]), n=0)
    ]


@pytest.mark.parametrize(
    ("outsider", "keepers"),
    [
        pytest.param("admin", [("submitter", _keep_to_abc, OF_ABC)], marks=pytest.mark.services),
        ("submitter", [("monitor", _keep_to_the_iso, OF_THE_ISO), ("other", _keep_to_xyz, OF_XYZ)]),
    ],
)
def test_an_outsider_reads_the_same_with_the_secrets_as_without(world, outsider, keepers):
    secrets = {name: word for _, _, words in keepers for name, word in words.items()}
    before = _everything(world, outsider, secrets)
    planted = [_done(plant, world) for _, plant, _ in keepers]
    after = _everything(world, outsider, secrets)
    assert not (differences := _differences(before, after)), "\n".join(differences[:40])
    assert not _found(secrets, after)

    for (insider, _, words), things in zip(keepers, planted, strict=True):
        theirs = _addresses(world, insider, **things) - _addresses(world, insider)
        assert not _found(words, _read(world, outsider, theirs))
        # The proof that this can fail: read in the same way, an insider's exports and searches do tell.
        exports = {url for url in _addresses(world, insider, **things) if re.search("export\\b[/?]|/file$", url)}
        assert _found(words, _read(world, insider, exports)) == set(words)
        for word in filter(str.isalpha, words.values()):
            (results,) = _read(world, insider, [f"/search/?q={word}"]).values()
            assert f"<mark>{word}" in results or f"{word}.pdf" in results


def test_a_resource_that_changes_sc_takes_none_of_the_first_ones_prices_along(world):
    things = _done(_keep_to_xyz, world) | {"resource": "EXAMPLE_RMR"}
    theirs = _addresses(world, "other", **things) - _addresses(world, "other")
    assert "price" in _found(OF_XYZ, _read(world, "other", {url for url in theirs if "/levels" in url}))
    import_text(
        "resources",
        """RES_ID,SCID,EFFECTIVE_DATE,FUEL_TYPE,FUEL_REGION,MW_1,MW_2,HEAT_RATE_1,HEAT_RATE_2
        EXAMPLE_RMR,ABC,2019-09-09,GAS,FREXAMPLE,40,50,14000,13000""",
    )
    lists = {url for url in _addresses(world, "submitter") if re.search("levels|recover|^/$|requests", url)}
    pages = _read(world, "submitter", theirs | lists) | _mail(world.submitter)
    assert "EXAMPLE_RMR" in pages["/levels/all.csv"]
    assert not _found(OF_XYZ, pages)
