import io
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction

from rlcr.cases.actions.common import add_note
from rlcr.cases.evidence.actions import put_in_locker, store
from rlcr.cases.models import Entry
from rlcr.cases.record.verify import findings
from rlcr.desk.models import FeedItem, FileText
from rlcr.rules.refusals import Refusal
from tests.fixtures.manual import quote_file


@pytest.fixture
def case(manual_request, add_file, reviewer):
    """Entries: 1 open, 2 add_evidence, 3 submit, 4 add_evidence, 5 comment."""
    add_file(manual_request, "invoice.txt", b"Invoice", price=Decimal("5.100"), volume=Decimal(2000))
    add_note(manual_request, by=reviewer, text="Č – 報告", internal=True)
    return manual_request


def run(*statements):
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def tamper(statement):
    """As the database's owner could. The test's rollback puts the guards back."""
    for pointing_at_the_record in (FeedItem, FileText):
        pointing_at_the_record.objects.all().delete()
    if connection.vendor == "postgresql":
        run("SET CONSTRAINTS ALL IMMEDIATE", "ALTER TABLE cases_entry DISABLE TRIGGER USER", statement)
    else:
        run("DROP TRIGGER entry_no_update", "DROP TRIGGER entry_no_delete", statement)


@pytest.mark.parametrize("statement", ["UPDATE cases_entry SET text = 'x'", "DELETE FROM cases_entry"])
def test_the_database_refuses_to_change_the_timeline(statement, case):
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        run(statement)
    assert Entry.objects.count() == 5


def test_an_untouched_record_verifies(case, draft_manual):
    draft_manual(trade_date=date(2019, 9, 10))
    call_command("verify", stdout=(out := io.StringIO()))
    assert out.getvalue() == "The record verifies. Cases: 2. Timeline entries: 6. Files: 3.\n"


INVOICE = "WHERE name = 'invoice.txt'"


@pytest.mark.parametrize(
    ("statement", "finding"),
    [
        ("UPDATE cases_entry SET text = 'x' WHERE position = 3", "timeline entry 3 (submit) has changed"),
        ("UPDATE cases_entry SET internal = false WHERE position = 5", "entry 5 (comment) has changed"),
        ("UPDATE cases_entry SET data = '{}' WHERE position = 2", "entry 2 (add_evidence) has changed"),
        ("DELETE FROM cases_entry WHERE position = 1", "timeline entry 1 is missing"),
        ("DELETE FROM cases_entry WHERE position = 5", "cut off: entry 5 is missing"),
        ("DELETE FROM cases_entry", "cut off: entries 1 to 5 are missing"),
        ("UPDATE cases_case SET entry_count = 4", "entry 5 is not the site's"),
        ("UPDATE cases_case SET last_hash = ''", "entry 5 does not have the hash that the case kept"),
        ("UPDATE cases_case SET state = 'verified'", "is verified, but its timeline leaves it submitted"),
        (f"UPDATE cases_evidence SET price = 6, kind = 'quote' {INVOICE}", "entry 4 in: kind, price"),
        (f"UPDATE cases_evidence SET volume = NULL, internal = true {INVOICE}", "in: internal, volume"),
        (f"UPDATE cases_evidence SET sha256 = '0' {INVOICE}", "(invoice.txt) differs from timeline entry 4"),
        (f"DELETE FROM cases_evidence {INVOICE}", "(invoice.txt), of timeline entry 4, is missing"),
        ("DELETE FROM cases_entry WHERE position = 4", "(invoice.txt) is on the case, but not in its"),
    ],
)
def test_a_change_to_the_database_is_named(statement, finding, case):
    tamper(statement)
    assert [found for found in findings() if found.startswith(case.ref) and finding in found]


def test_a_changed_or_missing_file_is_named_on_cases_and_in_lockers(case, sc_user, abc):
    with default_storage.open(case.evidence.get(name="invoice.txt").file.name, "wb") as stored:
        stored.write(b"invoice")
    default_storage.delete(put_in_locker(store(quote_file("kept.txt"), by=sc_user), abc, by=sc_user).file.name)
    with pytest.raises(Refusal, match="Differences: 2"):
        call_command("verify", stdout=(out := io.StringIO()))
    missing, changed = sorted(out.getvalue().splitlines())
    assert all(words in missing for words in ("ABC's locker", "(kept.txt)", "is missing"))
    assert all(words in changed for words in (case.ref, "(invoice.txt)", "has changed"))
