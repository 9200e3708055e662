"""A train as other crews can know it, and the timetable that all of them carry."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from rules.model.line import Line, within
from rules.model.names import Name, Party
from rules.model.timetable import Run

DAY = timedelta(days=1)


@dataclass(frozen=True)
class Identity:
    """`step` is 1 down the station list, -1 up it, and 0 for a work extra."""

    name: Name
    step: int
    run: Run | None = None

    def __str__(self) -> str:
        return str(self.name)

    @property
    def tag(self) -> str:
        """What tells it from every other train, to someone who sees it go by."""
        name = self.name
        if self.run:
            return f"{name.number}/{self.run.day}/{name.section or 1}"
        return f"{name.kind}/{name.engine}/{name.direction}"

    @property
    def leaving_tag(self) -> str:
        """Departures are noted apart, since a train may leave with another number or other signals."""
        return f"{self.tag}/left"

    def is_meant(self, party: Party, line: Line, sent: datetime) -> bool:
        """Whether an order sent at that time means this train by these words."""
        if not isinstance(party, Name):
            kind = "regular" if self.run else "extra"
            return (
                party.kind in ("all", kind)
                and (not party.direction or self.step in (0, line.step(party.direction)))
                and (not party.class_ or party.class_ == (self.run.schedule.class_ if self.run else 0))
                and not any(self.is_meant(name, line, sent) for name in party.excepted)
            )
        if party.kind == "engine":
            return party.engine == self.name.engine
        if party.kind != "regular" or self.run is None:
            return party.sounds_like(self.name)
        # A number alone means every section, of the earliest run that is still alive.
        is_the_run = party.day == self.run.day if party.day else timedelta(0) <= self.run.expires - sent < DAY
        return (
            party.number == self.name.number and party.section in (0, self.name.section or 1) and is_the_run
        )

    def outranks(self, other: "Identity", line: Line) -> bool:
        """By the timetable alone: class, then direction. No extra outranks anything."""
        if self.run is None or other.run is None:
            return self.run is not None
        mine, theirs = self.run.schedule, other.run.schedule
        return (mine.class_, mine.direction != line.superior) < (
            theirs.class_,
            theirs.direction != line.superior,
        )


@dataclass
class Timecard:
    """The line, and the runs of the timetable that are alive or soon due."""

    line: Line
    runs: list[Run] = field(default_factory=list)

    def is_single(self, segment: int) -> bool:
        """Track on which only the timetable and orders keep opposing trains apart."""
        return not self.line.is_double(segment) and not self.line.is_ctc(segment)

    def can_clear_at(self, place: int) -> bool:
        line = self.line
        has_two_tracks = any(line.is_double(segment) for segment in line.beside(place))
        return line.stations[place].can_hold_a_train or line.is_terminal(place) or has_two_tracks

    def has_register(self, place: int) -> bool:
        """Where single track begins, a crew can always learn what has come off it."""
        sides = {self.is_single(segment) for segment in self.line.beside(place)}
        return self.line.stations[place].register or len(sides) > 1

    def miles(self, start: int, end: int) -> float:
        return self.line.miles(start, end)


def spans(start: int, end: int, segment: int) -> bool:
    return within(segment, start, end) and within(segment + 1, start, end)


def segment_from(place: int, step: int) -> int:
    return place if step > 0 else place - 1
