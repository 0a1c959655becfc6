from django.urls import path

from rlcr.eligibility import views

app_name = "eligibility"
urlpatterns = [path("ineligibility/", views.index, name="index")]
