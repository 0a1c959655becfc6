from celery import shared_task

from rlcr.desk.search.index import index_text_of


@shared_task
def read_file(evidence_id: int) -> None:
    """Extract the text of new evidence, for search."""
    index_text_of(evidence_id)
