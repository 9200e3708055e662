"""Carries what was worked out about a crew into the next situation, if the act has left that crew alone."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from rules.model.clauses import AnnulOrder, SingleTrack
from rules.model.orders import Order
from rules.model.situation import Situation
from rules.model.trains import Train


def carry_over(earlier: Situation, later: Situation) -> None:
    """Trains and orders that an act has not touched must be the very same objects in both."""
    if not _alike(earlier, later, "line", "book", "offices", "house_rules", "timetables"):
        return
    is_same_minute = earlier.now == later.now
    if not is_same_minute and _has_time_told(earlier, later):
        return
    orders: list[Order] = _differing(earlier.by_serial, later.by_serial)
    trains: list[Train] = _differing(earlier.trains, later.trains)
    if earlier.clearances != later.clearances:
        cleared = {clearance.train for clearance in set(earlier.clearances) ^ set(later.clearances)}
        trains += [later.trains[key] for key in cleared & later.trains.keys()]
    if not is_same_minute:
        trains += [train for train in later.trains.values() if earlier.is_gone(train) != later.is_gone(train)]
    elif not (orders or trains) and _alike(earlier, later, "line_ups", "grants", "general_orders"):
        later.facts.take_over(earlier.facts, None, is_same_minute)
        return
    later.facts.take_over(earlier.facts, later.left_alone(earlier, orders, trains), is_same_minute)


def _alike(earlier: Situation, later: Situation, *parts: str) -> bool:
    return all(getattr(earlier, name) == getattr(later, name) for name in parts)


def _has_time_told(earlier: Situation, later: Situation) -> bool:
    """Whether the clock alone has ended an order: by an annulment at a set time, or by its own hours."""
    first, last = sorted((earlier.now, later.now))
    times: list[datetime | None] = [each.effective for each in later.clauses_sent(AnnulOrder)]
    times += [each.ends for each in later.clauses_sent(SingleTrack)]
    has_told = any(time and first < time <= last for time in times)
    return has_told or earlier.line_as_it_stands is not later.line_as_it_stands


def _differing(earlier: Mapping[Any, Any], later: Mapping[Any, Any]) -> list[Any]:
    """Both the old and the new of whatever has changed, come or gone."""
    return list(set(earlier.values()) ^ set(later.values()))
