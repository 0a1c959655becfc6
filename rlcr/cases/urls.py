from django.urls import path

from rlcr.cases.evidence import urls as evidence
from rlcr.cases.record import urls as record
from rlcr.cases.simulation import views as simulation
from rlcr.cases.views import case

app_name = "cases"
urlpatterns = [
    path("cases/<slug:ref>/", case.show, name="case"),
    path("cases/<slug:ref>/actions/<slug:name>/", case.act, name="act"),
    path("cases/<slug:ref>/notes/", case.note, name="note"),
    path("cases/<slug:ref>/assignee/", case.reassign, name="assign"),
    path("cases/<slug:ref>/deadlines/<slug:name>/extension/", case.extend, name="extend"),
    *evidence.urlpatterns,
    *record.urlpatterns,
    path("simulation/clock/", simulation.set_clock, name="clock"),
]
