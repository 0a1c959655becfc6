from django.urls import path

from rlcr.desk.reports import views

urlpatterns = [
    path("reports/", views.show, name="reports"),
    path("reports/<slug:slug>/", views.show, name="report"),
    path("reports/<slug:slug>.csv", views.export, {"extension": "csv"}, name="report_csv"),
    path("reports/<slug:slug>.xlsx", views.export, {"extension": "xlsx"}, name="report_xlsx"),
]
