from django.urls import path

from rlcr.desk.notices import views

urlpatterns = [
    path("notices/", views.notices, name="notices"),
    path("notices/<int:pk>/", views.follow, name="notice"),
    path("notices/read/", views.read_all, name="read_notices"),
    path("notices/preferences/", views.preferences, name="notice_preferences"),
]
