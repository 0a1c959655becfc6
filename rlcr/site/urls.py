from django.urls import include, path

from rlcr.site import api
from rlcr.site.discovery import modules_named

urlpatterns = [
    path("api/v1/", api.urls),
    *(path("", include(module)) for module in modules_named("urls")),
]
