"""Queries that are compiled once. Django takes several times as long to write a small query as to run it."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from datetime import date, datetime
from enum import Enum
from functools import lru_cache, wraps
from typing import Any, NoReturn, ParamSpec, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connection, connections
from django.db.models import Model, QuerySet, Value
from django.db.models.expressions import ExpressionList

P = ParamSpec("P")
Row = TypeVar("Row")
M = TypeVar("M", bound=Model)

MOST_VALUES = 40  # A longer list seldom has the same length twice.


@dataclass(frozen=True)
class _Blank:
    place: int

    def __str__(self) -> NoReturn:
        raise TypeError("This lookup rewrites its value, so it cannot be prepared.")


def _shape(argument: Any, values: list[Any]) -> Any:
    """The argument with a blank for each value, which moves to `values`."""
    if argument is None or isinstance(argument, bool | Enum | type):
        return argument
    if isinstance(argument, int | str | date):
        adapt = connection.ops.adapt_datetimefield_value
        values.append(adapt(argument) if isinstance(argument, datetime) else argument)
        return _Blank(len(values) - 1)
    if isinstance(argument, tuple | list | set):
        parts = [_shape(part, values) for part in argument]
        return getattr(argument, "_make", tuple)(parts)
    raise TypeError(f"A prepared query cannot take a {type(argument).__name__}.")


def _stand_in(shape: Any) -> Any:
    if isinstance(shape, _Blank):
        return Value(shape)
    if hasattr(shape, "_make"):
        return shape._make(map(_stand_in, shape))
    if isinstance(shape, tuple) and shape:
        return ExpressionList(*map(_stand_in, shape))
    return shape


def prepared(build: Callable[P, QuerySet[Any, Row]]) -> Callable[P, list[Row]]:
    """Make a function that returns a query set return its rows instead. Each call reads the database.

    `build` runs once for each shape of its arguments, and must depend on nothing else: not the time, nor any row.
    It may branch on a bool, an enum, a class or None. Ints, strings, dates, times and collections of them reach it
    as stand-ins, which it can only hand to a filter on a column of their type. A named tuple may hold any of these.
    """

    @lru_cache(32)
    def compiled(args: tuple[Any, ...], kwargs: tuple[tuple[str, Any], ...]) -> tuple[Any, Any, str, Any]:
        rows = build(*map(_stand_in, args), **{name: _stand_in(shape) for name, shape in kwargs})
        compiler = rows.query.get_compiler(rows.db)
        try:
            sql, blanks = compiler.as_sql()
        except EmptyResultSet:
            sql, blanks = "", ()
        return rows, compiler, sql, blanks

    @wraps(build)
    def run(*args: P.args, **kwargs: P.kwargs) -> list[Row]:
        values: list[Any] = []
        named = tuple((name, _shape(argument, values)) for name, argument in kwargs.items())
        placed = _shape(args, values)
        if len(values) > MOST_VALUES or any(isinstance(each, int) and each.bit_length() > 63 for each in values):
            return list(build(*args, **kwargs))
        rows, compiler, sql, blanks = compiled(placed, named)
        if not sql:
            return []
        params = [values[each.place] if isinstance(each, _Blank) else each for each in blanks]
        rows, compiler = rows.all(), copy(compiler)  # Threads share the originals.
        compiler.connection, compiler.as_sql = connections[rows.db], lambda: (sql, params)
        rows.query.get_compiler = lambda *_, **__: compiler
        return list(rows)

    return run


@prepared
def _every_row(model: type[M]) -> QuerySet[M]:
    return model._default_manager.all()


def only_row(model: type[M]) -> M | None:
    """Of a table that holds at most one."""
    return next(iter(_every_row(model)), None)
