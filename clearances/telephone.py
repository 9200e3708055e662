"""The steps at an office that has no screen, several to a press. Each is checked and entered by itself."""

from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager

from clearances.services import deliver_clearance, ok_by_telephone
from orders.desk import Outcome, at_desk
from orders.models import Repeat
from orders.transmission import display_signal, make_complete, record_repeat
from railroad.errors import BadInput
from railroad.journal import request_token
from railroad.models import District, Person
from rules.movement.clearance_lists import clearance_orders


@contextmanager
def _leading_up() -> Iterator[None]:
    """The request's token goes on the last act, so that a press stopped halfway can be made again."""
    token = request_token.set(None)
    try:
        yield
    finally:
        request_token.reset(token)


def telephone_order(
    district: District,
    dispatcher: Person,
    serial: int,
    station: str,
    complete: bool = True,
    acknowledged: Container[str] = (),
) -> Outcome:
    """Whichever of signal, repeat and Complete an office still lacks. The repeat stands if Complete waits."""
    with at_desk(district, dispatcher) as desk:
        desk.sitting.require_desk()
        lines = desk.order(serial).at(desk.sitting.place(station))
    if not all(line.signalled for line in lines):
        with _leading_up():
            display_signal(district, dispatcher, serial, station)
    is_repeated = all(line.repeated for line in lines)
    if not complete:
        if lines and is_repeated:
            raise BadInput(f"{station} has already repeated that order.")
        return record_repeat(district, dispatcher, serial, station, Repeat.Way.PHONED)
    if not is_repeated:
        with _leading_up():
            record_repeat(district, dispatcher, serial, station, Repeat.Way.PHONED)
    return make_complete(district, dispatcher, serial, station, acknowledged)


def telephone_clearance(
    district: District,
    dispatcher: Person,
    train: str,
    station: str,
    numbers: Sequence[int | str],
    acknowledged: Container[str] = (),
) -> Outcome:
    """The OK, and the delivery too if the train is standing there. `numbers` are those read over."""
    with at_desk(district, dispatcher) as desk:
        desk.sitting.require_desk()
        situation, place = desk.situation, desk.sitting.place(station)
        found = desk.train_at(train, place)
        serials = {order.serial for order in clearance_orders(situation, found, place)}
        standing = (each for each in situation.clearances_of(found) if each.place == place and not each.void)
        if situation.is_cleared(found, place) and any(serials == set(each.orders) for each in standing):
            raise BadInput(f"{found} has already been cleared at {situation.name(place)}.")
    if not found.is_at(place):
        return ok_by_telephone(district, dispatcher, train, station, numbers, acknowledged)
    with _leading_up():
        outcome = ok_by_telephone(district, dispatcher, train, station, numbers, acknowledged)
    deliver_clearance(district, dispatcher, outcome.made)
    outcome.summary += ", and delivered"
    return outcome


def telephone_delivery(district: District, dispatcher: Person, handover_id: int) -> Outcome:
    """For a clearance that was OK'd before its train came."""
    with at_desk(district, dispatcher) as desk:
        desk.sitting.require_desk()
    row = district.clearances.filter(handover=handover_id).first()
    if row is None:
        raise BadInput("There is no such clearance.")
    outcome = deliver_clearance(district, dispatcher, row.pk)
    outcome.made = row.pk
    return outcome
