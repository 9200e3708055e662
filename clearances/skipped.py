"""Entering afterwards the steps that a report shows to have been skipped."""

from collections.abc import Container

from django.db import transaction

from clearances.services import deliver_clearance, ok_by_telephone
from orders.desk import Outcome, at_desk
from orders.models import Repeat
from orders.transmission import display_signal, make_complete, record_repeat
from railroad.errors import BadInput
from railroad.journal import EVERY_CAUTION
from railroad.models import District, Person
from rules.lifecycle.skipped_steps import skipped_by


@transaction.atomic
def enter_skipped(
    district: District,
    dispatcher: Person,
    train: str,
    station: str,
    acknowledged: Container[str] = EVERY_CAUTION,
) -> Outcome:
    """The repeats, the Completes and the clearance at a station that a train has left; all or nothing."""
    with at_desk(district, dispatcher) as desk:
        desk.sitting.require_desk()
        place = desk.place_for(train, station)
        found = desk.train_at(train, place, "left")
        step = next((each for each in skipped_by(desk.situation, found) if each.place == place), None)
        if step is None:
            raise BadInput(f"The books lack nothing for {found} at {desk.situation.name(place)}.")
    for order in reversed(step.unfinished):
        if not all(address.repeated for address in order.at(place)):
            display_signal(district, dispatcher, order.serial, station)
            record_repeat(district, dispatcher, order.serial, station, Repeat.Way.HEARD)
        make_complete(district, dispatcher, order.serial, station, acknowledged)
    outcome = ok_by_telephone(district, dispatcher, found.key, station, None, acknowledged, afterwards=True)
    outcome.findings += deliver_clearance(district, dispatcher, outcome.made).findings
    return outcome
