"""Carries what was worked out about a crew into the next situation, if the act has left that crew alone."""

from collections.abc import Mapping
from typing import Any

from rules import delivery
from rules.clauses import AnnulSchedule, Hold
from rules.situation import Order, Situation
from rules.trains import Train

# The memos that rest on one crew's trains, clearances and addresses alone. Each key has the train's second.
_OF_ONE_CREW = frozenset({"addressed", "undelivered", "in hand", "papers", "expected"})


def carry_over(earlier: Situation, later: Situation) -> None:
    """Trains and orders that an act has not touched must be the very same objects in both."""
    setting = ("line", "book", "now", "offices", "house_rules", "timetables")
    if any(getattr(earlier, name) != getattr(later, name) for name in setting):
        return
    orders: list[Order] = _differing(earlier.by_serial, later.by_serial)
    if any(_reaches_beyond_its_addresses(order, later) for order in orders):
        return
    trains: list[Train] = _differing(earlier.trains, later.trains)
    cleared = {clearance.train for clearance in set(earlier.clearances) ^ set(later.clearances)}
    trains += [
        train
        for train in later.trains.values()
        if train.key in cleared or any(delivery.copies_of(later, order, train) for order in orders)
    ]
    engines = {train.name.engine for train in trains} - {""}
    touched = {train.key for train in trains}
    touched |= {train.key for train in later.trains.values() if train.name.engine in engines}
    for key, found in earlier.memo.copy().items():
        if key[0] in _OF_ONE_CREW and key[1] not in touched and not _is_for_a_draft(key):
            later.memo[key] = found


def _differing(earlier: Mapping[Any, Any], later: Mapping[Any, Any]) -> list[Any]:
    """Both the old and the new of whatever has changed, come or gone."""
    pairs = ((earlier, later), (later, earlier))
    return [each for one, other in pairs for key, each in one.items() if other.get(key) is not each]


def _reaches_beyond_its_addresses(order: Order, later: Situation) -> bool:
    is_spent = order.serial not in later.by_serial
    return bool(is_spent or order.annuls or any(isinstance(c, AnnulSchedule | Hold) for c in order.clauses))


def _is_for_a_draft(key: tuple[Any, ...]) -> bool:
    return key[0] == "papers" and bool(key[2].handed)
