from django.urls import include, path

from rlcr.site import api
from rlcr.site.discovery import modules_named
from rlcr.web import errors

urlpatterns = [path("api/v1/", api.urls), *(path("", include(module)) for module in modules_named("urls"))]
handler400 = errors.bad_request
handler403 = errors.forbidden
handler404 = errors.not_found
handler429 = errors.too_many  # For allauth's throttle.
handler500 = errors.server_error
