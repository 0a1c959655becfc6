"""Moving a running deadline: by a manager's extension, or because the holiday list or a parameter changed."""

from rlcr.accounts.access import require
from rlcr.accounts.models import Role, User
from rlcr.cases.actions.engine import changing, in_passing
from rlcr.cases.deadlines.clocks import set_due
from rlcr.cases.deadlines.reminders import tell_holder
from rlcr.cases.models import Case, Deadline, Notice
from rlcr.market.hooks import Change
from rlcr.market.queries import business_calendar
from rlcr.rules.refusals import Conflict, Refusal

LONGEST_EXTENSION = 250
# By kind of market data: the timeline's action, and the cause as a notice gives it.
CAUSES = {"holidays": ("redate_deadline", "The holiday list"), "parameters": ("retime_deadline", "A parameter")}


def extend_deadline(case: Case, name: str, *, by: User, business_days: int, reason: str) -> None:
    with changing(case, by) as act:
        require(by, Role.MANAGER)
        deadline = next((d for d in act.deadlines if d.name == name and d.is_running), None)
        if deadline is None:
            raise Conflict(f"No deadline named {name} is running on {case.ref}, so there is none to extend.")
        if not deadline.clock.extendable or deadline.counted_from is None:
            raise Refusal("The tariff fixes this deadline, and nobody can extend it.")
        if not 1 <= business_days <= LONGEST_EXTENSION:
            raise Refusal(f"Give 1 to {LONGEST_EXTENSION} business days.", field="business_days")
        if not reason.strip():
            raise Refusal("Say why the deadline is extended. The reason stays on the case.", field="reason")
        was, label, calendar = deadline.due_on, deadline.clock.label, business_calendar()
        # Counted afresh, since it may have kept its day when a holiday was struck out.
        deadline.business_days = calendar.count(deadline.counted_from, was) + business_days
        deadline.reminded_at = act.now
        set_due(deadline, calendar)
        deadline.save()
        act.record("extend_deadline", reason, deadline=label, was_due=was, now_due=deadline.due_on)
        text = f"{label} is now due by {deadline.due_text}. Reason for the extension: {reason}"
        act.tell_sc(Notice.Kind.DECISION, text)
        act.tell_staff(Notice.Kind.UPDATE, text, but=by)


def redate_deadlines(change: Change) -> None:
    if change.kind not in CAUSES:
        return
    (action, cause), calendar = CAUSES[change.kind], business_calendar()
    moved = [
        deadline.case
        for deadline in Deadline.objects.filter(wake_at__isnull=False).select_related("case").order_by("case_id")
        # A fixed time may hang on the calendar and the parameters, and only its case can say.
        if deadline.counted_from is None
        or deadline.business_days is None
        or calendar.add(deadline.counted_from, deadline.business_days) != deadline.due_on
    ]
    for case in dict.fromkeys(moved):
        with in_passing(case) as act:
            for deadline in (d for d in act.deadlines if d.is_running):
                was_on, was_at, label = deadline.due_on, deadline.due_at, deadline.clock.label
                set_due(deadline, calendar)
                if deadline.counted_from and deadline.due_at <= act.now:
                    deadline.refresh_from_db()  # Nobody misses a deadline because a holiday was struck out.
                elif deadline.due_at != was_at:
                    deadline.save()
                    was, now = (was_at, deadline.due_at) if deadline.due_on == was_on else (was_on, deadline.due_on)
                    act.record(action, deadline=label, was_due=was, now_due=now)
                    text = f"{cause} changed, so {label.lower()} is now due by {deadline.due_text}."
                    tell_holder(deadline, Notice.Kind.ACTION_REQUIRED, text)
