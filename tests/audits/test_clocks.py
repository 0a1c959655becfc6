"""The audit's deadlines and reminders, as the people who hold them meet them."""

from datetime import date, datetime, timedelta

import numpy
import pytest

from audits.actions import open_audit, respond
from audits.models import Audit
from rlcr.cases.deadlines.days import count_days
from rlcr.cases.machine import Start
from rlcr.cases.sweep import run_sweep
from rlcr.market.imports import import_text
from rlcr.market.queries import business_calendar
from rlcr.rules.business_days import BusinessCalendar, standard_holidays
from rlcr.rules.parameters import Parameters
from tests.fixtures.audits import add_quote, told
from tests.fixtures.clock import pt


@pytest.fixture
def open_at(automated, reviewer, clock):
    request = automated()

    def opened(moment):
        clock.set(moment)
        return open_audit([request.pk], by=reviewer)

    return opened


def sweep_at(clock, *moments):
    for moment in moments:
        clock.set(moment)
        run_sweep()


def reminders(user):
    return [notice.at for notice in told(user, "reminder")]


@pytest.mark.parametrize(
    ("opened", "due", "review_due"),
    [
        pytest.param("2026-11-20 16:00", "2026-12-02T00:00-08:00", "2026-12-08", id="Thanksgiving"),
        pytest.param("2021-12-27 09:00", "2022-01-05T00:00-08:00", "2022-01-11", id="31 December"),
        pytest.param("2026-03-05 23:30", "2026-03-13T00:00-07:00", "2026-03-19", id="clocks go forward"),
        pytest.param("2026-10-29 23:30", "2026-11-06T00:00-08:00", "2026-11-13", id="clocks go back"),
        pytest.param("2026-07-11 12:00", "2026-07-18T00:00-07:00", "2026-07-24", id="Saturday"),
    ],
)
def test_five_and_ten_business_days(open_at, sc_user, opened, due, review_due):
    audit = open_at(opened)
    assert audit.deadline("sc_response").due_at == datetime.fromisoformat(due)
    add_quote(audit, sc_user)
    assert str(respond(audit, by=sc_user).deadline("iso_review").due_on) == review_due


def test_each_audit_clock_agrees_with_numpy_over_ten_years():
    calendar, days = BusinessCalendar(), numpy.arange("2019", "2029", dtype="datetime64[D]")
    holidays = [day for year in range(2018, 2030) for day in standard_holidays(year)]
    tariff = Parameters()
    for name, count in {"sc_response": 5, "iso_review": 10, "sc_information": 5, "adr_request": 5}.items():
        terms = (Audit.KIND.clock(name).due(None, Start(day, calendar, lambda _: tariff)) for day in days.tolist())
        expected = numpy.busday_offset(days, count, roll="backward", holidays=holidays)
        assert [calendar.add(term.counted_from, term.business_days) for term in terms] == expected.tolist()


def test_the_small_calendar_shows_the_holidays_that_were_skipped(open_at):
    count = count_days(open_at("2026-11-20 16:00").deadline("sc_response"), business_calendar())
    assert [name for _, name in count.holidays] == ["Thanksgiving Day", "Day after Thanksgiving"]
    counted = [cell.day.day for week in count.weeks for cell in week if cell.look in ("counted", "due")]
    assert counted == [23, 24, 25, 30, 1]


def test_the_holder_is_reminded_at_the_start_two_days_before_and_on_the_last_morning(
    open_at, sc_user, reviewer, other_sc_user, clock
):
    open_at("2026-11-20 18:00")  # After hours, on the Friday before Thanksgiving.
    days = [date(2026, 11, 20) + timedelta(days=n) for n in range(1, 12)]
    sweep_at(clock, "2026-11-20 18:01", *(f"{day} {hour}" for day in days for hour in ("07:59", "08:00", "20:00")))
    assert reminders(sc_user) == [pt(f"2026-{day} 08:00") for day in ("11-23", "11-25", "12-01")]
    assert reminders(reviewer) == reminders(other_sc_user) == []


def test_reminders_follow_the_clock_to_the_reviewer_and_a_setting(open_at, sc_user, reviewer, clock, settings):
    settings.REMINDER_DAYS = [1]
    audit = open_at("2019-09-09 09:00")
    add_quote(audit, sc_user)
    respond(audit, by=sc_user)
    sweep_at(clock, *(f"2019-09-{day:02} 09:00" for day in range(9, 24)))
    assert (reminders(reviewer), reminders(sc_user)) == ([pt("2019-09-09 09:00"), pt("2019-09-20 09:00")], [])


def test_after_an_outage_one_reminder_goes_and_in_business_hours(open_at, sc_user, clock):
    open_at("2019-09-09 18:00")
    sweep_at(clock, "2019-09-13 03:00", "2019-09-13 08:00", "2019-09-13 08:01")
    assert reminders(sc_user) == [pt("2019-09-13 08:00")]


def test_no_reminder_follows_its_deadline(open_at, sc_user, clock):
    open_at("2019-09-09 09:00")
    sweep_at(clock, "2019-09-18 09:00")
    assert [notice.text.split(" is due")[0] for notice in told(sc_user, "reminder")] == [
        "Any request for dispute resolution"
    ]


def test_a_new_holiday_moves_the_deadline_and_the_reminders(open_at, sc_user, manager, clock):
    audit = open_at("2019-09-09 09:00")
    run_sweep()
    import_text("holidays", "DATE,NAME\n2019-09-12,Storm", by=manager)
    sweep_at(clock, *(f"2019-09-{day} 08:00" for day in range(10, 18)))
    assert audit.deadline("sc_response").due_on == date(2019, 9, 17)
    assert reminders(sc_user)[1:] == [pt("2019-09-13 08:00"), pt("2019-09-17 08:00")]
    assert audit.entries.filter(action="redate_deadline").count() == 1


def test_removing_a_holiday_never_puts_a_deadline_in_the_past(open_at, manager, clock):
    audit = open_at("2019-10-10 09:00")  # Columbus Day, the 14th, makes it due on the 18th.
    clock.set("2019-10-18 09:00")
    import_text("holidays", "DATE,NAME,REMOVED\n2019-10-14,,Y", by=manager)
    run_sweep()
    assert business_calendar().is_business_day(date(2019, 10, 14))
    assert (Audit.objects.get().state, audit.deadline("sc_response").due_on.day) == ("awaiting_response", 18)
