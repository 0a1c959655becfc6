"""Checks on curves: numbered columns that are read as one tuple, with None for a gap."""

from itertools import pairwise

from rlcr.market.kinds.findings import Line
from rlcr.web.formats import number


def check_length(line: Line, name: str, length: int, reason: str, *, required: bool = False) -> None:
    """A curve is empty, or has exactly this many points and no gap."""
    points = line[name]
    if len(points) > length:
        line.refuse(f"{name}_{len(points)}", f"This is one too many: {reason}")
    elif (points or required) and (gap := [*points, None].index(None)) < length:
        line.refuse(f"{name}_{gap + 1}", f"This is missing: {reason}")


def check_rising(line: Line, name: str, what: str, *, strictly: bool = True) -> None:
    check_length(line, name, len(line[name]), "a later point is filled in.")
    if None in line[name]:
        return
    for n, (before, after) in enumerate(pairwise(line[name]), 2):
        if after < before or (strictly and after == before):
            rule = "must rise" if strictly else "must not fall"
            return line.refuse(f"{name}_{n}", f"{what} {rule}, but {number(after)} follows {number(before)}.")


def check_mw(line: Line) -> None:
    check_rising(line, "MW", "MW points")
    if len(line["MW"]) < 2:
        line.refuse(f"MW_{len(line['MW']) + 1}", "This is missing: a curve has 2 to 11 points, Pmin to Pmax.")
