"""A district's line: its stations in order, and the track between them."""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import mean
from typing import Literal, NewType, cast

from rules.model.customs import AM_AND_PM, Customs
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
    customs: Customs = AM_AND_PM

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

    @property
    def ends(self) -> tuple[str, str]:
        return self.name(0), self.name(-1)

    @derived
    def loop(self) -> str:
        """The yard whose two ends this line's are, if it is a loop."""
        yard = self.name(0).removesuffix(end_of_loop("", self.directions[0]))
        is_loop = self.ends == tuple(end_of_loop(yard, way) for way in self.directions)
        is_taken = any(yard in (station.name, station.office) for station in self.stations[1:-1])
        return yard if is_loop and not is_taken else ""

    @property
    def which_end(self) -> str:
        return f"{self.loop} is at both ends of the loop. Write {' or '.join(self.ends)}."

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

    @derived
    def rising(self) -> int:
        """1 if the mileposts count up down the station list, and -1 if they count down."""
        rises = sum(a.mile < b.mile for a, b in pairwise(self.stations))
        is_even = 2 * rises == len(self.tracks)
        return (
            1
            if (self.stations[0].mile < self.stations[1].mile if is_even else 2 * rises > len(self.tracks))
            else -1
        )

    def starts_again(self, segment: int) -> bool:
        """Whether the mileposts start again somewhere on a piece of track."""
        return (self.stations[segment + 1].mile - self.stations[segment].mile) * self.rising < 0

    @derived
    def _lengths(self) -> list[float]:
        """Where the posts start again nobody has said how far it is, so it is taken to be as usual."""
        gaps = [abs(b.mile - a.mile) for a, b in pairwise(self.stations)]
        usual = mean(gap for n, gap in enumerate(gaps) if not self.starts_again(n))
        return [usual if self.starts_again(n) else gap for n, gap in enumerate(gaps)]

    @derived
    def _along(self) -> list[float]:
        return list(accumulate(self._lengths, initial=0))

    def distance(self, start: int, end: int) -> float:
        """In the railroad's own units."""
        return round(abs(self._along[end] - self._along[start]), 6)

    def miles(self, start: int, end: int) -> float:
        return self.distance(start, end) / self.customs.to_a_mile

    def post_at(self, place: int) -> float:
        """A station's mile, set off by a hair from any earlier station's that is the same."""
        mile = self.stations[place].mile
        return mile + 1e-9 * sum(each.mile == mile for each in self.stations[:place])

    def posts_on(self, segment: int) -> list[tuple[float, float]]:
        """The lowest and highest post that may be on it. If they start again there, of each series."""
        here, there = self.stations[segment].mile, self.stations[segment + 1].mile
        if not self.starts_again(segment):
            return [(min(here, there), max(here, there))]
        reach = max(self._lengths)
        high, low = max(here, there), min(here, there)
        return [(high, high + reach), (min(0, low - reach), low)]

    def segments_at_miles(self, low: float, high: float) -> list[int]:
        """Posts that occur twice are taken to mean both places."""

        def is_on(first: float, last: float) -> bool:
            return first <= low <= last if low == high else first < high and low < last

        low, high = round(low, 6), round(high, 6)
        found = {n for n in range(len(self.tracks)) if any(is_on(*posts) for posts in self.posts_on(n))}
        # Limits given as the last post of one series and the first of the next lie across the join.
        across = {n + 1 for n in found if low < high and n + 2 in found and self.starts_again(n + 1)}
        return sorted(found | across)


def end_of_loop(yard: str, direction: str) -> str:
    """The end from which trains of this direction leave."""
    return f"{yard} {direction} end"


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
