"""The broker when there is no Redis: kombu's SQL transport, on a SQLite file of its own."""

from typing import Any

from django.conf import settings
from kombu.transport import sqlalchemy as sql
from kombu.utils.json import dumps
from sqlalchemy import URL, Engine, create_engine, event

PUT = """INSERT INTO kombu_message (payload, queue_id, visible, version)
    SELECT ?, id, 1, 1 FROM kombu_queue WHERE name = ?"""


class Channel(sql.Channel):
    def _engine_from_config(self) -> Engine:
        url = URL.create("sqlite", database=str(settings.DATA_DIR / "broker.sqlite3"))
        engine = create_engine(url, max_overflow=-1)
        # Without a sync at each commit: a message lost to a power cut loses nothing.
        pragmas = "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL"
        event.listen(engine, "connect", lambda connection, _: connection.executescript(pragmas))
        return engine

    def _put(self, queue: str, payload: Any, **kwargs: Any) -> None:  # type: ignore[override]
        """A submission waits for this, and kombu's own goes through the ORM."""
        engine, _ = self._open()  # type: ignore[no-untyped-call]
        with engine.begin() as connection:
            stored = connection.exec_driver_sql(PUT, (dumps(payload), queue)).rowcount  # type: ignore[no-untyped-call]
        if not stored:  # The queue is new.
            super()._put(queue, payload)  # type: ignore[no-untyped-call]

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        message = super()._get(queue)  # type: ignore[no-untyped-call]
        # kombu only hides the rows that it has delivered.
        self.session.query(self.message_cls).filter_by(visible=False).delete(synchronize_session=False)
        self.session.commit()
        return message


class Transport(sql.Transport):
    Channel = Channel
    polling_interval = 0.5
