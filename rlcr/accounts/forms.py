from typing import Any

from django import forms

from rlcr.accounts.models import SC, Role, SignInPolicy
from rlcr.accounts.tokens import LONGEST_DAYS
from rlcr.web.forms import DayField, FilterForm

ROLES = {
    Role.VIEWER: "Viewer: reads an SC's cases",
    Role.SUBMITTER: "Submitter: files and answers for an SC",
    Role.MONITOR: "Monitor: ISO staff who only read",
    Role.REVIEWER: "Reviewer: also decides cases",
    Role.MANAGER: "Manager: also market data, assignment, extensions and disputes",
    Role.ADMIN: "Admin: also users and settings",
}


def _sc_field(**options: Any) -> "forms.ModelChoiceField[SC]":
    return forms.ModelChoiceField(SC.objects.all(), to_field_name="scid", required=False, label="SC", **options)


class RoleForm(forms.Form):
    role = forms.ChoiceField(choices=ROLES.items(), widget=forms.RadioSelect)
    sc = _sc_field(empty_label="None: ISO staff", help_text="Where a viewer or submitter acts.")


class NameForm(forms.Form):
    name = forms.CharField(max_length=200, required=False, help_text="Shown on timelines, in place of the e-mail.")


class UserForm(RoleForm, NameForm):
    email = forms.EmailField(label="E-mail", max_length=254)
    field_order = ["email", "name"]


class UserFilter(FilterForm):
    q = forms.CharField(label="Name or e-mail", required=False)
    role = forms.ChoiceField(choices=[("", "Any"), *Role.choices], required=False)
    sc = _sc_field(empty_label="Any")


class SCForm(forms.Form):
    name = forms.CharField(max_length=200, required=False)
    market_based_rates = forms.BooleanField(label="Has market-based rate authority", required=False, initial=True)


class NewSCForm(SCForm):
    scid = forms.CharField(label="SCID", max_length=20, help_text="As in the Master File. It cannot change.")
    field_order = ["scid"]


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="What will use it, such as “Bidding system”.")
    days = forms.IntegerField(label="Days until it expires", min_value=1, max_value=LONGEST_DAYS, initial=90)


class PolicyForm(forms.Form):
    who = forms.ChoiceField(
        label="Require two-step sign-in of", choices=SignInPolicy.Who.choices, widget=forms.RadioSelect
    )


class LogFilter(FilterForm):
    q = forms.CharField(label="Person, action or subject", required=False)
    first_day = DayField(label="From", required=False)
    last_day = DayField(label="To", required=False)
