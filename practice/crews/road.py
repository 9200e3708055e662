"""The railroad itself, minute by minute: trains run, see each other, sign registers and stop for flags."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from itertools import permutations
from random import Random

from practice.crews import judge, reversing, running, single_track, work
from practice.crews.crew import Crew, Move, Sighting
from practice.crews.trains import Identity, Timecard, segment_from
from rules.model.clauses import RunExtra, Section
from rules.model.line import segments

MINUTE = timedelta(minutes=1)
SPACING = timedelta(minutes=2)


@dataclass(frozen=True)
class Passage:
    """What an operator at that station would see."""

    crew: Crew
    train: Identity
    place: int
    movement: str
    at: datetime


@dataclass
class Road:
    card: Timecard
    now: datetime
    dice: Random
    # The chance of losing time at, or after leaving, each station.
    mishaps: float = 0.0
    crews: list[Crew] = field(default_factory=list)
    # Who has been at each station. Crews read this only where they lawfully can.
    registers: dict[int, dict[str, Sighting]] = field(default_factory=lambda: defaultdict(dict))
    # Sections that changed their signals or number there, and left word for opposing trains.
    notices: dict[int, dict[str, Sighting]] = field(default_factory=lambda: defaultdict(dict))
    passages: list[Passage] = field(default_factory=list)
    collisions: list[judge.Collision] = field(default_factory=list)
    meets: int = 0
    arrivals: int = 0

    def enter(self, train: Identity, place: int, minutes_a_mile: float = 2.0) -> Crew:
        crew = Crew(train, self.card, place, self.now, minutes_a_mile)
        self.crews.append(crew)
        self.begin_trip(crew, train)
        return crew

    def begin_trip(self, crew: Crew, train: Identity) -> None:
        if not train.run and (train.tag != crew.train.tag or not crew.has_run):
            # The date and time on a register tell an earlier train of the same name from this one.
            for book in (*self.registers.values(), *(each.seen for each in self.crews)):
                book.pop(train.tag, None)
        crew.train, crew.done = train, False
        # A section that starts midway must not be taken for one of that number that is still to come.
        if not (train.run and train.name.section and crew.place != train.run.schedule.initial):
            self.sign_register(crew)
        crew.seen |= self.registers[crew.place]

    def start_midway(self, crew: Crew, place: int) -> None:
        """A regular train that has not run is made up at that station instead, and needs an order."""
        assert crew.called is not None
        for book in (*self.registers.values(), *(each.seen for each in self.crews)):
            book.pop(crew.train.tag, None)
        crew.place, crew.called = place, replace(crew.called, authorised=False)
        crew.done, crew.cleared, crew.needs_clearance = False, False, True
        self.sign_register(crew)
        crew.seen |= self.registers[place]

    def sign_register(self, crew: Crew) -> None:
        came_with = crew.displays_signals(segment_from(crew.place, -crew.train.step))
        self.registers[crew.place][crew.train.tag] = Sighting(crew.place, came_with)
        crew.came_as = crew.train
        crew.take_position()
        self._leave_word(crew)

    def _leave_word(self, crew: Crew) -> None:
        """Rule S-96: trains met farther on cannot tell from this one what it was when it came in."""
        place, came_as = crew.place, crew.came_as
        if came_as and came_as.run and (came := self.registers[place].get(came_as.tag)):
            goes_with = crew.displays_signals(segment_from(place, came_as.step))
            if (came_as.tag, came.signals) != (crew.train.tag, goes_with):
                self.notices[place][came_as.tag] = came

    def advance(self, stopped_by: Callable[[Crew], str] = lambda crew: "") -> None:
        """One minute. `stopped_by` says why the office where a train stands will not let it go."""
        self.now += MINUTE
        for crew in self.crews:
            crew.now = self.now
        for crew in self.crews:
            if crew.due and crew.due <= self.now:
                self._arrive(crew)
        self._look_about()
        for crew in self.crews:
            if crew.due is None and not crew.done:
                crew.waiting_for = stopped_by(crew) or self._go_on(crew)
                is_early = crew.train.run and self.now < crew.train.run.starts
                if crew.waiting_for and not is_early:
                    crew.delays[crew.waiting_for] += 1
        known = {frozenset(collision.crews) for collision in self.collisions}
        self.collisions += [c for c in judge.on_the_road(self.crews) if frozenset(c.crews) not in known]

    def _arrive(self, crew: Crew) -> None:
        assert crew.move is not None
        crew.place, crew.due = crew.place + crew.move.step, None
        if crew.place == crew.move.end:
            crew.move = None
        self.passages.append(Passage(crew, crew.train, crew.place, "arrived", self.now))
        self.sign_register(crew)
        crew.ready = max(crew.ready, self.now + (timedelta(0) if crew.move else self._mishap()))
        for other in self.crews:
            if other.is_at(crew.place) and other.train.step * crew.train.step < 0 and not other.done:
                self.meets += not self.card.line.is_terminal(crew.place)
                self.collisions += judge.at_the_meet(crew, other)

    def _mishap(self) -> timedelta:
        return timedelta(minutes=self.dice.randint(3, 25) if self.dice.random() < self.mishaps else 0)

    def _look_about(self) -> None:
        for crew in self.crews:
            if crew.due is None and not crew.done:
                # A work extra's conductor asks at every station what has gone by.
                reads = self.card.has_register(crew.place) or not crew.train.step or crew.needs_clearance
                reads = reads or single_track.begins_here(crew)
                crew.seen |= (self.registers if reads else self.notices)[crew.place]
        for crew, other in permutations(self.crews, 2):
            if crew.due is None and other.is_at(crew.place) and other.came_as:
                tag = other.came_as.tag
                crew.seen[tag] = self.registers[crew.place].get(tag, Sighting(crew.place))

    def _go_on(self, crew: Crew) -> str:
        if self._ends_trip(crew):
            return ""
        if self.now < crew.ready:
            return "its own work"
        if crew.move is None and (reason := reversing.change_places(crew, self.crews)):
            return reason
        at_work = timedelta(0)
        if crew.train.step:
            move = running.next_move(crew)
        elif running.is_held(crew):
            return "release from a holding order"
        else:
            at_work = timedelta(minutes=0 if crew.move else self.dice.randint(5, 30))
            move = crew.move or work.work_move(crew, self.dice.choice((1, -1)), at_work)
        if isinstance(move, str):
            return move
        if reason := self._in_the_way(crew, move):
            return reason
        self._leave(crew, move, at_work)
        return ""

    def _ends_trip(self, crew: Crew) -> bool:
        """At the end of its authority a train is done, or becomes the next train that its orders name."""
        if crew.train.run:
            crew.done = running.end_of_schedule(crew) == crew.place
        elif crew.move is None and (crew.has_run or crew.papers):
            at_end = [
                term
                for term in crew.authorities()
                if isinstance(term.clause, RunExtra)
                and term.clause.end == crew.place
                and term.clause.train.sounds_like(crew.train.name)
            ]
            crew.fulfilled |= {(term.paper.serial, term.clause) for term in at_end}
            leg, job = running.running_order(crew), work.work_order(crew)
            name = leg[0].train if leg else job.train if job else None
            if name and not name.sounds_like(crew.train.name):
                self.begin_trip(crew, Identity(name, self.card.line.step(name.direction)))
                crew.cleared = crew.cleared and not at_end
                return True
            if name is None and (crew.has_run or any(term.ends <= self.now for term in crew.terms)):
                crew.end_trip()
                crew.done = True
        if crew.done:
            self.arrivals += crew.has_run
            crew.move = None
        return crew.done

    def _in_the_way(self, crew: Crew, move: Move) -> str:
        """What the crew can see from here: a section ahead, a flag, or a CTC signal at Stop."""
        me, line = crew.train, self.card.line
        ahead = set(segments(crew.place, move.end))
        for other in self.crews:
            if other is crew or other.done:
                continue
            if me.run and other.train.run == me.run and _goes_ahead(other, crew):
                lead = (other.place - crew.place) * me.step
                if lead < 0 or other.is_at(crew.place):
                    return f"{other} to leave"
            if not me.step and other.is_at(crew.place) and other.train.step == move.step:  # noqa: SIM102
                # A train that is here has not yet gone by, and would follow the work extra out.
                if work.duty(crew, me, other.train, self.now) == "clear":
                    return str(other)
            theirs = other.move
            if theirs is None or crew.move or theirs.track * move.track < 0:
                continue
            shared = ahead & set(segments(other.place, theirs.end))
            if shared and me.step * other.train.step <= 0:
                if any(map(line.is_ctc, shared)):
                    return f"the signal, for {other}"
                in_sight = other.place == crew.place or (not me.step and theirs.step == move.step)
                flags = move.under_flag or work.flags_against(crew, other.train)
                if in_sight or flags or judge.is_flagged(other, crew):
                    return f"{other}, under flag"
        return ""

    def _leave(self, crew: Crew, move: Move, at_work: timedelta) -> None:
        self.passages.append(Passage(crew, crew.train, crew.place, "left", self.now))
        segment, beyond = segment_from(crew.place, move.step), crew.place + move.step
        if crew.train.run:
            self._leave_word(crew)
            left = Sighting(crew.place, crew.displays_signals(segment))
            watching = [other.seen for other in self.crews if other.is_at(crew.place)]
            for book in (self.registers[crew.place], *watching):
                book[crew.train.leaving_tag] = left
        due = (
            self.now
            + crew.running_time(crew.place, beyond) * (1 + move.under_flag)
            + at_work
            + self._mishap()
        )
        for other in self.crews:
            if other.due and other.move and segment_from(other.place, other.move.step) == segment:
                if other.move.step == move.step:
                    due = max(due, other.due + SPACING)
                else:
                    # They pass on the two tracks, and each reads the other's number and signals.
                    crew.seen[other.train.tag] = Sighting(crew.place, other.displays_signals(segment))
                    other.seen[crew.train.tag] = Sighting(beyond, crew.displays_signals(segment))
        crew.move, crew.due = move, due
        crew.has_run, crew.cleared, crew.needs_clearance = True, False, False


def _goes_ahead(other: Crew, crew: Crew) -> bool:
    """Whether another section is to lead this one: by its number, or as an engine put in here."""
    mine = crew.train.name.section or 1
    return (other.train.name.section or 1) < mine or any(
        order.renumbers and order.train.engine in other.engines and order.train.section < mine
        for order, _ in crew.holds(Section)
        if order.start == crew.place
    )
