"""A train as the sheet knows it: what it is called, and where it was last reported."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import lru_cache
from itertools import dropwhile
from typing import Literal

from rules.model.facts import derived
from rules.model.line import Place
from rules.model.names import Group, Name, Party
from rules.model.timetable import Run

Movement = Literal["arrived", "left", "by"]
EXTRA_CLASS = 99


@dataclass(frozen=True)
class Report:
    place: Place
    movement: Movement
    at: datetime
    # The journal's number for it, which orders it among the other entries whatever the clock said.
    serial: int = field(default=0, compare=False)


def run_of(key: str) -> str:
    """The key of the run that a regular train's key belongs to."""
    return "/".join(key.split("/")[:2])


@dataclass(frozen=True, eq=False)
class Train:
    key: str
    name: Name
    # 1 down the station list, -1 up it; 0 for a work extra, or an engine not yet made a train.
    step: int
    origin: Place
    destination: Place | None = None
    run: Run | None = None
    reports: tuple[Report, ...] = ()
    called: datetime | None = None
    on_duty: datetime | None = None
    cars: int | None = None
    crew: tuple[str, ...] = ()
    plow: bool = False
    # The going trip, if this is the return.
    outbound: str = ""
    # An extra that has had its running or work order; a section that has had its order.
    authorised: bool = False
    # Its authority is fulfilled or annulled. It stays on the sheet, but is no longer a train.
    ended: bool = False
    # The key of the trip that its engine is still on, short of this one's initial station.
    follows: str = ""
    # The next district, if it is reported gone into that and is not on the sheet there.
    strayed_into: str = ""

    def __str__(self) -> str:
        return str(self.name)

    @derived
    def is_extra(self) -> bool:
        return self.name.kind == "extra"

    @derived
    def is_work(self) -> bool:
        return self.name.kind == "work"

    @derived
    def is_following_section(self) -> bool:
        """It runs by order and not by the timetable alone, whatever number it has come to have."""
        return self.run is not None and self.key != self.run_key

    @property
    def is_passenger(self) -> bool:
        return self.run.schedule.passenger if self.run else self.name.passenger

    @derived
    def class_(self) -> int:
        return self.run.schedule.class_ if self.run else EXTRA_CLASS

    @derived
    def run_key(self) -> str:
        return self.run.key if self.run else self.key

    @derived
    def last_report(self) -> Report | None:
        """The furthest along, since reports come late. A work extra moves both ways, so its latest."""
        if not self.step:
            return max(reversed(self.reports), key=lambda report: report.at, default=None)
        return max(self.reports, key=lambda r: (r.place * self.step, r.movement != "arrived"), default=None)

    @derived
    def place(self) -> Place:
        return self.last_report.place if self.last_report else self.origin

    @derived
    def has_left(self) -> bool:
        return self.last_report is not None and self.last_report.movement != "arrived"

    def is_at(self, place: int) -> bool:
        return self.place == place and not (self.has_left or self.follows)

    def has_reached(self, place: int) -> bool:
        if place == self.place:
            return self.step != 0 if self.has_left else not self.follows
        return (self.place - place) * self.step > 0

    def has_passed(self, place: int) -> bool:
        if place == self.place:
            return self.has_left and self.step != 0
        return (self.place - place) * self.step > 0

    def reports_beyond(self, place: int) -> list[Report]:
        """Those that show it gone from a station of its run; or, of a work extra, one where it has been."""
        reports: Iterable[Report] = self.reports
        if not self.step and place != self.origin:
            reports = dropwhile(lambda report: report.place != place, reports)
        return [
            report
            for report in (() if self.comes_first(place, self.origin) else reports)
            if (
                report.movement != "arrived"
                if report.place == place
                else not self.comes_first(report.place, place)
            )
        ]

    def comes_first(self, place: int, other: int) -> bool:
        return (other - place) * self.step > 0

    def first_of(self, places: Iterable[Place]) -> Place | None:
        """The one that the train comes to first."""
        return min(places, key=lambda place: place * self.step, default=None)

    def segment_from(self, place: int) -> int:
        """The track that the train takes as it leaves a station."""
        return place - 1 if self.step < 0 else place

    def entry_to(self, segment: int) -> Place:
        """The station from which the train enters a piece of track."""
        return Place(segment + (self.step < 0))

    def opposes(self, other: "Train") -> bool:
        return self.step * other.step < 0 and not self.shares_engine_with(other)

    def shares_engine_with(self, other: "Train") -> bool:
        """One crew's trips under different names, which follow one another."""
        return self.name.engine == other.name.engine and not (self.run or other.run)

    def is_one_of(self, party: Party, by_sound: bool = False) -> bool:
        """With `by_sound`, as a crew would judge it: an earlier extra of the same name counts as this one."""
        if isinstance(party, Group):
            return self._is_in(party)
        if party.kind == "regular" and not party.section:
            return party.key == self.run_key
        return party.key == self.key or (by_sound and not self.run and party.sounds_like(self.name))

    def _is_in(self, group: Group) -> bool:
        if self.name.kind == "engine" or (
            group.direction and self.step and group.direction != self.direction
        ):
            return False
        if group.kind != "all" and (group.kind == "regular") != bool(self.run):
            return False
        if group.class_ and group.class_ != self.class_:
            return False
        return not (group.excepted and any(self.is_one_of(name, by_sound=True) for name in group.excepted))

    @derived
    def direction(self) -> str:
        return self.run.schedule.direction if self.run else self.name.direction


def linked(trains: Mapping[str, Train]) -> Mapping[str, Train]:
    """The trains, with each later trip of an engine marked that the engine has yet to come to.

    An engine's trips stand in the sequence of their entry.
    """
    running: dict[str, list[Train]] = {}
    changed = {}
    for train in trains.values():
        if not train.name.engine or train.ended:
            continue
        earlier = running.setdefault(train.name.engine, [])
        is_to_start = train.step and not (train.run or train.reports)
        follows = next((t.key for t in earlier[::-1] if is_to_start and _leads_to(t, train)), "")
        if follows != train.follows:
            changed[train.key] = _following(train, follows)
        earlier.append(train)
    return {**trains, **changed} if changed else trains


def _leads_to(trip: Train, train: Train) -> bool:
    is_run = trip.key == train.outbound or bool(trip.reports) or (trip.authorised and not trip.run)
    return is_run and trip.comes_first(trip.place, train.origin)


@lru_cache(maxsize=1024)
def _following(train: Train, follows: str) -> Train:
    """Cached so that it stays the very same train from one situation to the next."""
    return replace(train, follows=follows)
