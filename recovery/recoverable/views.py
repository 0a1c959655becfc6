from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from recovery.claims.drafts import start_claims
from recovery.recoverable.queries import recoverable_by
from rlcr.accounts.access import Request, needs
from rlcr.accounts.models import Role
from rlcr.rules.refusals import NotAllowed, Refusal
from rlcr.web.components import paged


@needs(Role.VIEWER)
def recoverable(request: Request) -> HttpResponse:
    if request.method == "POST":
        try:
            first, *others = start_claims(request.POST.getlist("only") or request.POST.getlist("key"), by=request.user)
        except NotAllowed:
            raise
        except Refusal as refusal:
            messages.warning(request, str(refusal))
            return redirect("recovery:recoverable")
        if others:
            return redirect(reverse("recovery:batch", query={"batch": str(first.batch)}))
        return redirect("recovery:edit", first.ref)
    page = paged(request, recoverable_by(request.user), 200)
    return render(request, "recovery/recoverable.html", {"page": page})
