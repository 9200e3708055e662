"""A crew's own screen: the choice of a train, what it may do, its orders and clearance, and its reports."""

from collections.abc import Container, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from dispatch.screens.lately import entered_lately, reported
from dispatch.screens.office import DUE_SOON, expected_card, live_clearances, order_cards
from dispatch.screens.pieces import Piece, Screen, piece
from orders.books import Books
from orders.crews import open_to, present_trip, trains_held
from orders.transmission import copying_crew
from railroad.models import District, Person
from rules.advice.cab.briefing import Briefing, briefing_for
from rules.advice.cab.knowledge import as_crew_knows
from rules.advice.meaning import to_train
from rules.model.customs import Customs
from rules.model.line import Place
from rules.model.situation import Situation
from rules.model.trains import Train
from rules.movement import delivery
from rules.movement.limits import route_of
from rules.movement.papers import STANDING, papers_of
from rules.movement.section_numbers import known_at

STATIONS_OFFERED = 3
FEWEST_OFFERED = 4


class Cab(NamedTuple):
    key: str
    name: str
    whereabouts: str
    # The next station with orders for the train, which its order signal would tell them.
    orders_at: str


class Choice(NamedTuple):
    key: str
    name: str
    note: str
    held_by: str


def crew_screen(
    district: District,
    books: Books,
    situation: Situation,
    crew: str,
    person: Person | None = None,
    districts: Sequence[District] = (),
) -> Screen:
    """`crew` is the key that the crew holds. With `person`, it is one phone's screen."""
    train = present_trip(books, situation, crew)
    entered = entered_lately(district, person) if person else set()
    own = [each for each in reported(books, situation, entered) if _is_theirs(books, each.train, crew)]
    reports = [piece("reported", each) for each in own[:1]]
    if train is None or situation.is_gone(train):
        choices = list(_choices(district, books, situation, person, districts)) if person else []
        cab = _off_duty(situation, train, crew, "" if crew else _taken_back(district, person), bool(choices))
        return {"offices": [piece("cab", cab), *reports, *choices]}
    lying = [c.place for c in delivery.undelivered(situation, train) if not train.has_passed(c.place)]
    orders_at = train.first_of(lying)
    cab = Cab(
        train.key,
        str(known_at(situation, train, train.place)),
        situation.whereabouts(train),
        "" if orders_at is None or train.is_at(orders_at) else situation.name(orders_at),
    )
    briefing = briefing_for(situation, train)
    pieces = [
        piece("cab", cab),
        piece("briefing", (briefing.headline, briefing.lines, briefing.as_far_as is not None)),
    ]
    by_hand = district.railroad.copies_by_hand
    for card in order_cards(books, situation, situation.name(train.place)):
        if copying_crew(situation, situation.by_serial[card.step.serial], train.place) is train:
            pieces.append(piece("copy", card._replace(train=train.key, by_hand=by_hand)))
    pieces += _stations(district, books, situation, train, orders_at, briefing, entered)
    pieces += [*reports, *_in_hand(situation, train)]
    if person:
        pieces.append(piece("giving-up", (person.pk, crew, cab.name)))
    return {"offices": pieces}


def _is_theirs(books: Books, key: str, crew: str) -> bool:
    return bool(crew) and crew in (key, books.columns[key].row.crew)


def _taken_back(district: District, person: Person | None) -> str:
    """The train that they last had, unless they gave it up themselves."""
    last = district.journal.filter(kind="crew", data__crew=person.pk).last() if person else None
    return str(last.data["train"]) if last and person and last.actor_id != person.pk else ""


def _off_duty(situation: Situation, train: Train | None, crew: str, lost: str, has_choices: bool) -> Cab:
    if train and train.reports:
        said = f"{train} {situation.whereabouts(train)}. Its run is over."
    elif crew:
        said = "Your train is no longer on the sheet."
    else:
        said = f"The dispatcher has taken {lost} back." if lost else "You hold no train."
    return Cab("", "Tap your train" if has_choices else "Off duty", said, "")


def _choices(
    district: District, books: Books, situation: Situation, person: Person, districts: Sequence[District]
) -> Iterator[Piece]:
    """Those that need a crew soonest come first, and those hours away are folded up."""

    def leaves(train: Train) -> datetime:
        return train.run.leaving.get(train.origin, train.run.starts) if train.run else situation.now

    def choice(train: Train) -> Choice:
        if train.reports or not train.run:
            note = situation.whereabouts(train).removeprefix("is ").removeprefix("was ")
        else:
            note = f"from {situation.name(train.origin)} at {situation.spoken(leaves(train))}"
        engine = f"Eng {train.name.engine}, " if train.run and train.name.engine else ""
        return Choice(train.key, str(train), engine + note, ", ".join(map(str, held.get(train, ()))))

    held = trains_held(district, books, situation)
    trains = sorted(
        open_to(person, books, situation),
        key=lambda t: (t in held, not (t.called or t.reports), abs(leaves(t) - situation.now)),
    )
    free = [train for train in trains if train not in held]
    soon = [t for t in free if t.called or t.reports or abs(leaves(t) - situation.now) <= DUE_SOON]
    shown = free[: max(len(soon), FEWEST_OFFERED)]
    yield from (piece("choice", choice(train)) for train in shown)
    if later := [train for train in trains if train not in shown]:
        yield piece("choices", tuple(map(choice, later)))
    if person.invitation and person.invitation.is_for_all_crews:
        yield from (piece("other-district", (d.pk, d.name)) for d in districts if d.pk != district.pk)
        if not trains:
            yield piece("choices", ())


def _note(customs: Customs, train: Train, place: Place, briefing: Briefing) -> str:
    due = train.run.leaving.get(place) if train.run and place in train.run.shown else None
    other, time = briefing.clear_by.get(place, ("", None))
    notes = [
        "you are here" * train.is_at(place),
        f"timetable {customs.spoken(due)}" if due else "",
        f"clear {other} by {customs.spoken(time)}" if time else "",
    ]
    return "; ".join(filter(None, notes))


def _stations(
    district: District,
    books: Books,
    situation: Situation,
    train: Train,
    orders_at: Place | None,
    briefing: Briefing,
    entered: Container[int],
) -> Iterator[Piece]:
    clearances = live_clearances(district, books)
    ahead = [place for place in route_of(situation, train) or [train.place] if not train.has_passed(place)]
    # Many a crew reports only where it stops.
    stops = [place for place in ahead if place in (orders_at, briefing.as_far_as)]
    for place in ahead if train.is_work else dict.fromkeys([*ahead[:STATIONS_OFFERED], *stops]):
        rows = clearances[situation.name(place), train.key]
        card, is_here = expected_card(books, situation, place, train, None, rows, entered), train.is_at(place)
        yield piece(
            "expected",
            card._replace(
                name=card.station,
                note=_note(situation.line.customs, train, place, briefing),
                own=True,
                clearance=card.clearance if is_here else "none",
                by_hand=district.railroad.copies_by_hand,
                rings=card.rings and is_here,
                stops=card.stops or place in stops,
            ),
        )


def _in_hand(situation: Situation, train: Train) -> Iterator[Piece]:
    """The book may have an order superseded by one that has not reached them. Theirs holds until it does."""
    known = as_crew_knows(situation, train)
    in_effect = {held.order.serial for held in papers_of(known, train, STANDING).in_the_end}
    for order in reversed(known.orders):
        is_ended = order.serial not in in_effect and not order.only_annuls
        mark = order.mark if is_ended or order.mark == "fulfilled" else ""
        yield piece(
            "held", (order.serial, order.number, order.text, " ".join(to_train(known, order, train)), mark)
        )
