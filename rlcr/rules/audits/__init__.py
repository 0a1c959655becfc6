"""Audits: what to look at, what counts as evidence, and what follows from a failure (O.2)."""

from rlcr.rules.audits.bar import Bar, bar_after

__all__ = ["Bar", "bar_after"]
