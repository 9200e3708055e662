"""Queries that every act makes. Building one costs Django several times what running it does."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any, Generic, TypeVar

from django.db import connection
from django.db.models import Model, QuerySet

M = TypeVar("M", bound=Model)

# Values that no query has of its own, by which to find each argument among its parameters.
_STAND_INS: dict[type, Callable[[int], Any]] = {
    int: lambda n: 1_987_654_000 + n,
    str: lambda n: f"argument {n}",
    datetime: lambda n: datetime(1234, 5, 6) + timedelta(days=n),
}


class Prepared(Generic[M]):
    """A function that makes a query, as one that gives its rows. The SQL is built once.

    The arguments are whole numbers, strings or times, and the query must not branch on them.
    """

    def __init__(self, build: Callable[..., QuerySet[M]]) -> None:
        self._build = build
        self._built: tuple[type[M], str, list[tuple[int | None, Any]]] | None = None

    def __call__(self, *arguments: int | str | datetime) -> list[M]:
        if self._built is None:
            stand_ins = [_STAND_INS[type(each)](n) for n, each in enumerate(arguments)]
            query = self._build(*stand_ins)
            sql, parameters = query.query.sql_with_params()
            sent = [connection.ops.adapt_unknown_value(each) for each in stand_ins]
            self._built = query.model, sql, [(sent.index(p) if p in sent else None, p) for p in parameters]
        model, sql, slots = self._built
        return list(model._default_manager.raw(sql, [own if n is None else arguments[n] for n, own in slots]))
