"""One engine and its crew: where they are, what they hold, and what they have seen."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from math import ceil
from typing import TypeVar

from practice.crews.papers import Paper, Term, in_effect
from practice.crews.sections import Position, Positions, about_schedule
from practice.crews.trains import Identity, Timecard
from rules.model.clauses import Clause, RunExtra, WorkExtra
from rules.model.names import Party

C = TypeVar("C", bound=Clause)


@dataclass(frozen=True)
class Sighting:
    """A train is known to have reached `place`, with green signals or without."""

    place: int
    signals: bool = False


@dataclass(frozen=True)
class Move:
    """A run to the next place where the train can get into clear."""

    step: int
    end: int
    # After this the train is on another's time, or has lost its own authority, and flags.
    clear_by: datetime = datetime.max
    under_flag: bool = False
    # On double track, which one: the step of its current of traffic, or 0 for both.
    track: int = 0


@dataclass(eq=False)
class Crew:
    train: Identity
    card: Timecard
    # The station it is at, or last left.
    place: int
    now: datetime
    minutes_a_mile: float = 2.0
    ready: datetime = datetime.min
    move: Move | None = None
    # When it reaches the next station; None while it is at one.
    due: datetime | None = None
    papers: dict[int, Paper] = field(default_factory=dict)
    terms: list[Term] = field(default_factory=list)
    fulfilled: set[tuple[int, Clause]] = field(default_factory=set)
    seen: dict[str, Sighting] = field(default_factory=dict)
    # It has no authority left. An extra may be given more.
    done: bool = False
    has_run: bool = False
    needs_clearance: bool = True
    # It holds a clearance from this station, and so pays the order signal no heed.
    cleared: bool = False
    waiting_for: str = ""
    delays: Counter[str] = field(default_factory=Counter)
    # A regular train's position before any order, and every engine that it has had.
    called: Position | None = None
    engines: set[str] = field(default_factory=set)
    # The name under which it came to this station. A section that starts here came under none.
    came_as: Identity | None = None
    # The orders to reverse positions that it has carried out.
    exchanged: set[int] = field(default_factory=set)

    def __post_init__(self) -> None:
        name, run = self.train.name, self.train.run
        if run:
            # Only the first train from the initial station runs on the timetable alone (ICG 20).
            is_authorised = name.section < 2 and self.place == run.schedule.initial
            self.called = Position(name.section, name.engine, is_authorised)
            self.engines |= {name.engine} - {""}

    def __str__(self) -> str:
        return str(self.train)

    def is_at(self, place: int) -> bool:
        return self.due is None and self.place == place

    def holds(self, form: type[C]) -> Iterator[tuple[C, Term]]:
        for term in self.terms:
            if isinstance(term.clause, form) and self.now < term.ends:
                yield term.clause, term

    def means(self, term: Term, party: Party, train: Identity | None = None) -> bool:
        """Whether the words stand for that train, or else for this one."""
        return (train or self.train).is_meant(party, self.card.line, term.paper.sent)

    def receive(self, papers: Iterable[Paper]) -> None:
        handed = {paper.serial: paper for paper in papers}
        held = [(term.paper.serial, term.clause) for term in self.authorities()]
        self.papers |= handed
        self.terms = in_effect(self.papers.values())
        left = [(term.paper.serial, term.clause) for term in self.authorities()]
        if held and not any(each in left for each in held):
            self.end_trip(keeping=handed)
        self.take_position()
        # New orders are read before going on, even where there is no siding.
        self.move = self.move if self.due else None

    def positions(self) -> Positions:
        assert self.called is not None
        terms = about_schedule(self.train, (t for t in self.terms if self.now < t.ends), self.card.line)
        return Positions(self.called, self.engines, self.train.step, self.card.line, terms)

    def take_position(self) -> None:
        """A regular train takes the number and the engine with which it is to leave this station."""
        if self.called:
            here = self.positions().leaving(self.place)
            self.engines |= {here.engine} - {""}
            name = replace(self.train.name, section=here.section, engine=here.engine)
            self.train = replace(self.train, name=name)

    def take_engine(self, engine: str) -> None:
        if self.called and engine and engine not in self.engines:
            self.called = replace(self.called, engine=engine)
            self.engines.add(engine)
            self.take_position()

    def authorities(self) -> list[Term]:
        """The running and work orders for this engine that it has yet to fulfil."""
        return [
            term
            for term in self.terms
            if isinstance(term.clause, RunExtra | WorkExtra)
            and term.clause.train.engine == self.train.name.engine
            and self.now < term.ends
            and (term.paper.serial, term.clause) not in self.fulfilled
        ]

    def end_trip(self, keeping: Iterable[int] = ()) -> None:
        """NP 51(b), ICG 44: an extra's orders end with its running order."""
        kept = set(keeping)
        self.papers = {n: paper for n, paper in self.papers.items() if n in kept or paper.outlasts_the_trip}
        self.terms = in_effect(self.papers.values())

    def has_seen(self, train: Identity, place: int | None = None) -> bool:
        """Whether that train is known to have got as far as `place`, or as far as here."""
        sighting = self.seen.get(train.tag)
        step = train.step or -self.train.step
        return (
            sighting is not None and (sighting.place - (self.place if place is None else place)) * step >= 0
        )

    def displays_signals(self, segment: int) -> bool:
        position = self.positions().on.get(segment) if self.called else None
        return position is not None and position.signals

    def running_time(self, start: int, end: int) -> timedelta:
        pairs = ((place, place + 1) for place in range(min(start, end), max(start, end)))
        return timedelta(minutes=sum(max(1, ceil(self.card.miles(*p) * self.minutes_a_mile)) for p in pairs))
