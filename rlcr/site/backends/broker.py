"""The broker when there is no Redis: kombu's SQL transport, on a SQLite file of its own."""

from typing import Any

from django.conf import settings
from kombu.transport import sqlalchemy as sql
from sqlalchemy import URL, Engine, create_engine, event


class Channel(sql.Channel):
    def _engine_from_config(self) -> Engine:
        url = URL.create("sqlite", database=str(settings.DATA_DIR / "broker.sqlite3"))
        engine = create_engine(url, max_overflow=-1)
        # Without a sync at each commit: a message lost to a power cut loses nothing.
        pragmas = "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL"
        event.listen(engine, "connect", lambda connection, _: connection.executescript(pragmas))
        return engine

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        message = super()._get(queue)  # type: ignore[no-untyped-call]
        # kombu only hides the rows that it has delivered.
        self.session.query(self.message_cls).filter_by(visible=False).delete(synchronize_session=False)
        self.session.commit()
        return message


class Transport(sql.Transport):
    Channel = Channel
    polling_interval = 0.5
