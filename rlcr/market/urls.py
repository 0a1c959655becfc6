from django.urls import URLPattern, path

from rlcr.market.views import editing, history, hub, importing, lists, resource, tariff

app_name = "market"
LISTS = {"parameters": tariff.parameters, "holidays": tariff.holidays}


def _pages(kind: str, first_tab: str) -> list[URLPattern]:
    # A tab's path lies under its first tab's, which is how the menu knows where the reader is.
    base = f"market/{first_tab}/" + ("" if kind == first_tab else f"{kind}/")
    given = {"kind": kind}
    return [
        path(base, LISTS.get(kind, lists.browse), given, name=kind),
        path(f"{base}add/", editing.edit, given, name="add"),
        path(f"{base}<int:pk>/edit/", editing.edit, given, name="edit"),
        path(f"{base}<int:pk>/delete/", editing.delete, given, name="delete"),
        path(f"{base}export.csv", lists.export, given | {"extension": "csv"}, name="export"),
        path(f"{base}export.xlsx", lists.export, given | {"extension": "xlsx"}, name="export"),
        path(f"{base}template.csv", importing.template, given, name="template"),
    ]


urlpatterns = [
    *(page for tabs in lists.TABS for kind in tabs for page in _pages(kind, tabs[0])),
    path("market/hubs/<int:pk>/", hub.hub, name="hub"),
    path("market/resources/<path:res_id>/", resource.resource, name="resource"),
    path("market/import/", importing.upload, name="import"),
    path("market/history/", history.history, name="history"),
]
