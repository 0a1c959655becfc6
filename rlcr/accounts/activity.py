from rlcr.accounts.models import Activity, User


def log_activity(user: User | None, action: str, subject: object, **data: object) -> None:
    Activity.objects.create(user=user, action=action, subject=str(subject), data=data)
