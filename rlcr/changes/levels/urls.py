from django.urls import path

from rlcr.changes.levels import views

urlpatterns = [
    path("levels/", views.fleet, name="fleet"),
    path("levels/all.csv", views.fleet_file, name="fleet_file"),
    path("levels/hydro/", views.hydro_list, name="hydro"),
    path("levels/hydro/<str:ref>/", views.ask_for_hydro, name="hydro_ask"),
    path("levels/bid-check/<path:res_id>/", views.bid_check, name="bid_check"),
    path("levels/resource/<path:res_id>/", views.resource_levels, name="levels"),
]
