"""The queue's filters, which live in its URL."""

from datetime import timedelta
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import F, QuerySet
from django.http import QueryDict

from rlcr.accounts.models import SC, Role, User
from rlcr.cases.machine import Side
from rlcr.cases.models import Case, Subject, kinds
from rlcr.clock import queries as clock
from rlcr.desk.search.queries import narrow
from rlcr.rules.pacific import end_of
from rlcr.web.forms import DayField

Cases = QuerySet[Case]
ORDERS: dict[str, list[Any]] = {
    "due": [F("next_due_at").asc(nulls_last=True), "id"],
    "newest": ["-id"],
    "oldest": ["id"],
}


def kind_choices() -> list[tuple[str, str]]:
    return sorted((name, model.KIND.label) for name, model in kinds.items())


def state_choices() -> list[tuple[str, str]]:
    return sorted({state: str(label) for model in kinds.values() for state, label in model.KIND.states.choices}.items())


def _choice(label: str, choices: Any, empty: str | None = "Any", **options: Any) -> Any:
    return filters.ChoiceFilter(label=label, choices=choices, empty_label=empty, **options)


class DayFilter(filters.DateFilter):  # type: ignore[misc]
    field_class = DayField


class Queue(filters.FilterSet):  # type: ignore[misc]
    q = filters.CharFilter(label="Words", method="with_words", widget=forms.SearchInput)
    show = _choice("Show", [("open", "Open"), ("closed", "Closed"), ("all", "All")], None, method="showing")
    kind = _choice("Kind", kind_choices)
    state = _choice("State", state_choices)
    waiting_on = _choice("Waiting for", Side.choices)
    due = _choice(
        "Due", [("overdue", "Overdue"), ("today", "By tonight"), ("week", "Within 7 days")], method="falling_due"
    )
    sc = filters.CharFilter(label="SC", method="of_sc", widget=forms.TextInput({"size": 8}))
    assignee = _choice("Assignee", [], method="assigned_to")
    resource = filters.CharFilter(label="Resource", method="about", widget=forms.TextInput({"size": 14}))
    trade_date = DayFilter(label="Trade date", method="about")
    sort = _choice(
        "Sort by", [("due", "Next deadline"), ("newest", "Newest"), ("oldest", "Oldest")], None, method="sorted_by"
    )

    def __init__(self, asked: QueryDict, user: User) -> None:
        data = {name: value for name, value in asked.items() if value and name in self.base_filters}
        # Asking for a state that only closed cases have should find them.
        data.setdefault("show", "all" if "state" in data else "open")
        data.setdefault("sort", "due" if data["show"] == "open" else "newest")
        super().__init__(data, Case.objects.visible_to(user).select_related("sc", "assignee"))
        self.user = user
        self.staff = list(User.objects.holding(Role.REVIEWER)) if user.is_iso else []
        people = [(str(person.pk), str(person)) for person in self.staff]
        self.filters["assignee"].extra["choices"] = [("me", "Me"), ("nobody", "Nobody"), *people]
        if not user.is_iso:
            del self.filters["assignee"]
            if len(user.sc_roles) < 2 and "sc" not in data:
                del self.filters["sc"]

    @property
    def cases(self) -> Cases:
        """A filter that makes no sense shows nothing, rather than everything."""
        cases: Cases = self.qs if self.is_valid() else self.queryset.none().order_by("id")
        return cases

    def with_words(self, cases: Cases, name: str, text: str) -> Cases:
        return narrow(cases, text, self.user)

    def showing(self, cases: Cases, name: str, which: str) -> Cases:
        return cases if which == "all" else cases.filter(is_open=which == "open")

    def falling_due(self, cases: Cases, name: str, when: str) -> Cases:
        now = clock.now()
        limits = {"overdue": now, "today": end_of(clock.today()), "week": now + timedelta(days=7)}
        return cases.filter(next_due_at__lte=limits[when])

    def of_sc(self, cases: Cases, name: str, scid: str) -> Cases:
        return cases.filter(sc=SC.objects.filter(scid__iexact=scid).first())

    def assigned_to(self, cases: Cases, name: str, who: str) -> Cases:
        return cases.filter(assignee={"me": self.user.pk, "nobody": None}.get(who, who))

    def about(self, cases: Cases, name: str, value: Any) -> Cases:
        asked = self.form.cleaned_data
        wanted = {"resource__res_id": asked["resource"].upper(), "trade_date": asked["trade_date"]}
        subjects = Subject.objects.filter(**{column: value for column, value in wanted.items() if value})
        return cases.filter(pk__in=subjects.values("case"))

    def sorted_by(self, cases: Cases, name: str, order: str) -> Cases:
        return cases.order_by(*ORDERS[order])
