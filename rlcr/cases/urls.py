from django.urls import path

from rlcr.cases.evidence import views as evidence
from rlcr.cases.views import case, simulation

app_name = "cases"
urlpatterns = [
    path("cases/<slug:ref>/", case.show, name="case"),
    path("cases/<slug:ref>/actions/<slug:name>/", case.act, name="act"),
    path("cases/<slug:ref>/notes/", case.note, name="note"),
    path("cases/<slug:ref>/assignee/", case.reassign, name="assign"),
    path("cases/<slug:ref>/deadlines/<slug:name>/extension/", case.extend, name="extend"),
    path("evidence/<int:evidence_id>/", evidence.download, name="download"),
    path("simulation/clock/", simulation.set_clock, name="clock"),
]
