"""What phones have just entered, and may still take back."""

from collections.abc import Container, Iterator
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

from django.db.models import F

from orders.books import Books
from orders.slips import OWN_FOR
from railroad.models import District, Entry, Person, real_now
from railroad.prepared_queries import Prepared
from rules.checks.reports import too_fast
from rules.model.situation import Situation

# Further back than this in the journal, an entry is no longer a slip of the moment.
MOST_ENTRIES = 300


class Reported(NamedTuple):
    report: int
    train: str
    station: str
    words: str
    # Why it is unlikely, if it is.
    query: str


@lru_cache(maxsize=16)
def _latest(district: int, serial: int, head: str) -> list[tuple[int, datetime, int, str]]:
    """Every phone's screen asks after each act. `head` tells one state of the books from another."""
    return [
        (each.serial, each.real_at, each.actor_id, each.role)
        for each in _by_phone(district, serial - MOST_ENTRIES)
    ]


@Prepared
def _by_phone(district: int, since: int) -> Any:
    entries = Entry.objects.filter(
        district=district,
        kind__in=("os", "correction", "delivery"),
        serial__gt=since,
        actor__role__in=(Person.Role.OPERATOR, Person.Role.CREW),
    )
    return entries.only("serial", "real_at", "actor").annotate(role=F("actor__role"))


def entered_lately(district: District, crew: Person | None = None) -> set[int]:
    """The journal's numbers for one crew's reports and deliveries; with no crew, for operators'."""
    since = real_now() - OWN_FOR
    return {
        serial
        for serial, at, actor, role in _latest(district.pk, district.serial, district.head)
        if at > since and (actor == crew.pk if crew else role == Person.Role.OPERATOR)
    }


def reported(books: Books, situation: Situation, entered: Container[int]) -> Iterator[Reported]:
    """Newest first."""
    rows = [
        (report, situation.trains[key])
        for key, column in books.columns.items()
        for report in column.reports
        if report.serial in entered and report.struck_serial is None and key in situation.trains
    ]
    for report, train in sorted(rows, key=lambda each: -each[0].serial):
        queries = (
            why
            for second, why in too_fast(situation, train)
            if (situation.name(second.place), second.at) == (report.station, report.at)
        )
        words = f"{train} {report.movement} {report.station} {situation.spoken(report.at)}"
        is_asked = situation.house_rules.get("too-fast") != "-"
        yield Reported(report.pk, train.key, report.station, words, next(queries, "") * is_asked)
