"""One engine and its crew: where they are, what they hold, and what they have seen."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from math import ceil
from typing import TypeVar

from practice.crews.papers import Paper, Term, in_effect
from practice.crews.trains import Timecard, Train, spans
from rules.clauses import Clause, DisplaySignals, RunExtra, Section, TakeDownSignals, WorkExtra
from rules.names import Party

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
    train: Train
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

    def __str__(self) -> str:
        return str(self.train)

    def is_at(self, place: int) -> bool:
        return self.due is None and self.place == place

    def holds(self, form: type[C]) -> Iterator[tuple[C, Term]]:
        for term in self.terms:
            if isinstance(term.clause, form) and self.now < term.ends:
                yield term.clause, term

    def means(self, term: Term, party: Party, train: Train | None = None) -> bool:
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
        for section, _ in self.holds(Section):
            name = self.train.name
            if (section.train.number, section.train.engine) == (name.number, name.engine):
                self.train = replace(self.train, name=replace(name, section=section.train.section))
        if self.train.run and not self.train.name.section and any(self._signal_orders()):
            self.train = replace(self.train, name=replace(self.train.name, section=1))
        # New orders are read before going on, even where there is no siding.
        self.move = self.move if self.due else None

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

    def has_seen(self, train: Train, place: int | None = None) -> bool:
        """Whether that train is known to have got as far as `place`, or as far as here."""
        sighting = self.seen.get(train.tag)
        step = train.step or -self.train.step
        return (
            sighting is not None and (sighting.place - (self.place if place is None else place)) * step >= 0
        )

    def _signal_orders(self) -> Iterator[DisplaySignals]:
        return (order for order, term in self.holds(DisplaySignals) if self.means(term, order.train))

    def displays_signals(self, segment: int) -> bool:
        step = self.train.step
        for order, term in self.holds(TakeDownSignals):
            if self.means(term, order.train) and (segment + 0.5 - order.at) * step > 0:
                return False
        return any(spans(order.start, order.end, segment) for order in self._signal_orders())

    def running_time(self, start: int, end: int) -> timedelta:
        pairs = ((place, place + 1) for place in range(min(start, end), max(start, end)))
        return timedelta(minutes=sum(max(1, ceil(self.card.miles(*p) * self.minutes_a_mile)) for p in pairs))
