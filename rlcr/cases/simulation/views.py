from datetime import timedelta

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from rlcr.accounts.access import Request, require
from rlcr.accounts.models import Role
from rlcr.cases.deadlines.reminders import business_hours
from rlcr.cases.forms import ClockForm
from rlcr.cases.models import Deadline
from rlcr.cases.simulation.actions import move_clock, require_simulation
from rlcr.clock import queries as clock
from rlcr.market.queries import business_calendar
from rlcr.rules.pacific import end_of, say_time
from rlcr.web.refusals import refusals_on


def set_clock(request: Request) -> HttpResponse:
    require_simulation()
    require(request.user, Role.ADMIN)
    now = clock.now()
    form = ClockForm(request.POST or None, initial={"now": now, "running": True})
    with refusals_on(form):
        if form.is_valid():
            moment = form.cleaned_data["now"]
            move_clock(moment, by=request.user, running=form.cleaned_data["running"])
            messages.success(request, f"It is {say_time(moment)}, and all that fell due has run.")
            return redirect("cases:clock")
    jumps = [
        ("One hour on", now + timedelta(hours=1)),
        ("The next business morning", business_hours(business_calendar()).from_(end_of(clock.today()))),
    ]
    waking = Deadline.objects.filter(wake_at__gt=now, case__received_at__isnull=False).order_by("wake_at")
    if (first := waking.select_related("case").first()) and first.wake_at:
        event = "deadline" if first.wake_at == first.due_at else "reminder"
        jumps.insert(0, (f"The next {event} ({first.case.ref})", first.wake_at + timedelta(seconds=1)))
    return render(request, "cases/clock.html", {"form": form, "jumps": jumps})
