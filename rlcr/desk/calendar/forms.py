from typing import Any

from django import forms

from rlcr.desk.models.calendar import Whose
from rlcr.web.forms import DayField


class CalendarForm(forms.Form):
    month = DayField(required=False, input_formats=["%Y-%m"], error_messages={"invalid": "Give a month as 2019-09."})
    day = DayField(required=False)
    whose = forms.ChoiceField(required=False, choices=Whose.choices)


class SubscriptionForm(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(whose.value, whose.label) for whose in Whose.open_to(self.initial["user"])]
        self.fields["whose"] = forms.ChoiceField(
            label="Deadlines to include", choices=choices, initial=Whose.ALL, widget=forms.RadioSelect
        )
