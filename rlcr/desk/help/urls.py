from django.urls import path

from rlcr.desk.help.views import terms

urlpatterns = [path("help/", terms, name="help")]
