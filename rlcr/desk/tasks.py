from celery import shared_task

from rlcr.desk.search.index import read_unread_files


@shared_task
def read_files() -> None:
    """Extract the text of new evidence, for search."""
    read_unread_files()
