from typing import Any

from django import template
from django.forms import BaseForm

from rlcr.accounts.queries import owes_two_step

register = template.Library()
register.filter(owes_two_step)
NEW_PASSWORD = "At least 12 characters, and not a common password. A few unrelated words do well."
WORDS = {
    "login": ("E-mail", ""),
    "email": ("E-mail", ""),
    "password": ("Password", ""),
    "oldpassword": ("Current password", ""),
    "password1": ("New password", NEW_PASSWORD),
    "password2": ("New password again", ""),
    "code": ("Code", ""),
}


@register.filter
def in_our_words(form: BaseForm) -> BaseForm:
    """One of allauth's forms, labelled like ours."""
    for field in form:
        field.label, field.help_text = WORDS.get(field.name, (field.label, field.help_text))
        field.field.widget.attrs.pop("placeholder", None)
    return form


@register.filter
def details(data: dict[str, Any]) -> str:
    """An access log line's data: `at: ABC; role: viewer → submitter`."""

    def say(value: Any) -> str:
        if isinstance(value, dict) and value.keys() == {"from", "to"}:
            return f"{say(value['from'])} → {say(value['to'])}"
        if isinstance(value, bool):
            return "yes" if value else "no"
        return "none" if value in ("", None) else str(value)

    return "; ".join(f"{name.replace('_', ' ')}: {say(value)}" for name, value in data.items())
