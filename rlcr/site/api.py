"""The API's root. Each app's `api.router` is mounted here."""

from ninja import Swagger

from rlcr.accounts.idempotency import idempotent
from rlcr.accounts.rate_limit import rate_limited
from rlcr.accounts.tokens import BearerToken
from rlcr.site.discovery import modules_named
from rlcr.web.api import Renderer
from rlcr.web.problems import ProblemAPI

api = ProblemAPI(
    title="rlcr",
    description="Make a token on [your account page](/account/), then give it to Authorize.",
    docs=Swagger({"deepLinking": False}),
    version="1",
    urls_namespace="api",
    auth=BearerToken(),
    renderer=Renderer(),
)
api.add_decorator(idempotent, mode="view")
api.add_decorator(rate_limited, mode="view")
for module in modules_named("api"):
    if hasattr(module, "router"):
        api.add_router("", module.router)

# The API checks tokens itself; the middleware that asks for a sign-in is for pages.
urls = api.urls
for pattern in urls[0]:
    pattern.callback.login_required = False  # type: ignore[union-attr]
