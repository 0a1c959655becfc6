from datetime import date, datetime
from decimal import Decimal
from typing import Any

from ninja import Field, File, Query, Router, Schema, Status
from ninja.files import UploadedFile

from recovery.allowances.allocations import queries
from recovery.allowances.allocations.actions import issue_allocation, prepare_allocation
from recovery.allowances.models import Allocation
from rlcr.accounts.access import Request, require
from rlcr.accounts.models import Role
from rlcr.rules.allowance.allocation import Method
from rlcr.web.api import Id, Items, Paging, page_of

router = Router(tags=["Fuel cost allowances"])


class ShareOut(Schema):
    participant: str
    net: Decimal = Field(alias="net.amount")
    gross: Decimal = Field(alias="gross.amount")


class UnpaidHourOut(Schema):
    day: date
    hour: int
    allowance: Decimal


class OverclaimedHourOut(UnpaidHourOut):
    claim: str
    seller: str
    claimed: Decimal
    sales: Decimal
    purchases: Decimal


class AllocationSummaryOut(Schema):
    id: int
    claims: list[str]
    first_day: date
    last_day: date
    allowance: Decimal
    method: Method | None
    prepared_at: datetime
    issued_at: datetime | None

    @staticmethod
    def resolve_method(allocation: Allocation) -> str | None:
        return allocation.method or None


class AllocationOut(AllocationSummaryOut):
    shares: list[ShareOut]
    no_buyer: dict[str, list[UnpaidHourOut]]
    overclaimed: list[OverclaimedHourOut]
    warnings: list[str]

    @staticmethod
    def resolve_shares(allocation: Allocation) -> list[queries.Comparison]:
        return queries.side_by_side(allocation)


class IssueIn(Schema):
    method: Method


class AllowanceStatementOut(Schema):
    id: int
    allocation: int = Field(alias="allocation_id")
    participant: str
    method: Method
    pays_on_gross: bool
    amount: Decimal
    first_day: date = Field(alias="allocation.first_day")
    last_day: date = Field(alias="allocation.last_day")
    issued_at: datetime = Field(alias="allocation.issued_at")


class StatementLineOut(Schema):
    day: date
    hour: int
    purchases: Decimal
    sales: Decimal
    counted: Decimal
    all_counted: Decimal
    allowances: Decimal
    amount: Decimal


@router.post("/allocations", response={201: AllocationOut})
def post_allocation(request: Request, file: File[UploadedFile]) -> Status[Allocation]:
    """Share out the waiting allowances by both methods, from each participant's purchases and sales."""
    return Status(201, prepare_allocation(file.name or "file", file.file, by=request.user))  # type: ignore[arg-type]


@router.get("/allocations", response=Items[AllocationSummaryOut])
def list_allocations(request: Request, paging: Query[Paging]) -> dict[str, Any]:
    require(request.user, Role.MONITOR)
    return page_of(Allocation.objects.visible_to(request.user).defer("no_buyer", "overclaimed"), paging)


@router.get("/allocations/{allocation_id}", response=AllocationOut)
def get_allocation(request: Request, allocation_id: Id) -> Allocation:
    return queries.find_allocation(allocation_id, request.user)


@router.post("/allocations/{allocation_id}/issue", response=AllocationOut)
def post_allocation_issue(request: Request, allocation_id: Id, body: IssueIn) -> Allocation:
    """Send each participant its statement by the chosen method. This cannot be undone."""
    allocation = queries.find_allocation(allocation_id, request.user)
    issue_allocation(allocation, by=request.user, method=body.method)
    return allocation


@router.get("/allowance-statements", response=Items[AllowanceStatementOut])
def list_allowance_statements(request: Request, paging: Query[Paging]) -> dict[str, Any]:
    return page_of(queries.statements_visible_to(request.user), paging)


@router.get("/allowance-statements/{statement_id}/lines", response=Items[StatementLineOut])
def list_statement_lines(request: Request, statement_id: Id, paging: Query[Paging]) -> dict[str, Any]:
    """Hour by hour: `amount` is `allowances` * `counted` / `all_counted`, to the cent."""
    return page_of(queries.lines_of(queries.find_statement(statement_id, request.user)), paging)
