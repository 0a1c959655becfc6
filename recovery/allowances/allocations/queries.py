import hashlib
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db.models import F, QuerySet

from recovery.allowances.models import Allocation, AllowanceClaim, Hour, State, Statement
from rlcr.accounts.models import User
from rlcr.rules.allowance.allocation import Method
from rlcr.rules.exact import ZERO
from rlcr.rules.refusals import NotFound
from rlcr.tables import Sheet


class Due(NamedTuple):
    """One claim's allowance for one hour."""

    id: int
    ref: str
    seller: str
    day: date
    hour: int
    mitigated: Decimal
    allowance: Decimal


@dataclass(frozen=True)
class Waiting:
    """The approved allowances that no allocation has yet shared out."""

    dues: list[Due]
    claimants: frozenset[str]

    @cached_property
    def total(self) -> Decimal:
        return sum((due.allowance for due in self.dues), ZERO)

    @property
    def digest(self) -> str:
        return hashlib.sha256(repr(([due.id for due in self.dues], sorted(self.claimants))).encode()).hexdigest()


class Line(NamedTuple):
    """One hour of a statement: amount = allowances * counted / all_counted."""

    day: date
    hour: int
    purchases: Decimal
    sales: Decimal
    counted: Decimal
    all_counted: Decimal
    allowances: Decimal
    amount: Decimal

    def __str__(self) -> str:
        return ",".join(map(str, self))

    @classmethod
    def parse(cls, text: str) -> "Line":
        day, hour, *figures = text.split(",")
        return cls(date.fromisoformat(day), int(hour), *map(Decimal, figures))


@dataclass(frozen=True)
class Comparison:
    participant: str
    net: Statement
    gross: Statement

    @property
    def change(self) -> Decimal:
        return Decimal(self.gross.amount - self.net.amount)


def waiting() -> Waiting:
    approved = AllowanceClaim.objects.filter(state=State.APPROVED, latest__allowance__gt=0)
    hours = Hour.objects.filter(version__in=approved.values("latest"), allocation=None, allowance__gt=0)
    named = hours.annotate(ref=F("version__claim__ref"), seller=F("version__claim__sc__scid"))
    return Waiting(
        [Due(*row) for row in named.values_list(*Due._fields)], frozenset(approved.values_list("sc__scid", flat=True))
    )


def find_allocation(pk: int, user: User) -> Allocation:
    if allocation := Allocation.objects.visible_to(user).filter(pk=pk).first():
        return allocation
    raise NotFound("There is no such allocation.")


def side_by_side(allocation: Allocation) -> list[Comparison]:
    found: dict[str, dict[str, Statement]] = defaultdict(dict)
    for statement in allocation.statements.defer("lines"):
        found[statement.participant][statement.method] = statement
    return [Comparison(name, both[Method.NET], both[Method.GROSS]) for name, both in found.items()]


def statements_visible_to(user: User) -> QuerySet[Statement]:
    unshown = ("lines", "allocation__no_buyer", "allocation__overclaimed")
    return Statement.objects.visible_to(user).issued().select_related("allocation").defer(*unshown)


def find_statement(pk: int, user: User) -> Statement:
    if statement := Statement.objects.visible_to(user).select_related("allocation").filter(pk=pk).first():
        return statement
    raise NotFound("There is no such statement.")


def lines_of(statement: Statement) -> list[Line]:
    return [Line.parse(text) for text in statement.lines.splitlines()]


def sheets_of(allocation: Allocation) -> list[Sheet]:
    figures = ["claimed", "sales", "purchases", "allowance"]
    return [
        Sheet(
            "Shares",
            ["SC_ID", "NET", "GROSS"],
            [(row.participant, row.net.amount, row.gross.amount) for row in side_by_side(allocation)],
        ),
        Sheet(
            "No buyer",
            ["METHOD", "Opr_dt", "Opr_hr", "ALLOWANCE"],
            [
                (method, date.fromisoformat(hour["day"]), hour["hour"], Decimal(hour["allowance"]))
                for method, hours in allocation.no_buyer.items()
                for hour in hours
            ],
        ),
        Sheet(
            "Over net sales",
            ["CLAIM", "Opr_dt", "Opr_hr", *map(str.upper, figures)],
            [
                (hour["claim"], date.fromisoformat(hour["day"]), hour["hour"], *(Decimal(hour[f]) for f in figures))
                for hour in allocation.overclaimed
            ],
        ),
    ]
