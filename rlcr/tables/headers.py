"""Finding the table in a file: which sheet, which delimiter, which row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from rlcr.rules.refusals import Refusal, TooLarge
from rlcr.tables.cells import as_text
from rlcr.tables.columns import Column, match
from rlcr.tables.formats.grid import Grid
from rlcr.tables.problems import Problem, quoted

SEARCHED_ROWS = 100
SEARCHED_COLUMNS = 1000


class NoTable(Problem):
    """No row of the file has the headers that are required."""


@dataclass(frozen=True)
class Header:
    grid: Grid
    row: int
    cells: list[str]
    positions: dict[str, list[int]]
    missing: list[str]
    above: list[str]

    @property
    def fit(self) -> tuple[bool, bool, int]:
        complete = bool(self.positions) and not self.missing
        return complete, complete and not self.grid.hidden, len(self.positions)


def find(grids: Sequence[Grid], columns: Sequence[Column]) -> list[Header]:
    """The header row that fits best, and its like on other sheets, where a table is carried on."""
    candidates: list[Header] = []
    failures: list[Refusal] = []
    for grid in grids:
        rows: list[Header] = []
        try:
            rows.extend(_candidates(grid, columns))
        except TooLarge:
            raise
        except Refusal as failure:  # Perhaps only the wrong delimiter. If not, reading meets it again.
            failures.append(failure)
        if rows:
            candidates.append(max(rows, key=lambda header: header.fit))
    best = max(candidates, key=lambda header: header.fit, default=None)
    if failures and not (best and best.positions and (best.fit[0] or best.grid.delimiter)):
        raise failures[0]
    if best is None:
        raise NoTable("The file is empty.")
    if not best.fit[0]:
        raise _no_table(best, columns)
    if best.grid.delimiter:
        return [_unambiguous(best)]
    return [_unambiguous(header) for header in candidates if header.fit[:2] == best.fit[:2]]


def likeness(grid: Grid, columns: Sequence[Column]) -> int:
    """How many of the columns the best row names, less the required ones that it lacks."""
    best = 0
    try:
        for header in _candidates(grid, columns):
            best = max(best, len(header.positions) - len(header.missing))
    except Problem:  # The wrong delimiter, or a fault that reading will meet again.
        pass
    return best


def _candidates(grid: Grid, columns: Sequence[Column]) -> Iterator[Header]:
    above: list[str] = []
    for number, line in islice(grid.lines(), SEARCHED_ROWS):
        cells = [as_text(cell) for cell in line[:SEARCHED_COLUMNS]]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            positions = match(columns, cells)
            missing = [column.name for column in columns if column.required and column.name not in positions]
            yield Header(grid, number, cells, positions, missing, above)
            if len(positions) == len(columns) or (not missing and len(positions) == len(cells) > 1):
                return
            above = [*above, " ".join(filter(None, cells))]


def _no_table(best: Header, columns: Sequence[Column]) -> NoTable:
    wanted = ", ".join(best.missing or [column.name for column in columns])
    seen = ", ".join(quoted(cell) for cell in [*filter(None, best.cells)][:20])
    if not best.positions:
        return NoTable(f"No row of headers was found. The table needs {wanted}, but the file starts with {seen}.")
    lack = f"The column {wanted} is" if len(best.missing) == 1 else f"The columns {wanted} are"
    return NoTable(f"{lack} missing. The headers are {seen}.", sheet=best.grid.sheet, row=best.row)


def _unambiguous(header: Header) -> Header:
    for name, positions in header.positions.items():
        if len(positions) > 1:
            twins = " and ".join(quoted(header.cells[position]) for position in positions[:2])
            cause = f"Both {twins} could be the column {name}. Remove or rename one."
            raise Problem(cause, sheet=header.grid.sheet, row=header.row)
    return header
