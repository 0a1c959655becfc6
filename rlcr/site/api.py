"""The API's root. Each app's `api.router` is mounted here."""

from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from ninja import Swagger

from rlcr.accounts.idempotency import Operation, idempotent
from rlcr.accounts.rate_limit import rate_limited
from rlcr.accounts.tokens import BearerToken
from rlcr.cases.simulation import require_simulation
from rlcr.site.discovery import modules_named
from rlcr.web.api import Renderer
from rlcr.web.problems import ProblemAPI


def absent_from_a_real_site(run: Operation) -> Operation:
    """A simulation's routes answer 404 there, before the body is read and perhaps found wanting."""

    @wraps(run)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.path.startswith("/api/v1/simulation/") and BearerToken()(request):
            require_simulation()
        return run(request, *args, **kwargs)

    return guarded


api = ProblemAPI(
    title="rlcr",
    description="Make a token on [your account page](/account/), then give it to Authorize.",
    docs=Swagger({"deepLinking": False}),
    version="1",
    urls_namespace="api",
    auth=BearerToken(),
    renderer=Renderer(),
)
api.add_decorator(absent_from_a_real_site, mode="view")
api.add_decorator(idempotent, mode="view")
api.add_decorator(rate_limited, mode="view")
for module in modules_named("api"):
    if hasattr(module, "router"):
        api.add_router("", module.router)

# The API checks tokens itself; the middleware that asks for a sign-in is for pages.
urls = api.urls
for pattern in urls[0]:
    pattern.callback.login_required = False  # type: ignore[union-attr]
