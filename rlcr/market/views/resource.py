from itertools import groupby
from operator import attrgetter
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from rlcr.accounts.access import Request
from rlcr.accounts.panels import filled
from rlcr.clock.queries import today
from rlcr.market import hooks
from rlcr.market.forms import DayForm
from rlcr.market.kinds import KINDS
from rlcr.market.models import MasterFile
from rlcr.market.queries import find_resource
from rlcr.market.views.display import Cell, curve_table, listing, say
from rlcr.market.views.revisions import differences

KIND = KINDS["resources"]
RECENT = 10


def resource(request: Request, res_id: str) -> HttpResponse:
    found = find_resource(res_id, request.user)
    form = DayForm(request.GET)
    day = form.chosen().get("on") or today()
    own = MasterFile.objects.visible_to(request.user).filter(resource=found)
    versions = {pk: KIND.named(record) for pk, record in KIND.records(own.order_by("effective_date", "pk"))}
    in_force = sorted(own.in_force(day).values_list("pk", flat=True), key=lambda pk: versions[pk]["MW"])
    values = [KINDS["default-energy-bids"], KINDS["feedback-scalars"]]
    context = {
        "resource": found,
        "form": form,
        "day": day,
        "in_force": [{"pk": pk, "values": versions[pk], "groups": _groups(versions[pk])} for pk in in_force],
        "versions": _history(versions, in_force),
        "tables": [
            listing(
                kind,
                kind.stored(request.user).filter(resource=found).order_by(f"-{kind.dated_by}")[:RECENT],
                ["RES_ID"],
            )
            for kind in values
        ],
        "panels": filled(hooks.resource_panels, request, found),
    }
    return render(request, "market/resource.html", context)


def _groups(values: dict[str, Any]) -> list[dict[str, Any]]:
    """What is registered, by group, without the blanks and zeros."""
    groups = []
    for title, group in groupby(KIND.fields[2:], attrgetter("group")):
        fields = list(group)
        facts = [Cell(f, say(f, values[f.name])) for f in fields if values[f.name] and not f.points]
        table = curve_table(fields, values)
        if facts or table["curves"]:
            groups.append({"title": title or "Registration", "facts": facts, **table})
    return groups


def _history(versions: dict[int, dict[str, Any]], in_force: list[int]) -> list[dict[str, Any]]:
    """Each version that the reader may see, newest first, with how it differs from the one before."""
    latest: dict[str, dict[str, str]] = {}
    history = []
    for pk, values in versions.items():
        now = KIND.texts(tuple(values.values()))
        del now["EFFECTIVE_DATE"]
        was = latest.get(values["CONFIGURATION"])
        changed = differences(KIND, was, now) if was else []
        history.append(
            {"pk": pk, "values": values, "first": not was, "differences": changed, "in_force": pk in in_force}
        )
        latest[values["CONFIGURATION"]] = now
    return history[::-1]
