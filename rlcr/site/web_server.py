"""The web server in production."""

import gc
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connections
from gunicorn.app.base import BaseApplication
from gunicorn.workers.gthread import ThreadWorker

from rlcr.clock.middleware import queued
from rlcr.site.warming import warm_up


class _Threads(ThreadPoolExecutor):
    def submit(self, serve: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(queued(serve), *args, **kwargs)


class Worker(ThreadWorker):  # type: ignore[misc]
    """It accepts each connection at once, and notes how long it then waits for a thread."""

    def get_thread_pool(self) -> ThreadPoolExecutor:
        return _Threads(self.cfg.threads)


class Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, bind: str, workers: int) -> None:
        self.options = {
            "bind": bind,
            "workers": workers,
            "worker_class": f"{__name__}.Worker",
            "threads": 4,
            "preload_app": True,
            "graceful_timeout": 20,
            "logconfig_dict": settings.LOGGING,
            "control_socket_disable": True,
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> object:
        application = get_wsgi_application()
        warm_up()
        connections.close_all()  # The workers must not inherit one.
        gc.freeze()  # What is loaded by now stays, and stays shared between the workers.
        return application
