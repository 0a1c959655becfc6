"""Many requests from one spreadsheet: all of them or none, with errors by row."""

import uuid
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal, InvalidOperation
from itertools import groupby
from typing import IO, TypeVar

from rlcr.accounts.access import require
from rlcr.accounts.models import Role, User
from rlcr.changes.automated.actions import keep_unread, submit
from rlcr.changes.automated.screening import Verdict, screen
from rlcr.changes.automated.submission import Submission
from rlcr.changes.levels.queries import LevelsInForce, fleet_of
from rlcr.changes.models import Attempt, AutomatedRequest
from rlcr.clock import queries as clock
from rlcr.rules.exact import say_dollars
from rlcr.rules.in_force import Row as LevelRow
from rlcr.rules.kept import Kept
from rlcr.rules.markets import MARKET_WORDS, REQUESTABLE, Component
from rlcr.rules.refusals import Refusal, TooLarge
from rlcr.rules.screening import resource_refusals
from rlcr.tables import Column, Kind, Problems, Row, Sheet, Table, read_table
from rlcr.web.forms import FIRST_DAY, LAST_DAY

T = TypeVar("T")

MOST_ROWS = 3_000  # Screening holds a lock, so it must end in seconds.
VALUES = [f"VALUE_{n}" for n in range(1, 11)]
POINTS = [f"POINT_{n}" for n in range(1, 12)]
COLUMNS = [
    Column("RES_ID", required=True, aliases=["RESOURCE"]),
    Column("CONFIGURATION"),
    Column("TRADE_DATE", Kind.DATE, required=True, aliases=["START_DATE"]),
    Column("END_DATE", Kind.DATE),
    Column("MARKET", required=True),
    Column("COMPONENT", required=True),
    Column("FIRST_HOUR", Kind.INTEGER),
    Column("LAST_HOUR", Kind.INTEGER),
    Column("FLOW_ORDER"),
    Column(VALUES[0], Kind.DECIMAL, required=True, may_be_blank=True, aliases=["VALUE"]),
    *(Column(name, Kind.DECIMAL) for name in VALUES[1:] + POINTS),
    Column("NOTE"),
]
_COMPONENTS = {component.name.replace("_", ""): component for component in Component}
_COLUMN_OF = {"resource": "RES_ID", "values": VALUES[0], "break_points": POINTS[0]}


@dataclass(frozen=True)
class Line:
    sheet: str
    number: int
    submission: Submission


@dataclass(frozen=True)
class RequestFile(Kept):
    """A file that has been read, but not yet screened."""

    lines: list[Line]
    warnings: list[str] = field(default_factory=list)

    @property
    def submissions(self) -> list[Submission]:
        return [line.submission for line in self.lines]

    def preview(self, by: User) -> list[Verdict]:
        """What sending it now would give. It is no attempt, and nothing is kept."""
        verdicts = screen(self.submissions, by, clock.now())
        self._check(verdicts)
        return verdicts

    def send(self, by: User, token: uuid.UUID | None = None) -> list[AutomatedRequest]:
        return submit(self.submissions, by=by, route=Attempt.Route.FILE, token=token, check=self._check)

    def _check(self, verdicts: Sequence[Verdict]) -> None:
        problems = Problems()
        for line, verdict in zip(self.lines, verdicts, strict=True):
            for cause in verdict.causes:
                column = _COLUMN_OF.get(cause.field, cause.field.upper())
                problems.add(cause.message, sheet=line.sheet, row=line.number, column=column, rule=cause.rule)
        problems.check()


def read_requests(file: IO[bytes], by: User, *, dry_run: bool) -> RequestFile:
    """Unless it is a dry run, a file that cannot be read is kept as one refused attempt."""
    require(by, Role.SUBMITTER)
    try:
        return _read(read_table(file, COLUMNS))
    except Refusal as refusal:
        if not dry_run:
            keep_unread(refusal, by=by, route=Attempt.Route.FILE)
        raise


def _read(table: Table) -> RequestFile:
    lines, skipped = [], 0
    for row in table:
        if all(row[name] is None for name in VALUES):
            skipped += 1
        elif submission := _submission(table, row):
            lines.append(Line(row.sheet, row.number, submission))
        if len(lines) > MOST_ROWS:
            raise TooLarge(f"A file holds at most {MOST_ROWS:,} rows with values. Split it.")
    if not lines:
        raise Refusal("No row has a value. Fill in VALUE_1, and more for start-up and energy.")
    warnings = table.warnings + [f"The column “{name}” is not known, and was ignored." for name in table.ignored]
    if skipped:
        warnings.append(f"{skipped:,} {'row has' if skipped == 1 else 'rows have'} no values, so no request.")
    return RequestFile(lines, warnings)


def _submission(table: Table, row: Row) -> Submission | None:
    before = table.problems.count

    def word(column: str, meanings: dict[str, T], wanted: str) -> T | None:
        meaning = meanings.get("".join(filter(str.isalpha, row[column])).upper())
        if meaning is None:
            table.refuse(row, column, f"Write {wanted}.")
        return meaning

    def figures(columns: Sequence[str]) -> list[Decimal]:
        cells = [row[name] for name in columns]
        given = [cell for cell in cells if cell is not None]
        if None in cells[: len(given)]:
            table.refuse(row, columns[cells.index(None)], "This is blank, but a later one is not. Fill it in.")
        return given

    market = word("MARKET", MARKET_WORDS, "DAM or RTM")
    component = word("COMPONENT", _COMPONENTS, "minimum_load, start_up or energy")
    values, points = figures(VALUES), figures(POINTS)
    for column in ("TRADE_DATE", "END_DATE"):
        if row[column] and not FIRST_DAY <= row[column] <= LAST_DAY:
            table.refuse(row, column, f"Give a date from {FIRST_DAY.year} to {LAST_DAY.year}.")
    declared = (row["FLOW_ORDER"] or "N").upper()
    flow_order, charge = declared in ("Y", "YES", "TRUE"), None
    if not flow_order and declared not in ("N", "NO", "FALSE"):
        try:
            charge = Decimal(declared.removeprefix("$"))
        except InvalidOperation:
            table.refuse(row, "FLOW_ORDER", "Write Y, N or the charge in $/MMBtu, such as 0.25.")
    if table.problems.count > before or not market or not component:
        return None
    return Submission(
        row["RES_ID"], row["TRADE_DATE"], market, component, values,
        row["END_DATE"], row["FIRST_HOUR"], row["LAST_HOUR"], row["CONFIGURATION"] or "",
        points, flow_order, charge,
    )  # fmt: skip


def template(user: User, trade_date: date, market: str) -> Sheet:
    """A row for each level that the user's resources can ask to change, with the values left blank."""
    require(user, Role.SUBMITTER)
    day = LevelsInForce(trade_date, market, fleet_of(user, trade_date))
    rows = list(_template_rows(day))
    most = max((len(levels) for _, levels in rows), default=1)
    headers = [column.name for column in COLUMNS if column.name not in VALUES[most:] + POINTS]
    filled = [
        {
            "RES_ID": res_id,
            "CONFIGURATION": levels[0].slot.configuration,
            "TRADE_DATE": trade_date,
            "MARKET": str(market),
            "COMPONENT": levels[0].slot.component.value,
            "NOTE": "; ".join(map(_note, levels)),
        }
        for res_id, levels in rows
    ]
    return Sheet("Requests", headers, [[row.get(header) for header in headers] for row in filled])


def _template_rows(day: LevelsInForce) -> Iterator[tuple[str, list[LevelRow]]]:
    for standing in day.fleet([24]):
        resource = standing.member.registration
        allowed = [component for component in REQUESTABLE if not resource_refusals(resource, component)]
        for period in standing.periods:
            for _, levels in groupby(period.levels.of(*allowed), key=lambda row: row.slot[:2]):
                yield resource.res_id, list(levels)


def _note(row: LevelRow) -> str:
    figures = {"default": row.default, "threshold": row.threshold}
    said = [f"{name} {say_dollars(figure)}" for name, figure in figures.items() if figure is not None]
    return f"{row.slot.name}: {', '.join(said)}"
