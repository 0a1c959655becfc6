"""After-market recovery (O.3, 30.12)."""

from rlcr.rules.recovery.claims import Purchase

__all__ = ["Purchase"]
