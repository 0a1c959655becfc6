"""The `rlcr` command, which is also `manage.py`."""

import os
import signal
import sys
import textwrap
from contextlib import nullcontext
from importlib.metadata import PackageNotFoundError, version

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands, load_command_class
from django.db import DatabaseError

from rlcr.rules.refusals import Refusal
from rlcr.site import data_folder, memory, schema

HELP = {"help", "--help", "-h"}
# These run in a throwaway folder, away from the site's data and services.
WITHOUT_DATA = {"allowance", "demo", "states", "--version", *HELP}
# These take the tables as they find them. Our other commands have them brought up to date first.
WITHOUT_MIGRATING = {"backup", "restore", *WITHOUT_DATA}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rlcr.site.settings")
    memory.collect_seldom()
    memory.share_one_heap()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Stop as for Ctrl-C, tidying up.
    words = sys.argv[1:] or ["help"]
    if "--help" in words[1:] or "-h" in words[1:]:
        words = ["help", words[0]]
    try:
        with data_folder.throwaway() if words[0] in WITHOUT_DATA else nullcontext():
            _run(words)
    except Refusal as refusal:
        sys.exit("\n".join(map(str, refusal.causes)))
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except DatabaseError as error:
        sys.exit(f"The database cannot be used: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def _run(words: list[str]) -> None:
    django.setup()
    ours = {name: app for name, app in sorted(get_commands().items()) if app in settings.PROJECT_APPS}
    if words[0] in HELP and len(words) == 1:
        print(_usage(ours))
    elif words == ["--version"]:
        print(_version())
    else:
        if words[0] in ours and words[0] not in WITHOUT_MIGRATING:
            schema.migrate(always=words[0] in ("serve", "web"))
        execute_from_command_line(["rlcr", *words])


def _usage(commands: dict[str, str]) -> str:
    lines = [
        textwrap.fill(
            load_command_class(app, name).help, 100, initial_indent=f"  {name:<11}", subsequent_indent=" " * 13
        )
        for name, app in commands.items()
    ]
    return "\n".join(["Usage: rlcr COMMAND", "", *lines, "", "`rlcr COMMAND --help` gives a command's options."])


def _version() -> str:
    try:
        return f"rlcr {version('rlcr')}"
    except PackageNotFoundError:
        return "rlcr, from a checkout"
