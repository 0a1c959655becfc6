from typing import Any

from django.http import HttpResponse, StreamingHttpResponse
from django.shortcuts import render

from rlcr.accounts.access import Request
from rlcr.accounts.activity import log_activity
from rlcr.market.forms import SearchForm
from rlcr.market.kinds import KINDS
from rlcr.market.search import search
from rlcr.market.views.display import listing
from rlcr.tables import Sheet
from rlcr.web.components import paged
from rlcr.web.downloads import table_download

TABS = [
    ["resources", "default-energy-bids", "feedback-scalars"],
    ["hubs", "gas-prices", "ghg-prices", "fuel-regions"],
    ["parameters"],
    ["holidays"],
]


def browse(request: Request, kind: str, template: str = "market/list.html", **more: Any) -> HttpResponse:
    data = KINDS[kind]
    form = SearchForm(data, request.GET)
    page = paged(request, search(data, request.user, **form.chosen()))
    rows: Any = page.object_list
    tabs = next([KINDS[name] for name in tabs] for tabs in TABS if kind in tabs)
    context = {"kind": data, "form": form, "page": page, "table": listing(data, rows), "tabs": tabs}
    return render(request, template, context | more)


def export(request: Request, kind: str, extension: str) -> StreamingHttpResponse:
    data = KINDS[kind]
    filters = SearchForm(data, request.GET).chosen()
    if request.user.is_iso:
        log_activity(request.user, "exported market data", kind, **filters)
    rows = data.table(search(data, request.user, **filters))
    return table_download(f"{kind}.{extension}", Sheet(data.title, data.headers, rows))
