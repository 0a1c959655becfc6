"""Keeps the tables up to date, one process at a time."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

LOCK = int.from_bytes(b"rlcr")


@contextmanager
def locked() -> Iterator[None]:
    """Wait for any other process that is changing the tables. A lock dies with its process."""
    if connection.vendor == "postgresql":
        with closing(connection.copy()) as holder, holder.cursor() as cursor:
            cursor.execute("SET lock_timeout = 0")
            cursor.execute("SELECT pg_advisory_lock(%s)", [LOCK])
            yield
    else:
        # SQLite's file lock is the one that works on every system.
        with closing(sqlite3.connect(settings.DATA_DIR / "schema.lock", timeout=3600)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield


def migrate(*, always: bool = False) -> None:
    """`always` runs the hooks that make triggers and indexes even when no migration is due."""
    with locked():
        executor = MigrationExecutor(connection)
        if always or executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, skip_checks=True)
