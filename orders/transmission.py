"""The steps at each office: order signal, X, repeat, signatures, Complete."""

from collections.abc import Container
from datetime import timedelta
from typing import Any

from django.db.models import QuerySet

from orders.crews import follow_engines
from orders.desk import Desk, Outcome, at_desk
from orders.districts import completion_abroad
from orders.models import Address, Handover, Repeat, Signature
from railroad.errors import BadInput, Forbidden, limited
from railroad.journal import EVERY_CAUTION
from railroad.models import District, Person
from railroad.prepared_queries import Prepared
from rules.lifecycle import drafting
from rules.lifecycle.acts import AtOffice, Response
from rules.lifecycle.acts import Signature as Signing
from rules.model.line import Place
from rules.model.names import Name
from rules.model.orders import Order
from rules.model.situation import Situation, listed
from rules.model.trains import Train
from rules.movement import delivery, renaming
from rules.movement.effects import recipients
from rules.movement.section_numbers import renumberings_in
from trainsheet.sheet import WITH_THE_ENGINE, enter_train


def copying_crew(situation: Situation, order: Order, place: Place) -> Train | None:
    """The crew that may answer for an office: one that stands there, when every copy to come is its own."""
    parties = [address.to.party for address in order.at(place) if address.to.party and not address.complete]
    trains = {train for party in parties for train in situation.members(party)}
    if len(trains) == 1 and all(isinstance(party, Name) for party in parties):
        return next((train for train in trains if train.is_at(place)), None)
    return None


def _at_office(desk: Desk, serial: int, station: str) -> tuple[Order, Place]:
    place = desk.sitting.place(station)
    order = desk.situation.by_serial.get(serial)
    copier = copying_crew(desk.situation, order, place) if order else None
    desk.sitting.require_office(place, desk.crews_of(copier) if copier else ())
    return desk.order(serial), place


def _fill(desk: Desk, order: Order, place: Place, column: str, **others: Any) -> None:
    """Enters the time in one column, on each of an office's lines where it is still empty."""
    lines = Address.objects.filter(
        order=desk.books.orders[order.serial].row, office=desk.district.line.name(place)
    )
    lines.filter(**{column: None}).update(**{column: desk.sitting.now} | others)
    desk.change_order(order.serial)


def _operator(desk: Desk, place: Place) -> str:
    """Whose name goes on the copy: the one who acts, or whoever is on the telephone there."""
    actor = desk.sitting.actor
    if actor and not actor.dispatches:
        return actor.name
    office = desk.books.offices.get(desk.district.line.name(place))
    return office.operator if office else ""


def display_signal(district: District, actor: Person, serial: int, station: str) -> Outcome:
    with at_desk(district, actor) as desk:
        order, place = _at_office(desk, serial, station)
        name = desk.situation.name(place)
        desk.judge(f"signal {desk.numbered(order)} at {name}", AtOffice(order, place))
        if all(address.signalled for address in order.at(place)):
            return Outcome(f"{name} has already reported its signal for {order}")
        _fill(desk, order, place, "signalled", watched_since=desk.situation.office(place).reopened)
        desk.wrote("orders")
        shown = {a.signal for a in desk.books.orders[serial].addresses if a.office == name}
        return desk.record(
            "signal", f"{name}: {listed(sorted(shown))} for {order}", order=serial, station=name
        )


def give_x(district: District, actor: Person, serial: int, station: str) -> Outcome:
    with at_desk(district, actor) as desk:
        order, place = _at_office(desk, serial, station)
        name = desk.situation.name(place)
        desk.judge(f"x {desk.numbered(order)} at {name} without signal", Response(order, place, "x"))
        _fill(desk, order, place, "acknowledged", operator=_operator(desk, place))
        desk.wrote("orders")
        return desk.record("x", f"{name}: X for {order}", order=serial, station=name)


def record_repeat(
    district: District, actor: Person, serial: int, station: str, way: str, words: str | None = None
) -> Outcome:
    """`words` is what was typed back. A repeat of an order already Complete there is of a recopy."""
    if way not in Repeat.Way.values or (way == Repeat.Way.TYPED) != (words is not None):
        raise BadInput("A repeat is typed back, underscored as heard, or confirmed from a screen or a print.")
    with at_desk(district, actor) as desk:
        order, place = _at_office(desk, serial, station)
        sitting, name = desk.sitting, desk.situation.name(place)
        if way in (Repeat.Way.HEARD, Repeat.Way.PHONED) and not sitting.holds_desk:
            raise Forbidden("Only the dispatcher underscores a repeat.")
        if way == Repeat.Way.SCREEN and desk.district.railroad.copies_by_hand:
            raise BadInput("Orders are copied by hand here, so the repeat is typed back.")
        recopy = bool(order.at(place)) and all(address.complete for address in order.at(place))
        kind = "recopy" if recopy else "repeat"
        desk.judge(
            f"repeat {desk.numbered(order)} at {name} without signal"
            + ("" if words is None else f": {words[:4000]}"),
            Response(order, place, "recopy" if recopy else "repeat", words),
        )
        _fill(desk, order, place, "repeated", operator=_operator(desk, place))
        Repeat.objects.create(
            order=desk.books.orders[serial].row,
            serial=sitting.serial,
            office=name,
            at=sitting.now,
            way=way,
            by=sitting.initials,
            recopy=recopy,
        )
        desk.wrote("orders")
        summary = f"{name}: {kind} of {order}, {Repeat.Way(way).label}"
        return desk.record("repeat", summary, order=serial, station=name, way=way)


def sign_order(
    district: District, actor: Person, serial: int, train: str, conductor: str = "", engineer: str = ""
) -> Outcome:
    """With no names, those on the sheet sign. Any clearance that the train holds there is taken up."""
    conductor, engineer = (
        limited(conductor, "The conductor's name", 60),
        limited(engineer, "The engineer's name", 60),
    )
    with at_desk(district, actor) as desk:
        sitting, situation = desk.sitting, desk.situation
        order, signer = desk.order(serial), desk.train(train)
        copies = [copy for copy in delivery.addressed(situation, signer) if copy.order is order]
        ahead = [copy for copy in copies if not signer.has_passed(copy.place)] or copies
        if ahead:
            sitting.require_office(ahead[0].address.to.office, desk.crews_of(signer))
        else:
            sitting.require_desk()
        desk.judge(f"sign {desk.numbered(order)} by {desk.called(signer)}", Signing(order, signer))
        column = desk.books.columns.get(signer.key)
        if not (conductor or engineer):
            conductor, engineer = (column.row.conductor, column.row.engineer) if column else ("", "")
        Signature.objects.create(
            order=desk.books.orders[serial].row,
            serial=sitting.serial,
            train=signer.key,
            who=str(signer),
            conductor=conductor,
            engineer=engineer,
            at=sitting.now,
        )
        desk.change_order(serial)
        held = Handover.objects.filter(district=desk.district, train=signer.key, void=None, live=True)
        voided = held.filter(station=situation.name(ahead[0].place)).update(
            void=sitting.now, touched=sitting.serial
        )
        desk.wrote("orders", "handovers")
        summary = f"{signer} signed {order}" + ("; its clearance is void" if voided else "")
        station = situation.name(ahead[0].place)
        return desk.record("sign", summary, order=serial, train=str(signer), station=station)


@Prepared
def _shared_with(district: int, serial: int) -> QuerySet[District]:
    rows = District(pk=district).orders.filter(serial=serial)
    return District.objects.filter(pk__in=rows.values("shared_with")).only("pk")


def make_complete(
    district: District,
    dispatcher: Person,
    serial: int,
    station: str,
    acknowledged: Container[str] = EVERY_CAUTION,
) -> Outcome:
    """A through order waits for the trains that it restricts on the next district too (NP 42(b))."""
    with at_desk(district, dispatcher, also=_shared_with(district.pk, serial)) as desk:
        sitting, situation = desk.sitting, desk.situation
        sitting.require_desk()
        order, place = _at_office(desk, serial, station)
        name = situation.name(place)
        if abroad := completion_abroad(desk.district, desk.books, order, place, sitting.now):
            desk.judge(f"complete {desk.numbered(order)} at {name}", abroad[1], acknowledged, abroad[0])
        desk.judge(
            f"complete {desk.numbered(order)} at {name}",
            drafting.completion(situation, order, place),
            acknowledged,
        )
        on_the_hour = sitting.now.minute == 0 and not situation.book.completes_on_the_hour
        stamp = sitting.now + timedelta(minutes=on_the_hour)
        _fill(desk, order, place, "complete", complete=stamp, complete_by=sitting.initials)
        desk.wrote("orders")
        if not any(address.complete for address in order.addresses):
            _rename(desk, order)
        is_plain = not order.annuls and len(order.named) > 0
        desk.mark_off({train.key for train in recipients(situation, order)} if is_plain else None)
        return desk.record(
            "complete", f"{order} Complete at {name}, {situation.spoken(stamp)}", order=serial, station=name
        )


def _rename(desk: Desk, order: Order) -> None:
    situation = desk.situation
    names = renaming.renamed(situation, order)
    # Where sections reverse, the crew and the cars go with the engine into the other column.
    reversing = [t.key for each in renumberings_in(situation, order) if each.reverses for t in each.trains]
    rows = {row.engine: row for key in reversing if (row := enter_train(desk.sitting, situation.trains[key]))}
    for key, name in names.items():
        moved = {each: getattr(rows[name.engine], each) for each in WITH_THE_ENGINE if name.engine in rows}
        enter_train(desk.sitting, situation.trains[key], engine=name.engine, section=name.section, **moved)
    if rows:
        follow_engines(
            desk.district, {rows[n.engine].key: key for key, n in names.items() if n.engine in rows}
        )
    if names:
        desk.sitting.data["renamed"] = {
            str(situation.trains[key]): f"{n} Eng {n.engine}" for key, n in names.items()
        }
        desk.wrote("trains")
