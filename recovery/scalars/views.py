from datetime import timedelta

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render

from recovery.scalars.proposals import accept_proposal, proposals
from rlcr.accounts.access import Request, needs, require
from rlcr.accounts.models import Role
from rlcr.clock import queries as clock
from rlcr.market.messages import show_outcome
from rlcr.rules.recovery.scalars import SCALAR_LOOK_BACK_DAYS, SCALAR_TRADE_DATES
from rlcr.web.forms import AmountField, DayField
from rlcr.web.refusals import refusals_on


class AcceptForm(forms.Form):
    resource = forms.CharField(widget=forms.HiddenInput)
    scalar = AmountField()
    first_day = DayField()
    last_day = DayField()


@needs(Role.MONITOR)
def scalars(request: Request) -> HttpResponse:
    refused = None
    if request.method == "POST":
        require(request.user, Role.MANAGER)
        refused = AcceptForm(request.POST)
        with refusals_on(refused):
            if refused.is_valid():
                outcome = accept_proposal(by=request.user, **refused.cleaned_data)
                show_outcome(request, f"You set a feedback scalar for {refused.cleaned_data['resource']}.", outcome)
                return redirect("recovery:scalars")
    first_day = clock.today() + timedelta(days=1)
    period = {"first_day": first_day, "last_day": first_day + timedelta(days=29)}
    rows = []
    for n, proposal in enumerate(proposals(request.user)):
        name = proposal.resource.res_id
        blank = AcceptForm(initial={"resource": name, "scalar": proposal.scalar, **period}, auto_id=f"p{n}_%s")
        rows.append((proposal, refused if refused and request.POST.get("resource") == name else blank))
    context = {"rows": rows, "form": refused, "least": SCALAR_TRADE_DATES, "days": SCALAR_LOOK_BACK_DAYS}
    return render(request, "recovery/scalars.html", context, status=422 if refused else 200)
