"""Where floors above add to this one, when their app is ready."""

from collections.abc import Callable

from rlcr.eligibility.models import IneligibilityPeriod

# A period was made, or reaches further. Runs in the same transaction, which holds the SC's lock.
on_bar: list[Callable[[IneligibilityPeriod], None]] = []
