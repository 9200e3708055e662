"""A crew's own screen, for a railroad with no operators: their orders, their clearance, and their reports."""

from typing import NamedTuple

from dispatch.screens.office import expected_card, live_clearances, order_cards
from dispatch.screens.pieces import Screen, piece
from orders.books import Books
from orders.transmission import copying_crew
from railroad.models import District
from rules import delivery
from rules.advice.meaning import to_train
from rules.line import Place
from rules.numbering import known_at
from rules.papers import route_of
from rules.situation import Situation, spoken
from rules.trains import Train

STATIONS_OFFERED = 3


class Cab(NamedTuple):
    key: str
    name: str
    whereabouts: str
    # The next station with orders for the train, which its order signal would tell them.
    orders_at: str


def present_trip(books: Books, situation: Situation, crew: str) -> Train | None:
    """A crew goes on to its return trip, or its next running order, under a new name."""
    keys = [crew, *(key for key, column in books.columns.items() if column.row.crew == crew)]
    trips = [situation.trains[key] for key in keys if key in situation.trains]
    return next((trip for trip in trips if not trip.ended), trips[-1] if trips else None)


def _note(train: Train, place: Place) -> str:
    due = train.run.leaving.get(place) if train.run else None
    notes = ["you are here" * train.is_at(place), f"timetable {spoken(due)}" if due else ""]
    return "; ".join(filter(None, notes))


def crew_screen(district: District, books: Books, situation: Situation, crew: str) -> Screen:
    train = present_trip(books, situation, crew)
    if train is None:
        return {"offices": [piece("cab", Cab("", "Off duty", "Your train is no longer on the sheet.", ""))]}
    lying = [c.place for c in delivery.undelivered(situation, train) if not train.has_passed(c.place)]
    orders_at = min(lying, key=lambda place: place * train.step, default=None)
    cab = Cab(
        train.key,
        str(known_at(situation, train, train.place)),
        situation.whereabouts(train),
        "" if orders_at is None else situation.name(orders_at),
    )
    pieces = [piece("cab", cab)]
    for card in order_cards(books, situation, situation.name(train.place)):
        if copying_crew(situation, situation.by_serial[card.step.serial], train.place) is train:
            pieces.append(piece("copy", card._replace(train=train.key)))
    clearances = live_clearances(district, books)
    ahead = [place for place in route_of(situation, train) or [train.place] if not train.has_passed(place)]
    for place in (
        ahead
        if train.is_work
        else dict.fromkeys([*ahead[:STATIONS_OFFERED], *([] if orders_at is None else [orders_at])])
    ):
        card_here = expected_card(
            books, situation, place, train, None, clearances[situation.name(place), train.key]
        )
        here = train.is_at(place)
        pieces.append(
            piece(
                "expected",
                card_here._replace(
                    name=card_here.station,
                    note=_note(train, place),
                    own=True,
                    clearance=card_here.clearance if here else "none",
                ),
            )
        )
    trips = [each for each in (situation.trains.get(train.outbound), train) if each]
    for serial in sorted(
        {serial for trip in trips for serial in delivery.in_hand(situation, trip)}, reverse=True
    ):
        order = situation.by_serial[serial]
        pieces.append(
            piece(
                "held",
                (serial, order.number, order.text, " ".join(to_train(situation, order, train)), order.mark),
            )
        )
    return {"offices": pieces}
