from django.http import HttpRequest, HttpResponseBase, JsonResponse

from rlcr.clock.middleware import Handler


def probes(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        return JsonResponse({"status": "ok"}) if request.path == "/healthz" else get_response(request)

    return middleware
