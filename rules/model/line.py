"""A district's line: its stations in order, and the track between them."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NewType, cast

from rules.model.facts import derived

# A station's place in the list. Segment n is the track between stations n and n + 1.
Place = NewType("Place", int)
Signals = Literal["none", "abs", "ctc"]

OPPOSITE = {"west": "east", "east": "west", "north": "south", "south": "north"}


@dataclass(frozen=True)
class Station:
    name: str
    mile: float
    siding: int | None = None
    office: str = ""
    register: bool = False
    yard: bool = False

    @property
    def can_hold_a_train(self) -> bool:
        return self.siding is not None or self.yard


@dataclass(frozen=True, eq=False)
class Line:
    stations: tuple[Station, ...]
    directions: tuple[str, str]
    superior: str
    tracks: tuple[int, ...]
    signals: tuple[Signals, ...]
    # The line with all its track and signals, where notices have taken some of them out of service.
    built: "Line | None" = None

    @property
    def as_built(self) -> "Line":
        return self.built or self

    @property
    def places(self) -> list[Place]:
        return stations(0, len(self.stations) - 1)

    def name(self, place: int) -> str:
        return self.stations[place].name

    def place_of(self, name: str) -> Place:
        return Place(self._names.index(name))

    @derived
    def _names(self) -> list[str]:
        return [station.name for station in self.stations]

    def step(self, direction: str) -> int:
        """1 down the station list, -1 up it, 0 for no direction of this line."""
        return {self.directions[0]: 1, self.directions[1]: -1}.get(direction, 0)

    def direction(self, start: int, end: int) -> str:
        return self.directions[0 if end > start else 1]

    def far_end(self, step: int) -> Place:
        return Place(len(self.stations) - 1 if step > 0 else 0)

    def is_terminal(self, place: int) -> bool:
        return place in (0, len(self.stations) - 1)

    def beside(self, place: int) -> list[int]:
        """The segments that touch a station."""
        return [n for n in (place - 1, place) if 0 <= n < len(self.tracks)]

    def is_double(self, segment: int) -> bool:
        return self.tracks[segment] > 1

    def is_ctc(self, segment: int) -> bool:
        return self.signals[segment] == "ctc"

    def is_met_by_order(self, place: int) -> bool:
        """Whether only the crews' orders sort out a meet here: there is no second track, and no CTC."""
        return not any(self.is_double(segment) or self.is_ctc(segment) for segment in self.beside(place))

    def is_signalled(self, segment: int) -> bool:
        return self.signals[segment] != "none"

    def segments_at_miles(self, low: float, high: float) -> list[int]:
        ends = [sorted((a.mile, b.mile)) for a, b in pairwise(self.stations)]
        if low == high:
            return [n for n, (first, last) in enumerate(ends) if first <= low <= last]
        return [n for n, (first, last) in enumerate(ends) if first < high and low < last]


def segments(start: int, end: int) -> range:
    return range(min(start, end), max(start, end))


def shared_segments(one: tuple[int, int], other: tuple[int, int]) -> set[int]:
    return set(segments(*one)) & set(segments(*other))


def stations(start: int, end: int) -> list[Place]:
    """Every station from one to the other, both included, in running order."""
    step = 1 if end >= start else -1
    return cast(list[Place], list(range(start, end + step, step)))


def within(place: int, start: int, end: int) -> bool:
    return min(start, end) <= place <= max(start, end)
