from django.urls import path

from audits import views
from audits.selection import views as selection

app_name = "audits"
urlpatterns = [
    path("audits/", views.index, name="index"),
    path("audits/choose/", selection.choose, name="choose"),
    path("audits/choose/samples/<int:sample_id>/", selection.sample, name="sample"),
    path("audits/new/", selection.new, name="new"),
    path("audits/<slug:ref>/offers/", views.offer, name="offer"),
    path("audits/<slug:ref>/notices/<int:number>/", views.letter, name="letter"),
    path("audits/<slug:ref>/notices/<int:number>/pdf/", views.letter_pdf, name="letter_pdf"),
]
