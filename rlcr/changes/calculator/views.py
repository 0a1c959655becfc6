import hashlib
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from rlcr.accounts.access import Request, needs
from rlcr.accounts.models import Role
from rlcr.cases.evidence.uploads import Uploads
from rlcr.changes.automated.submission import Submission
from rlcr.changes.automated.views.sending import send, starting_values
from rlcr.changes.calculator.fleet import Entry
from rlcr.changes.calculator.forms import CalculatorForm
from rlcr.changes.manual.queries import undecided
from rlcr.changes.models import Attempt, ManualRequest
from rlcr.rules.refusals import Refusal
from rlcr.web.refusals import refusals_on

WITH_WORKSHEETS = 5  # For more resources than this, worksheets are fetched when they are opened.


@needs(Role.VIEWER)
@require_http_methods(["GET", "HEAD", "POST"])
def calculator(request: Request) -> HttpResponse:
    """Only its Submit button sends; any other post works the levels out."""
    initial, usual = starting_values(request)
    posted = request.POST if request.method == "POST" else None
    form = CalculatorForm(posted, user=request.user, initial=initial)
    form.is_valid()
    entries = form.fleet.entries(form.prices) if form.fleet else []
    if "worksheets" in request.POST:
        return render(request, "changes/calculator/worksheets.html", {"entry": next(iter(entries), None)})

    uploads, figures = Uploads(request, default_kind="quote"), _fingerprint(entries)
    if sending := "send" in request.POST:
        with refusals_on(form):
            if all([uploads.is_valid(), form.is_valid()]):
                if request.POST.get("figures") != figures:
                    raise Refusal("The figures changed after you last saw them. Check them, then submit again.")
                submissions = _ticked(form, entries, set(request.POST.getlist("levels")))
                return send(request, form, submissions, uploads, Attempt.Route.CALCULATOR)
    # Ticks stand until the figures change, and then follow the advice again.
    ticked = request.POST.getlist("levels") if request.POST.get("figures") == figures else None
    shown, sent = [_shown(request, form, entry, ticked) for entry in entries], _undecided(request, entries)
    for each in shown:
        each["undecided"] = sent[each["member"].resource.pk]
    context = {
        "form": form,
        "uploads": uploads,
        "usual": usual,
        "entries": shown,
        "figures": figures,
        "can_send": any(group["can_send"] for entry in shown for group in entry["groups"]),
        "with_worksheets": len(entries) <= WITH_WORKSHEETS,
    }
    return render(request, "changes/calculator/page.html", context, status=422 if sending else 200)


def _undecided(request: Request, entries: Sequence[Entry]) -> dict[int, list[ManualRequest]]:
    """By resource."""
    found = defaultdict(list)
    if entries:
        inputs, resources = entries[0].advice.levels.inputs, [entry.member.resource for entry in entries]
        for sent in undecided(request.user, resources, inputs.trade_date, inputs.market):
            found[sent.resource_id].append(sent)
    return found


def _fingerprint(entries: Sequence[Entry]) -> str:
    """Of what would be sent, so that nobody sends values that they have not seen."""
    sent = [
        (inputs.resource.res_id, inputs.trade_date, inputs.market, [g.values for g in entry.advice.groups])
        for entry in entries
        for inputs in [entry.advice.levels.inputs]
    ]
    return hashlib.sha256(repr(sent).encode()).hexdigest()


def _ticked(form: CalculatorForm, entries: Sequence[Entry], ticked: set[str]) -> list[Submission]:
    submissions = [
        form.submission(entry.member.resource.res_id, group.component, group.values)
        for entry in entries
        for group in entry.advice.groups
        if f"{entry.member.resource}:{group.component}" in ticked
    ]
    if not submissions:
        raise Refusal("Tick at least one level to ask for.")
    return submissions


def _shown(request: Request, form: CalculatorForm, entry: Entry, ticked: list[str] | None) -> dict[str, Any]:
    advice, resource = entry.advice, entry.member.resource
    may_submit = request.user.holds(Role.SUBMITTER, entry.member.sc.pk)
    groups = [
        {
            "group": group,
            "key": (key := f"{resource}:{group.component}"),
            "can_send": may_submit and advice.can_send(group),
            "ticked": advice.should_send(group) if ticked is None else key in ticked,
        }
        for group in advice.groups
    ]
    typed, inputs = getattr(form, "cleaned_data", {}), advice.levels.inputs
    manual = {
        "resource": resource.res_id,
        "trade_date": inputs.trade_date.isoformat(),
        "market": inputs.market.value,
        "price": f"{advice.price or 0:f}",
        "volume": f"{volume:f}" if (volume := typed.get(f"volume-{entry.fuel.key}")) else "",
        "components": [group.component.value for group in advice.better_verified],
    }
    qualifies = any(line.verified for group in advice.groups for line in group.lines)
    offered = may_submit and qualifies and advice.timetable.manual_is_open
    return vars(entry) | {
        "groups": groups,
        "from_quotes": bool(typed.get(f"quotes-{entry.fuel.key}")),
        "qualifies": qualifies,
        "manual_url": reverse("changes:manual_new", query=manual) if offered else "",
    }
