"""The full-text index over `Words`: FTS5 on SQLite, a GIN index on PostgreSQL."""

from collections.abc import Sequence

from django.db import connection, connections
from django.db.models.expressions import RawSQL

from rlcr.desk.models import Words

_ADD = "INSERT INTO desk_fts (rowid, shared, internal) VALUES (new.id, new.shared, new.internal);"
_DROP = "INSERT INTO desk_fts (desk_fts, rowid, shared, internal) VALUES ('delete', old.id, old.shared, old.internal);"
_SHARED = "array_to_tsvector(string_to_array(shared, ' '))"
_ALL = f"({_SHARED} || array_to_tsvector(string_to_array(internal, ' ')))"
COMMON = 2000  # So many matches are quick to come upon without the index.

SET_UP = {
    "sqlite": [
        "CREATE VIRTUAL TABLE IF NOT EXISTS desk_fts USING fts5(shared, internal, content=desk_words, "
        """content_rowid=id, detail=column, columnsize=0, tokenize="ascii tokenchars '.'")""",
        f"CREATE TRIGGER IF NOT EXISTS words_added AFTER INSERT ON desk_words BEGIN {_ADD} END",
        f"CREATE TRIGGER IF NOT EXISTS words_dropped AFTER DELETE ON desk_words BEGIN {_DROP} END",
        f"CREATE TRIGGER IF NOT EXISTS words_changed AFTER UPDATE ON desk_words BEGIN {_DROP} {_ADD} END",
    ],
    "postgresql": [
        f"CREATE INDEX IF NOT EXISTS words_shared ON desk_words USING gin ({_SHARED})",
        f"CREATE INDEX IF NOT EXISTS words_all ON desk_words USING gin ({_ALL})",
    ],
}


def set_up(using: str, **kwargs: object) -> None:
    """Run after every migration, and after a restore has loaded its rows."""
    database = connections[using]
    tables = database.introspection.table_names()
    if Words._meta.db_table not in tables:
        return
    with database.cursor() as cursor:
        for statement in SET_UP[database.vendor]:
            cursor.execute(statement)
        if database.vendor == "sqlite" and "desk_fts" not in tables:
            cursor.execute("INSERT INTO desk_fts (desk_fts) VALUES ('rebuild')")


def matching(words: Sequence[str], *, internal: bool, sign: str = "") -> RawSQL:
    """The ids that have words starting with each of these. `sign` "-" gives locker files' ids."""
    # A short word or a figure must match whole: as a prefix it would match nearly everything.
    terms = [(word, len(word) > 2 and not word[-1].isdigit()) for word in words]
    if connection.vendor == "sqlite":
        query = " AND ".join(f'"{word}"{"*" * prefix}' for word, prefix in terms)
        query = query if internal else f"shared: ({query})"
        return RawSQL(f"SELECT {sign}rowid FROM desk_fts WHERE desk_fts MATCH %s", [query])
    query = " & ".join(f"'{word}'{':*' * prefix}" for word, prefix in terms)
    found = f"SELECT {sign}id FROM desk_words WHERE {_ALL if internal else _SHARED} @@ %s::tsquery"
    # PostgreSQL takes any prefix to be common, and would read case after case to fill a page. So ask the index first.
    with connection.cursor() as cursor:
        cursor.execute(f"WITH found AS MATERIALIZED ({found}) SELECT ARRAY(TABLE found LIMIT {COMMON})", [query])
        (ids,) = cursor.fetchone()
    return RawSQL("SELECT unnest(%s::bigint[])", [ids]) if len(ids) < COMMON else RawSQL(found, [query])
