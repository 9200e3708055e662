"""A clearance from request to delivery."""

import re
from collections.abc import Container, Sequence

from django.db import transaction
from django.db.models import QuerySet

from clearances.models import Clearance
from orders.desk import Desk, Outcome, at_desk
from orders.models import Handover
from railroad.errors import BadInput
from railroad.journal import EVERY_CAUTION
from railroad.models import District, Person
from rules.checks.alarms import not_delivered
from rules.lifecycle import drafting
from rules.model.line import Place
from rules.model.orders import Order
from rules.model.situation import listed
from rules.model.trains import Train
from rules.movement.section_numbers import known_at

MOST_ORDERS_LISTED = 200
_NOT_NUMBERS = frozenset({"", "no", "nos", "none", "and", "order", "orders"})


def open_requests(district: District) -> QuerySet[Clearance]:
    return district.clearances.filter(handover=None, withdrawn=None)


def read_numbers(text: str) -> list[int | str]:
    """An operator's list: "3 1", "Nos 3, 2 and GO 701", or "no" for none."""
    joined = re.sub(r"\b(?:g\.? ?o\.?|general order) ?(?:no\.? ?)?(?=\d)", "go", text.lower())
    words = [word for word in re.split(r"[\s,;.\-]+", joined) if word not in _NOT_NUMBERS]
    if wrong := [word for word in words if not re.fullmatch(r"(go)?[0-9]{1,5}", word)]:
        raise BadInput(f'"{wrong[0][:20]}" is not an order number.')
    return [f"GO {int(word[2:])}" if word.startswith("go") else int(word) for word in words]


def printed_numbers(orders: Sequence[Order]) -> list[str]:
    numbers = [order.number for order in orders]
    return [
        f"{o.number} of {o.day:%b} {o.day.day}" if numbers.count(o.number) > 1 else str(o.number)
        for o in orders
    ]


def _orders(numbers: Sequence[int | str]) -> str:
    return f"order{'s' * (len(numbers) > 1)} {listed(numbers)}" if numbers else "no orders"


def _line(desk: Desk, train: Train, place: Place, numbers: Sequence[int | str] | None) -> Clearance:
    """A new line on the page, which takes the place of any request for that train still waiting."""
    if numbers is not None and len(numbers) > MOST_ORDERS_LISTED:
        raise BadInput(f"A clearance lists {MOST_ORDERS_LISTED} orders at most.")
    sitting, station = desk.sitting, desk.situation.name(place)
    open_requests(desk.district).filter(train=train.key, station=station).update(withdrawn=sitting.now)
    return Clearance(
        district=desk.district,
        serial=sitting.serial,
        day=sitting.now.date(),
        station=station,
        train=train.key,
        who=str(known_at(desk.situation, train, place)),
        requested=sitting.now,
        operator=sitting.actor.name if sitting.actor and not sitting.actor.dispatches else "",
        listed=None if numbers is None else list(numbers),
    )


def request_clearance(
    district: District, actor: Person, train: str, station: str, numbers: Sequence[int | str] | None
) -> Outcome:
    """`numbers` are the orders that the operator has for the train. They are checked at the OK."""
    with at_desk(district, actor) as desk:
        place = desk.place_for(train, station)
        found = desk.train_at(train, place)
        desk.sitting.require_office(place, desk.crews_of(found))
        row = _line(desk, found, place, numbers)
        row.save()
        orders = "" if numbers is None else f" with {_orders(numbers)}"
        outcome = desk.record(
            "clearance-request",
            f"{row.station}: clear {row.who}{orders}",
            train=str(found),
            station=row.station,
        )
        outcome.made = row.pk
        return outcome


def _find(desk: Desk, clearance_id: int) -> Clearance:
    row = desk.district.clearances.select_related("handover").filter(pk=clearance_id).first()
    if row is None:
        raise BadInput("There is no such clearance.")
    return row


def _require_office(desk: Desk, row: Clearance) -> None:
    train = desk.situation.trains.get(row.train)
    desk.sitting.require_office(desk.sitting.place(row.station), desk.crews_of(train) if train else ())


def ok_clearance(
    district: District, dispatcher: Person, clearance_id: int, acknowledged: Container[str] = ()
) -> Outcome:
    with at_desk(district, dispatcher) as desk:
        desk.sitting.require_desk()
        row = _find(desk, clearance_id)
        if row.handover or row.withdrawn:
            raise BadInput("That request has already been answered, or made anew.")
        return _give_ok(desk, row, acknowledged)


def ok_by_telephone(
    district: District,
    dispatcher: Person,
    train: str,
    station: str,
    numbers: Sequence[int | str] | None = None,
    acknowledged: Container[str] = (),
    double_track_to: str = "",
    without_ok: bool = False,
    afterwards: bool = False,
) -> Outcome:
    """The request and the OK as one act.

    `without_ok` enters one that was issued while the wire was down; `afterwards`, one that nobody wrote down.
    """
    with at_desk(district, dispatcher) as desk:
        desk.sitting.require_desk()
        place = desk.place_for(train, station)
        row = _line(desk, desk.train_at(train, place), place, numbers)
        row.without_ok = without_ok
        end = desk.sitting.place(double_track_to) if double_track_to.strip() else None
        return _give_ok(desk, row, acknowledged, end, afterwards)


def _give_ok(
    desk: Desk,
    row: Clearance,
    acknowledged: Container[str],
    double_track_to: Place | None = None,
    afterwards: bool = False,
) -> Outcome:
    sitting, situation = desk.sitting, desk.situation
    train, place = desk.train(row.train), sitting.place(row.station)
    numbers = None if row.listed is None else tuple(row.listed)
    clearing = drafting.clearing(
        situation, train, place, numbers, double_track_to, row.without_ok, afterwards
    )
    end = "" if double_track_to is None else situation.name(double_track_to)
    more = [
        f" to {end}" * bool(end),
        " without ok" * row.without_ok + " afterwards" * afterwards,
        "" if numbers is None else f": {' '.join(map(str, numbers)) or 'no'}",
    ]
    desk.judge(
        f"ok {desk.called(known_at(desk.situation, train, place))} at {row.station}{''.join(more)}",
        clearing,
        acknowledged,
    )
    orders = clearing.orders
    # An OK is never timed before a Complete (NP 26(f)), which may be stamped a minute ahead.
    at = max([sitting.now, *(a.complete for order in orders for a in order.at(place) if a.complete)])
    earlier = Handover.objects.filter(district=desk.district, live=True, train=train.key, station=row.station)
    earlier.filter(delivered=None, void=None).update(void=sitting.now, touched=sitting.serial)
    row.handover = Handover.objects.create(
        district=desk.district,
        serial=sitting.serial,
        touched=sitting.serial,
        train=train.key,
        station=row.station,
        orders=[order.serial for order in orders],
        double_track_to=end,
        number=situation.next_number if end else None,
        at=at,
    )
    row.numbers, row.ok_by, row.day = (
        printed_numbers(orders) + clearing.general_orders,
        sitting.initials,
        sitting.now.date(),
    )
    row.save()
    desk.wrote("handovers", *(["numbers"] if end else []))
    if end or clearing.is_past:
        desk.withdraw_alarms({not_delivered(situation, train, place, order) for order in orders})
        desk.mark_off({train.key})
    summary = (
        f"{row.who} cleared at {row.station} with {_orders(row.numbers)}"
        + f", to {end}" * bool(end)
        + (", entered afterwards" if afterwards else f", OK {situation.spoken(at)}")
    )
    outcome = desk.record(
        "clearance-ok",
        summary,
    )
    outcome.orders, outcome.made = [order.number for order in orders], row.pk
    return outcome


def deliver_clearance(district: District, actor: Person, clearance_id: int) -> Outcome:
    with at_desk(district, actor) as desk:
        sitting, row = desk.sitting, _find(desk, clearance_id)
        _require_office(desk, row)
        if row.handover is None or row.handover.void or row.handover.delivered:
            state = (
                "has no OK"
                if row.handover is None
                else "is void"
                if row.handover.void
                else "was already delivered"
            )
            raise BadInput(f"The clearance for {row.who} {state}.")
        at = max(sitting.now, row.handover.at)
        Handover.objects.filter(pk=row.handover.pk).update(delivered=at, touched=sitting.serial)
        desk.wrote("handovers")
        desk.mark_off({row.train})
        return desk.record(
            "delivery",
            f"{row.station}: clearance delivered to {row.who}",
            act=f"deliver to {row.who} at {row.station}",
        )


def _has_gone_with_it(desk: Desk, row: Clearance) -> bool:
    train = desk.situation.trains.get(row.train)
    return train is not None and train.has_passed(desk.sitting.place(row.station))


def void_clearance(district: District, actor: Person, clearance_id: int) -> Outcome:
    """Only while the office still has it. One in the crew's hands is taken up when they sign an order."""
    with at_desk(district, actor) as desk:
        sitting, row = desk.sitting, _find(desk, clearance_id)
        _require_office(desk, row)
        if row.withdrawn or (row.handover and row.handover.void):
            raise BadInput("That clearance is already void.")
        if row.handover is None:
            Clearance.objects.filter(pk=row.pk).update(withdrawn=sitting.now)
        elif row.handover.delivered or _has_gone_with_it(desk, row):
            raise BadInput(
                f"{row.who} has that clearance. It is taken up when the crew signs for a new order."
            )
        else:
            Handover.objects.filter(pk=row.handover.pk).update(void=sitting.now, touched=sitting.serial)
            desk.wrote("handovers")
        sitting.attempt = f"void clearance for {row.who} at {row.station}" if row.handover else ""
        return desk.record("clearance-void", f"{row.station}: clearance for {row.who} is void")


@transaction.atomic
def clear_train(
    district: District,
    dispatcher: Person,
    train: str,
    station: str,
    numbers: Sequence[int | str] | None = None,
    acknowledged: Container[str] = EVERY_CAUTION,
    double_track_to: str = "",
    without_ok: bool = False,
) -> Outcome:
    """A clearance OK'd and delivered; all or nothing."""
    outcome = ok_by_telephone(
        district, dispatcher, train, station, numbers, acknowledged, double_track_to, without_ok
    )
    deliver_clearance(district, dispatcher, outcome.made)
    return outcome
