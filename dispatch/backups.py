"""Backups, in one format for both databases, so that one also moves the books from SQLite to PostgreSQL.

A backup is gzipped lines of JSON: a heading with the migrations applied, then rows by table, then a count.
It is read and written through the models as they were at those migrations, so any later release opens it.
"""

import gzip
import json
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from railroad.errors import BadInput
from railroad.ink import lift_ink
from railroad.models import real_now

FORMAT = 1
APPS = ("railroad", "trainsheet", "orders", "clearances", "dispatch")
BATCH = 2000
Node = tuple[str, str]


def pending_migrations() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def _applied() -> list[Node]:
    loader = MigrationExecutor(connection).loader
    applied = sorted(node for node in loader.applied_migrations if node[0] in APPS)
    if unknown := [node for node in applied if node not in loader.graph.nodes]:
        raise BadInput(f"These books are a later release's ({'.'.join(unknown[0])}). Upgrade Trainwire.")
    return applied


def _models_at(nodes: list[Node]) -> dict[str, Any]:
    apps = MigrationExecutor(connection).loader.graph.make_state(nodes=nodes).apps
    return {model._meta.label_lower: model for model in apps.get_models() if model._meta.app_label in APPS}


@contextmanager
def _snapshot() -> Iterator[None]:
    """One moment's view of every table, which holds up no desk."""
    with connection.cursor() as cursor:
        cursor.execute(
            "BEGIN DEFERRED"
            if connection.vendor == "sqlite"
            else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
        )
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _lines(nodes: list[Node]) -> Iterator[dict[str, Any]]:
    yield {"trainwire backup": FORMAT, "taken": real_now(), "migrations": nodes}
    count = 0
    for label, model in _models_at(nodes).items():
        columns, last = [field.attname for field in model._meta.concrete_fields], 0
        while rows := list(
            model._base_manager.filter(pk__gt=last).order_by("pk").values_list(*columns)[:BATCH]
        ):
            yield {"table": label, "columns": columns, "rows": rows}
            count, last = count + len(rows), rows[-1][columns.index("id")]
    yield {"count": count}


def default_path(reason: str) -> Path:
    return Path(settings.HOME or ".", "backups", f"{real_now():%Y-%m-%d-%H%M%S-%f}-{reason}.trainwire.gz")


def back_up(path: Path) -> Path:
    """The file is private, since it holds password hashes, and has its name only once it is whole."""
    nodes, partial = _applied(), path.with_name(f"{path.name}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with open(os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as file:
            with _snapshot(), gzip.open(file, "wt", compresslevel=3, encoding="utf-8") as text:
                text.writelines(
                    json.dumps(line, default=lambda moment: moment.isoformat()) + "\n"
                    for line in _lines(nodes)
                )
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        raise BadInput(f"Cannot write {path}: {error.strerror}.") from error
    return path


def back_up_before_migrating() -> None:
    if settings.HOME and _applied():
        print(f"Backed up before upgrading: {back_up(default_path('upgrade'))}", file=sys.stderr)


def migrate() -> None:
    _applied()
    call_command("migrate", verbosity=0)


def _read(path: Path) -> Iterator[dict[str, Any]]:
    try:
        with gzip.open(path, "rt", encoding="utf-8") as text:
            yield from map(json.loads, text)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise BadInput(
            f"{path} cannot be read as a backup: {getattr(error, 'strerror', None) or error}."
        ) from error


def _checked(path: Path) -> list[Node]:
    """The migrations of a backup that is whole, and that this release can open."""
    lines = _read(path)
    heading = next(lines, None)
    if not isinstance(heading, dict) or heading.get("trainwire backup") != FORMAT:
        raise BadInput(f"{path} is not a Trainwire backup of format {FORMAT}.")
    nodes: list[Node] = [(app, name) for app, name in heading["migrations"]]
    if not set(nodes) <= set(MigrationExecutor(connection).loader.graph.nodes):
        raise BadInput(f"{path} was made by a later release. Upgrade Trainwire.")
    rows, count = 0, None
    for line in lines:
        rows, count = rows + len(line.get("rows", ())), line.get("count")
    if rows != count:
        raise BadInput(f"{path} is not whole.")
    return nodes


def restore(path: Path) -> Path | None:
    """Replaces the books with a backup's. Returns the backup taken of any that were there."""
    nodes = _checked(path)
    kept = back_up(default_path("before-restore")) if _applied() else None
    _drop_books()
    MigrationExecutor(connection).migrate(nodes)
    models = _models_at(nodes)
    with transaction.atomic():
        for line in (each for each in _read(path) if "table" in each):
            model = models[line["table"]]
            model._base_manager.bulk_create(
                model(**dict(zip(line["columns"], row, strict=True))) for row in line["rows"]
            )
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
                cursor.execute(statement)
    migrate()
    return kept


def _drop_books() -> None:
    """Sessions go too, since a person's id may be another's in the books that are coming."""
    lift_ink()
    apps = (*APPS, "sessions")
    tables = connection.introspection.table_names()
    with connection.constraint_checks_disabled(), transaction.atomic(), connection.cursor() as cursor:
        for table in (each for each in tables if each.partition("_")[0] in APPS or each == "django_session"):
            cursor.execute(
                f"DROP TABLE {connection.ops.quote_name(table)}"
                + " CASCADE" * (connection.vendor != "sqlite")
            )
        if "django_migrations" in tables:
            MigrationRecorder(connection).migration_qs.filter(app__in=apps).delete()
