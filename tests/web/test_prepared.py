"""A prepared query gives what the query set would, whoever asked before."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, date, timedelta
from decimal import Decimal

import pytest
from django.db import connection

from rlcr.accounts.models import SC, Membership, Reader
from rlcr.cases.models import Case
from rlcr.changes.models import ManualRequest
from rlcr.web.prepared import prepared
from tests.fixtures.clock import pt


@prepared
def scids(among, but=""):
    return SC.objects.filter(scid__in=among).exclude(scid=but).values_list("scid", flat=True)


def test_it_is_built_once_for_a_shape_and_read_every_time(abc):
    built = []

    @prepared
    def named(scid):
        built.append(scid)
        return SC.objects.filter(scid=scid)

    assert (named("ABC"), named("NEW")) == ([abc], [])
    new = SC.objects.create(scid="NEW")
    assert (named("NEW"), len(built)) == ([new], 1)


@pytest.mark.parametrize("others", [0, 1, 39, 2000])
def test_lists_of_any_length_and_keywords(abc, others):
    among = [f"NO{n}" for n in range(others)]
    assert scids(among) == []
    assert scids({*among, "ABC"}) == scids(but="X", among=["ABC", *among]) == ["ABC"]
    assert scids([*among, "ABC"], but="ABC") == []


def test_text_stays_text(abc):
    assert scids(["' OR 1=1 --", "%s", "%"]) == []


def test_each_reader_sees_their_own(file_manual, sc_user, other_sc_user, reviewer):
    @prepared
    def seen_by(reader):
        return Case.objects.visible_to(reader).order_by("pk")

    ours, theirs = file_manual(), file_manual(other_sc_user, resource="EXAMPLE_RMR")
    readers = [sc_user.reader, other_sc_user.reader, reviewer.reader, Reader(reviewer.pk, False, [])]
    assert [seen_by(reader) for reader in readers] == [
        [ours.case_ptr],
        [theirs.case_ptr],
        [ours.case_ptr, theirs.case_ptr],
        [],
    ]
    Membership.objects.filter(user=sc_user).update(sc=theirs.sc)
    assert seen_by(type(sc_user).objects.get(pk=sc_user.pk).reader) == [theirs.case_ptr]


def test_dates_and_times_in_any_zone(clock, file_manual):
    @prepared
    def prices(day, by):
        return ManualRequest.objects.filter(trade_date=day, received_at__lte=by).values_list("price", flat=True)

    clock.set("2019-09-09 07:30")
    file_manual(price=Decimal("9.125"))
    day, at = date(2019, 9, 9), pt("2019-09-09 07:30")
    assert prices(day, at) == prices(day, at.astimezone(UTC)) == [Decimal("9.125")]
    assert prices(day, at - timedelta(seconds=1)) == prices(day + timedelta(1), at) == []


def test_what_it_cannot_pass_on_is_refused(sc_user):
    for argument in (sc_user, Decimal(1), SC.objects.all()):
        with pytest.raises(TypeError, match="A prepared query cannot take a"):
            scids(argument)


def test_a_lookup_that_rewrites_its_value_never_quietly_finds_nothing(abc):
    with suppress(TypeError):  # On SQLite alone.
        assert prepared(lambda scid: SC.objects.filter(scid__iexact=scid))("abc") == [abc]


def test_a_number_too_large_for_the_database(abc):
    up_to = prepared(lambda last: SC.objects.filter(pk__lte=last))
    assert (up_to(2**70), up_to(-(2**70))) == ([abc], [])


@pytest.mark.django_db(transaction=True)
def test_threads_keep_their_own_values_and_connections():
    names = [SC.objects.create(scid=f"SC{n}").scid for n in range(8)]

    def ask(name):
        try:
            return {found for _ in range(200) for found in scids([name])}
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(ask, names)) == [{name} for name in names]
