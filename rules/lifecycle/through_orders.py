"""Orders that cover two adjoining districts: read on the joined line, then cut to each (NP 42(b))."""

from dataclasses import dataclass, fields, replace
from functools import lru_cache
from math import inf
from typing import Any

from rules.language.reader import Reading
from rules.model.clauses import ANY_TRAIN, After, Clause, Meet, Siding, Slow
from rules.model.codec import place_fields
from rules.model.line import Line, Place


@dataclass(frozen=True)
class Part:
    """Where one district's stations lie on the joined line."""

    first: int
    last: int
    lowest_mile: float
    highest_mile: float

    def holds(self, place: int) -> bool:
        return self.first <= place <= self.last

    def has_miles_of(self, slow: Slow) -> bool:
        if slow.low is None or slow.high is None:
            return True
        if slow.low == slow.high:
            return self.lowest_mile <= slow.low <= self.highest_mile
        return slow.low < self.highest_mile and slow.high > self.lowest_mile

    def nearest(self, place: int) -> Place:
        return Place(min(max(place, self.first), self.last) - self.first)


def boundary(line: Line, other: Line) -> Place | None:
    """Where `line` ends and `other` takes up the same directions, or the other way about."""
    if line.directions == other.directions:
        for own, theirs in ((line.places[-1], other.places[0]), (line.places[0], other.places[-1])):
            if line.name(own) == other.name(theirs):
                return own
    return None


@lru_cache(maxsize=64)
def joined(line: Line, other: Line) -> tuple[Line, Part, Part]:
    """The two lines as one, with the part of each."""
    if boundary(line, other) == 0:
        whole, theirs, own = joined(other, line)
        return whole, own, theirs
    meeting = len(line.stations) - 1
    whole = Line(
        line.stations + other.stations[1:],
        line.directions,
        line.superior,
        line.tracks + other.tracks,
        line.signals + other.signals,
        customs=replace(line.customs, lettered=line.customs.lettered | other.customs.lettered),
    )
    return whole, _part(0, line), _part(meeting, other)


def _part(first: int, line: Line) -> Part:
    miles = [station.mile for station in line.stations]
    return Part(first, first + len(miles) - 1, min(miles), max(miles))


def runs_off(slow: Slow, own: Part, other: Part) -> bool:
    """Whether a slow order's mileposts go beyond one district's and lie among the other's."""
    miles = (mile for mile in (slow.low, slow.high) if mile is not None)
    return any(
        not own.lowest_mile <= mile <= own.highest_mile and other.lowest_mile <= mile <= other.highest_mile
        for mile in miles
    )


def places_in(value: Any) -> list[int]:
    found: list[int] = []
    for member in fields(value):
        item = getattr(value, member.name)
        if member.name in place_fields(type(value)) and item is not None:
            found += item if isinstance(item, tuple) else [item]
        elif isinstance(item, After):
            found += places_in(item)
    return found


def _moved(value: Any, part: Part) -> Any:
    changes: dict[str, Any] = {}
    for member in fields(value):
        item = getattr(value, member.name)
        if member.name in place_fields(type(value)) and item is not None:
            changes[member.name] = (
                tuple(map(part.nearest, item)) if isinstance(item, tuple) else part.nearest(item)
            )
        elif isinstance(item, After):
            changes[member.name] = _moved(item, part)
        elif member.name == "parts":
            changes[member.name] = cut_clauses(item, part)
    return replace(value, **changes)


def cut_clauses(clauses: tuple[Clause, ...], part: Part) -> tuple[Clause, ...]:
    """What the clauses come to within one district.

    A meet beyond the boundary is, seen from here, a meet at the boundary: one train may run to it, and
    the other will not come in until it has.
    """
    kept = []
    for clause in clauses:
        moved = _moved(clause, part)
        is_a_stretch = hasattr(clause, "start") and getattr(clause, "end", None) is not None
        if isinstance(clause, Slow):
            belongs = part.has_miles_of(clause)
        elif is_a_stretch:
            belongs = moved.start != moved.end or getattr(clause, "train", None) == ANY_TRAIN
        else:
            belongs = isinstance(clause, Meet) or all(map(part.holds, places_in(clause)[:1]))
        if belongs and (moved.parts if getattr(clause, "parts", ()) else True):
            kept.append(moved)
    return tuple(kept)


def cut(reading: Reading, part: Part) -> Reading:
    clauses = cut_clauses(reading.clauses, part)
    # The district where the trains meet judges the words about the siding.
    has_siding = any(isinstance(clause, Siding) for clause in clauses)
    tags = tuple(tag for tag in reading.tags if has_siding or tag[0] != "siding-last")
    return replace(reading, clauses=clauses, tags=tags)


def on_the_joined_line(clauses: tuple[Clause, ...], part: Part) -> tuple[Clause, ...]:
    """Clauses read on one district's own line, with their stations as the joined line numbers them."""
    return cut_clauses(clauses, Part(-part.first, part.last, -inf, inf))
