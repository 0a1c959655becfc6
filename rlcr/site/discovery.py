"""Finds the apps' parts by name, so that the site never imports `audits` or `recovery`."""

from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from django.conf import settings


def modules_named(name: str) -> list[ModuleType]:
    """That module of each app that has one, bottom floor first."""
    paths = [f"{app}.{name}" for app in settings.PROJECT_APPS if app != __package__]
    return [import_module(path) for path in paths if find_spec(path)]
