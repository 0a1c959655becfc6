from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRedirect


class SignInWholePage(MiddlewareMixin):
    """htmx would follow a redirect to sign-in, and put that page in a panel. Send the browser instead."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        htmx = request.htmx  # type: ignore[attr-defined]
        if not htmx or response.status_code != 302:
            return response
        target = urlsplit(response["Location"]).path
        if target == reverse(settings.LOGIN_URL):
            # Back to the page afterwards, not to the fragment that it asked for.
            return HttpResponseClientRedirect(redirect_to_login(htmx.current_url_abs_path or "/").url)
        return HttpResponseClientRedirect(target) if target == reverse("mfa_activate_totp") else response
