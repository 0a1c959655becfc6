from django.urls import path

from rlcr.changes.calculator import views

urlpatterns = [path("calculator/", views.calculator, name="calculator")]
