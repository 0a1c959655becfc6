from django.urls import get_resolver, reverse
from django.utils import timezone

from rlcr.rules.business_days import standard_holidays
from rlcr.site.celery import app


def warm_up() -> None:
    """Import now what the first requests would: they would wait seconds for it, and threads could race."""
    get_resolver().check()
    reverse("api:openapi-view")
    standard_holidays(timezone.now().year)
    app.finalize()
    app.connection_for_write().get_transport_cls()
