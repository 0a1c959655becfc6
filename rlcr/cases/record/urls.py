from django.urls import path

from rlcr.cases.record import views

urlpatterns = [path("cases/<slug:ref>/export/", views.export, name="export")]
