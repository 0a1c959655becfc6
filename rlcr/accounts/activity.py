from django.db.models import Model

from rlcr.accounts.models import Activity, User


def log_activity(user: User | None, action: str, subject: object, **data: object) -> None:
    """Add a line to the access log. `action` is shown as it is: "downloaded evidence"."""
    subject = subject.email if isinstance(subject, User) else subject  # Names change and repeat.
    Activity.objects.create(user=user, action=action, subject=str(subject), data=data)


def save_changes(row: Model, **values: object) -> dict[str, dict[str, object]]:
    """Save the values that are given and differ, and say what they were, for the log."""
    changes = {
        field: {"from": getattr(row, field), "to": value}
        for field, value in values.items()
        if value is not None and value != getattr(row, field)
    }
    for field in changes:
        setattr(row, field, values[field])
    row.save(update_fields=list(changes))
    return changes
