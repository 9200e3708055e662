"""The sequence in which to take an order's offices, so that as few Completes as can be have to wait."""

from rules.checks.transmission import copies_at, restrict_before_you_help
from rules.lifecycle.acts import Completion
from rules.model.line import Place
from rules.model.orders import Order
from rules.model.situation import Situation
from rules.movement.effects import effects_of


def must_wait(situation: Situation, order: Order, office: Place) -> bool:
    """Whether Complete at an office would wait for another office's answer, once this one has repeated."""
    here = {train.key for train, _ in copies_at(situation, order, office)}
    unheld = restrict_before_you_help(Completion(order, office, situation, situation), situation)
    return any(finding.trains[0] not in here for finding in unheld)


def turn_of(situation: Situation, order: Order, office: Place) -> tuple[bool, bool, bool]:
    """Sorts the offices of restricted trains first, then operators' copies, then those of helped trains."""
    here = {train.key for train, _ in copies_at(situation, order, office)}
    effects = effects_of(situation, order)
    return (
        must_wait(situation, order, office),
        any(effects.helped.get(key) for key in here),
        here.isdisjoint(effects.restricted),
    )
