"""Any day's books: the order book, the clearance pages, the train sheet and the journal."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import groupby
from typing import Any

from django.db.models import Q
from django.http import HttpResponse

from clearances.deliveries import delivery_times
from dispatch.forms.pages import Day, OrderBook
from dispatch.screens.sheet import leaves_of, sheet_regions
from dispatch.services.tricks import tricks_of
from dispatch.views.access import DISPATCHERS, at_district
from dispatch.views.visits import Visit
from orders.books import BookedOrder, read_orders, situation_of
from orders.history import situation_on
from railroad.models import District
from rules.model.clauses import AnnulSchedule
from rules.model.timetable import in_effect
from rules.movement import delivery
from trainsheet.models import Note

COLUMNS_ON_PAPER = 18


def day_context(visit: Visit) -> dict[str, Any]:
    day = visit.read(Day).day or visit.now.date()
    uses = {
        "registers": any(station.register for station in visit.district.line.stations),
        "line_ups": visit.district.line_ups.exists(),
    }
    return {"day": day, "before": day - timedelta(days=1), "after": day + timedelta(days=1), "uses": uses}


def span_of(day: date) -> tuple[datetime, datetime]:
    return datetime.combine(day, time.min), datetime.combine(day, time.max)


@dataclass(frozen=True)
class Page:
    number: int
    orders: list[BookedOrder]
    # NP 28(b): one diagonal when all on the page are done with, and a second when all before it are too.
    struck: bool
    crossed: bool


def _pages(district: District, orders: list[BookedOrder], slow: bool) -> Iterator[Page]:
    standing = district.orders.filter(live=True, mark="", slow=slow).values_list("page", flat=True)
    first_standing = min(standing, default=None)
    for number, on_page in groupby(orders, key=lambda written: written.row.page):
        struck = number not in standing
        yield Page(
            number, list(on_page), struck, struck and (first_standing is None or number < first_standing)
        )


@at_district(DISPATCHERS)
def order_book(visit: Visit) -> HttpResponse:
    context, slow = day_context(visit), visit.read(OrderBook).slow
    day = context["day"]
    # The slow-order book runs on from day to day: a day shows what stood or was written on it.
    stood = Q(day__lte=day) & (Q(marked=None) | Q(marked__gte=span_of(day)[0]))
    orders = read_orders(visit.district.orders.filter(stood if slow else Q(day=day), slow=slow))
    on_clearance = visit.district.handovers.filter(
        at__range=span_of(day), number__isnull=False
    ).select_related("clearance")
    pages = list(_pages(visit.district, orders, slow))
    return visit.page(
        "books/orders.html",
        pages=pages,
        slow=slow,
        general_orders=visit.district.general_orders.filter(at__lte=span_of(day)[1]).exclude(
            cancelled__lt=span_of(day)[0]
        )
        if slow
        else [],
        on_clearance=[] if slow else on_clearance,
        transfers=[] if slow else visit.district.transfers.filter(relieving_signed__range=span_of(day)),
        grants=[] if slow else visit.district.grants.filter(at__range=span_of(day)),
        **context,
    )


@at_district(DISPATCHERS)
def clearance_pages(visit: Visit) -> HttpResponse:
    context = day_context(visit)
    district, line = visit.district, visit.district.line
    rows = list(district.clearances.filter(day=context["day"], withdrawn=None).select_related("handover"))
    waiting = _entered_ahead(visit) if context["day"] == visit.now.date() else {}
    delivered = delivery_times(district, rows)
    lines = [(row, delivered.get(row.pk)) for row in rows]
    offices = [
        (
            station,
            [(row, at) for row, at in lines if row.station == station.name],
            waiting.get(station.name, []),
        )
        for station in line.stations
        if station.name in waiting or any(row.station == station.name for row in rows)
    ]
    return visit.page("books/clearances.html", offices=offices, **context)


def _entered_ahead(visit: Visit) -> dict[str, list[tuple[str, list[tuple[int, bool]]]]]:
    """NP 27(a)(d)(g): each address is entered as its order is sent, and crossed if annulled there."""
    situation = situation_of(visit.district, visit.now)
    lines: dict[tuple[str, str], list[tuple[int, bool]]] = {}
    for order in situation.orders:
        for address in (each for each in order.addresses if each.to.party):
            trains = situation.members(address.to.party) if address.to.party else []
            struck = delivery.is_struck(situation, delivery.Copy(order, address), None)
            lies = any(
                copy.address is address for train in trains for copy in delivery.undelivered(situation, train)
            )
            if lies or struck:
                lines.setdefault((situation.name(address.to.station), address.to.who), []).append(
                    (order.number, struck)
                )
    found: dict[str, list[tuple[str, list[tuple[int, bool]]]]] = {}
    for (station, who), numbers in lines.items():
        found.setdefault(station, []).append((who, numbers))
    return found


@at_district(DISPATCHERS)
def train_sheet(visit: Visit) -> HttpResponse:
    context = day_context(visit)
    situation, columns = situation_on(visit.district, context["day"])
    screen = sheet_regions(situation, situation.trains.values(), columns, live=False)
    first, last = span_of(context["day"])
    notes = visit.district.notes.filter(at__range=(first, last))
    annulled = [
        c
        for o in situation.orders
        for c in o.clauses_of(AnnulSchedule)
        if any(t.run and t.run.day == first.date() for t in situation.members(c.train))
    ]
    return visit.page(
        "books/sheet.html",
        screen=screen,
        leaves=leaves_of(screen, COLUMNS_ON_PAPER),
        rows=[column.row for column in columns.values() if column.row.called],
        timetables=dict.fromkeys(
            filter(None, (in_effect(situation.timetables, moment) for moment in (first, last)))
        ),
        tricks=[trick for trick in tricks_of(visit.district) if trick.began <= last and trick.ended >= first],
        notes=[
            (label, found)
            for kind, label in Note.Kind.choices
            if (found := [note for note in notes if note.kind == kind])
        ],
        annulled=[
            f"{clause.train} annulled {situation.between(clause.start, clause.end)}" for clause in annulled
        ],
        **context,
    )


@at_district(DISPATCHERS)
def journal(visit: Visit) -> HttpResponse:
    context = day_context(visit)
    entries = visit.district.journal.filter(at__range=span_of(context["day"])).exclude(
        kind__in=("tidied", "marked-off")
    )
    return visit.page("books/journal.html", entries=entries.reverse()[:5000], **context)
