from typing import Any

from django import forms

from rlcr.accounts.models import User
from rlcr.desk.queue.actions import audiences


class ViewForm(forms.Form):
    name = forms.CharField(max_length=60)
    share = forms.ChoiceField(label="Show it to", required=False)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.auto_id = "view_%s"
        self.fields["share"].choices = [("", "Only me"), *audiences(user).items()]  # type: ignore[attr-defined]
