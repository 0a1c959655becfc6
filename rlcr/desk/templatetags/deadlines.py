from django import template

from rlcr.cases.machine import Side
from rlcr.cases.models import Deadline
from rlcr.web.formats import time_of_day

register = template.Library()


@register.filter
def what_is_due(deadline: Deadline) -> str:
    """For a place that already gives the day."""
    label = deadline.clock.label
    if not deadline.ends_with_its_day:
        return f"{label}, {time_of_day(deadline.due_at)}"
    # Alone, "The bar starts" would seem to bar this day too.
    return f"{label} when this day ends" if deadline.holder == Side.OTHER else label
