from django.urls import path

from rlcr.changes.manual import views

urlpatterns = [
    path("manual-requests/", views.requests, name="manual_requests"),
    path("manual-requests/new/", views.new_request, name="manual_new"),
    path("manual-requests/preview/", views.live_preview, name="manual_preview"),
]
