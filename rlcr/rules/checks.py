"""A line of a reviewer's checklist. It points things out; the reviewer decides."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    passed: bool | None  # None: only a person can tell.
    text: str
    rule: str = ""
