from django.urls import path

from rlcr.cases.evidence import views

urlpatterns = [
    path("evidence/uploads/", views.upload, name="upload"),
    path("evidence/<int:evidence_id>/", views.download, name="download"),
]
