from django.urls import path

from rlcr.desk.calendar import views

urlpatterns = [
    path("calendar/", views.calendar, name="calendar"),
    path("calendar/feed/", views.subscribe, name="subscribe"),
    path("calendar/feed/revoke/", views.unsubscribe, name="unsubscribe"),
    path("calendar.ics", views.feed, name="calendar_feed"),
]
