from typing import Any

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from rlcr.accounts import hooks
from rlcr.accounts.access import Request, needs
from rlcr.accounts.actions import add_sc, change_sc
from rlcr.accounts.forms import NewSCForm, SCForm
from rlcr.accounts.models import SC, Role
from rlcr.accounts.panels import filled
from rlcr.accounts.queries import sc_for
from rlcr.web.components import paged
from rlcr.web.form_page import form_page


def index(request: Request) -> HttpResponse:
    people = Count("memberships", filter=Q(memberships__user__is_active=True))
    scs = SC.objects.visible_to(request.user).annotate(people=people).order_by("scid")
    return render(request, "accounts/scs.html", {"page": paged(request, scs, 200)})


def detail(request: Request, scid: str) -> HttpResponse:
    sc = sc_for(request.user, scid)
    members = sc.memberships.filter(user__is_active=True).select_related("user").order_by("user__email")
    context = {"sc": sc, "members": members, "panels": filled(hooks.sc_panels, request, sc)}
    return render(request, "accounts/sc.html", context)


@needs(Role.ADMIN)
def new(request: Request) -> HttpResponse:
    def act(**facts: Any) -> HttpResponse:
        return redirect("accounts:sc", add_sc(by=request.user, **facts).scid)

    back = reverse("accounts:scs")
    return form_page(request, NewSCForm, act, heading="Add a Scheduling Coordinator", button="Add", back=back)


@needs(Role.ADMIN)
def change(request: Request, scid: str) -> HttpResponse:
    sc = sc_for(request.user, scid)
    back = reverse("accounts:sc", args=[sc.scid])

    def act(**facts: Any) -> HttpResponse:
        change_sc(sc, by=request.user, **facts)
        messages.success(request, f"{sc} is saved.")
        return redirect(back)

    return form_page(request, SCForm, act, initial=vars(sc), heading=f"Change {sc}", button="Save", back=back)
