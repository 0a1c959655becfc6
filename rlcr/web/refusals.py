"""Refusals on a form's fields. One that no form catches becomes a page, in `rlcr.web.errors`."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.forms import BaseForm

from rlcr.rules.refusals import NotAllowed, NotFound, Refusal


@contextmanager
def refusals_on(form: BaseForm) -> Iterator[None]:
    """Turn a refusal inside the block into the form's errors, so that nothing typed is lost."""
    try:
        yield
    except (NotAllowed, NotFound):
        raise
    except Refusal as refusal:
        form.is_valid()  # Errors can only be added to a form that has been checked.
        for cause in refusal.causes:
            form.add_error(cause.field if cause.field in form.fields else None, str(cause))
