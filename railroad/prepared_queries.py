"""Queries that every act makes. Building one costs Django several times what running it does."""

from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta
from typing import Any, Generic, NamedTuple, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model, QuerySet

M = TypeVar("M", bound=Model)

# Values that no query has of its own, by which to find each argument among its parameters.
_STAND_INS: dict[type, Callable[[int], Any]] = {
    int: lambda n: 1_987_654_000 + n,
    str: lambda n: f"argument {n}",
    date: lambda n: date(1234, 5, 6) + timedelta(days=n),
    datetime: lambda n: datetime(1234, 5, 6) + timedelta(days=n),
}


class _Statement(NamedTuple):
    sql: str
    # For each parameter: which argument it is, or else its own value.
    slots: list[tuple[int | None, Any]]
    model: type[Any]
    # The names of the model's fields that are read, and of the annotations, each by its column.
    fields: dict[str, int]
    annotations: dict[str, int]
    converters: dict[int, tuple[list[Callable[..., Any]], Any]]


class Prepared(Generic[M]):
    """A function that makes a query, as one that gives its rows. The SQL is built once.

    The arguments are whole numbers, strings, dates or times, on which the query must not branch. It gives one
    model's rows, with no `select_related`.
    """

    def __init__(self, build: Callable[..., QuerySet[M]]) -> None:
        self._build = build
        self._statement: _Statement | None = None

    def __call__(self, *arguments: int | str | date) -> list[M]:
        database = connections[DEFAULT_DB_ALIAS]
        statement = self._statement = self._statement or self._prepared(arguments)
        sent = list(map(database.ops.adapt_unknown_value, arguments))
        with database.cursor() as cursor:
            cursor.execute(statement.sql, [own if n is None else sent[n] for n, own in statement.slots])
            rows = list(map(list, cursor.fetchall()))
        found, names = [], list(statement.fields)
        for row in rows:
            for n, (converters, expression) in statement.converters.items():
                for convert in converters:
                    row[n] = convert(row[n], expression, database)
            instance = statement.model.from_db(
                DEFAULT_DB_ALIAS, names, [row[n] for n in statement.fields.values()]
            )
            vars(instance).update({name: row[n] for name, n in statement.annotations.items()})
            found.append(instance)
        return found

    def _prepared(self, arguments: Sequence[int | str | date]) -> _Statement:
        stand_ins = [_STAND_INS[type(each)](n) for n, each in enumerate(arguments)]
        query = self._build(*stand_ins)
        compiler = query.query.get_compiler(DEFAULT_DB_ALIAS)
        sql, parameters = compiler.as_sql()
        sent = [compiler.connection.ops.adapt_unknown_value(each) for each in stand_ins]
        columns = [each[0] for each in compiler.select]
        return _Statement(
            sql,
            [(sent.index(each) if each in sent else None, each) for each in parameters],
            query.model,
            {columns[n].target.attname: n for n in compiler.klass_info["select_fields"]},
            dict(compiler.annotation_col_map),
            compiler.get_converters(columns),
        )
