from django.urls import path

from rlcr.desk.calendar import urls as calendar
from rlcr.desk.help import urls as terms
from rlcr.desk.home.views import home
from rlcr.desk.notices import urls as notices
from rlcr.desk.queue import views as queue
from rlcr.desk.reports import urls as reports
from rlcr.desk.search.views import search

app_name = "desk"
urlpatterns = [
    path("", home, name="home"),
    path("search/", search, name="search"),
    path("cases/", queue.queue, name="queue"),
    path("cases.csv", queue.export, {"extension": "csv"}, name="queue_csv"),
    path("cases.xlsx", queue.export, {"extension": "xlsx"}, name="queue_xlsx"),
    path("queue/assignee/", queue.assign, name="assign"),
    path("queue/views/", queue.save_view, name="save_view"),
    path("queue/views/<int:pk>/delete/", queue.delete_view, name="delete_view"),
    *calendar.urlpatterns,
    *notices.urlpatterns,
    *reports.urlpatterns,
    *terms.urlpatterns,
]
