from datetime import date
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery


def last_date(rows: QuerySet[Any], column: str, by: date | OuterRef, *same: str) -> Subquery:
    """The latest date in `column` up to `by`, among the rows that share the `same` columns with the outer one.

    "No later row exists" would say as much, but PostgreSQL then compares every pair of rows.
    """
    shared = {name: OuterRef(name) for name in same}
    earlier = rows.filter(**shared, **{f"{column}__lte": OuterRef(by) if isinstance(by, OuterRef) else by})
    return Subquery(earlier.order_by(f"-{column}").values(column)[:1])
