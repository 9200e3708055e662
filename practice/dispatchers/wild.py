"""Random orders of every movement form, good and bad. Each comes with the trains it would be addressed to."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from random import Random
from typing import TypeVar

from practice.crews.crew import Crew
from practice.crews.opposing import meets
from practice.crews.road import Road
from practice.crews.trains import Identity
from practice.dispatchers.board import Column, OrderSent
from practice.dispatchers.routine import Routine
from practice.dispatchers.traffic import plain_order, runs_near
from practice.lineside.wire import Wire
from rules.model.clauses import Clause, Hold, Meet, RightOver, RunExtra, RunLate, Wait
from rules.model.customs import AM_AND_PM
from rules.model.line import stations
from rules.model.names import Name

C = TypeVar("C", bound=Clause)


@dataclass(frozen=True)
class Runner:
    """A train and about where it is, which is all that this dispatcher troubles to know."""

    train: Identity
    place: int
    is_standing: bool = True

    def __str__(self) -> str:
        return str(self.train)


BETWEEN_STATIONS = timedelta(minutes=13)
DRAWS = 3
RESTRICTING = (Meet, RightOver, Wait, RunLate, Hold)
Draft = tuple[str, list[Runner]] | None


class Pen:
    def __init__(self, desk: Routine, wire: Wire, road: Road) -> None:
        self.desk, self.wire, self.line = desk, wire, desk.board.line
        self.crews = road.crews
        self.dice: Random = desk.dice
        self.runners = [
            Runner(crew.train, crew.place, crew.due is None) for crew in road.crews if not crew.done
        ]
        manned = [crew.train.run for crew in road.crews]
        self.runners += [
            Runner(Identity(Name("regular", s.number), self.line.step(s.direction), run), s.initial)
            for run in runs_near(wire)
            if run not in manned and (s := run.schedule)
        ]
        # The return trips that are in the book.
        self.runners += [
            Runner(Identity(column.name, self.line.step(column.name.direction)), column.origin)
            for column in desk.board.columns.values()
            if column.is_return and not column.ended and not self.runner(column.name)
        ]

    def runner(self, name: object) -> Runner | None:
        return next(
            (r for r in self.runners if isinstance(name, Name) and name.sounds_like(r.train.name)), None
        )

    def one(self, is_wanted: Callable[[Runner], object] = lambda runner: runner.train.step) -> Runner | None:
        found = [runner for runner in self.runners if is_wanted(runner)]
        return self.dice.choice(found) if found else None

    def facing(self, runner: Runner) -> list[Runner]:
        step = runner.train.step
        return [r for r in self.runners if r.train.step * step < 0 and (r.place - runner.place) * step > 0]

    def pair(self) -> tuple[Runner, Runner] | None:
        is_inferior = self.dice.random() < 0.7
        first = self.one(lambda r: self.facing(r) and not (is_inferior and r.train.run)) or self.one(
            self.facing
        )
        return (first, self.dice.choice(self.facing(first))) if first else None

    def between(self, start: int, end: int) -> str:
        places = [p for p in stations(start, end) if self.line.stations[p].siding]
        is_sensible = places and self.dice.random() < 0.95
        return self.line.name(self.dice.choice(places if is_sensible else self.line.places))

    def ahead(self, runner: Runner) -> str:
        step = runner.train.step or 1
        return self.between(
            min(max(runner.place + step, 0), len(self.line.stations) - 1), self.line.far_end(step)
        )

    def soon(self, least: int = 10, most: int = 120) -> datetime:
        return self.wire.now + timedelta(minutes=self.dice.randint(least, most))

    def in_effect(self, form: type[C]) -> Iterator[C]:
        orders = (order for order in self.desk.board.orders.values() if not order.mark)
        return (clause for order in orders for clause in order.paper.clauses if isinstance(clause, form))

    def meeting(self, one: Runner, other: Runner) -> str:
        siding = self.dice.choice(("", "take siding ", "take siding ", "hold main track "))
        # As a rule the first train is given all the ground there is, which is where the danger lies.
        near = other.place + other.train.step
        is_greedy = (near - one.place) * one.train.step > 0 and self.dice.random() < 0.85
        ends = (near, near + other.train.step) if is_greedy else (one.place, other.place)
        return f"{siding}meet {other} at {self.between(*ends)}"

    def _right(self, one: Runner, other: Runner) -> str:
        start = one.place if self.dice.random() < 0.6 else self.line.far_end(-one.train.step)
        end = self.dice.choice((self.ahead(one), self.line.name(self.line.far_end(one.train.step))))
        text = f"has right over {other} {self.line.name(start)} to {end}"
        if self.dice.random() < 0.4:
            waits = (
                f" and wait at {self.between(one.place, other.place)}"
                f" until {AM_AND_PM.off_the_hour(self.soon())}"
            )
            text += waits + f" for {other}" * self.dice.randint(0, 1)
        return text

    def authority(self, column: Column) -> Draft:
        """A running, work or section order, with whatever provision comes to mind."""
        text, dice, me = plain_order(self.desk, self.wire, column), self.dice, self.runner(column.name)
        if me is None:
            return None
        if column.name.kind == "regular":
            return text, [r for r in self.runners if r.train.run == me.train.run]
        if column.name.kind == "work":
            return self._work_order(text, me)
        opposing = [r for r in self.facing(me) if not r.train.run or dice.random() < 0.15]
        concerned, kind = [me], dice.random()
        if kind < 0.15:
            text += f" and return to {self.line.name(column.origin)}"
        elif kind < 0.19:
            text = f"After {AM_AND_PM.off_the_hour(self.soon(5, 60))} {text}"
        elif kind < 0.24 and opposing:
            text = f"After {opposing.pop()} has arrived at {self.line.name(column.origin)} {text}"
        elif 0.24 <= kind < 0.29 and column.destination is not None:
            return self._scheduled(me, column.destination), [me, *(r for r in self.runners if r is not me)]
        for other in opposing:
            if dice.random() < 0.85:
                first, second = (me, other) if dice.random() < 0.85 else (other, me)
                text += f" {first} {dice.choice((self.meeting, self.meeting, self._right))(first, second)}"
                concerned.append(other)
        return text + f" this order is annulled at {AM_AND_PM.off_the_hour(self.soon(40, 200))}" * (
            kind > 0.93
        ), concerned

    def _scheduled(self, me: Runner, end: int) -> str:
        leaves, name = self.soon(20, 60), self.line.name
        stops = [
            f"{'arrive' if place == end else 'leave'} {name(place)}"
            f" {AM_AND_PM.off_the_hour(leaves + n * BETWEEN_STATIONS)}"
            for n, place in enumerate(stations(me.place, end))
        ]
        head = f"Eng {me.train.name.engine} run extra leaving {name(me.place)} on {leaves:%b} {leaves.day}"
        return f"{head} as follows with right over all trains {' '.join(stops)}"

    def _work_order(self, text: str, me: Runner) -> Draft:
        extra, regular = self.one(lambda r: r.train.step and not r.train.run), self.one(lambda r: r.train.run)
        terms = ["", " not protecting against extra trains", " with right over all trains"]
        terms += [f" not protecting against {self.dice.choice(self.line.directions)}ward extra trains"]
        terms += [f" clears {extra} after {AM_AND_PM.off_the_hour(self.soon())}"] * bool(extra)
        terms += [f" protects against {regular}"] * bool(regular)
        others = [r for r in self.runners if r is not me and self.dice.random() < 0.7]
        return text + self.dice.choice(terms), [me, *others]

    def meet(self) -> Draft:
        return (f"{p[0]} {self.meeting(*p)}", [*p]) if (p := self.pair()) else None

    def help_along(self, crew: Crew, against: str, at_office: bool = False) -> Draft:
        """Gives a train a meet just in front of another, or at its next office, in place of any it has."""
        me, other = self.runner(crew.train.name), self.one(lambda runner: str(runner) == against)
        if me is None or other is None or other not in self.facing(me):
            return None
        step = other.train.step
        while (
            at_office and me.place != other.place + step and not self.desk.board.is_open(other.place + step)
        ):
            other = replace(other, place=other.place + step)
        was = [self.line.name(at) for train, at in meets(crew) if train.tag == other.train.tag]
        return f"{me} {self.meeting(me, other)}" + "".join(f" instead of {at}" for at in was[:1]), [me, other]

    def right_over(self) -> Draft:
        return (f"{p[0]} {self._right(*p)}", [*p]) if (p := self.pair()) else None

    def wait(self) -> Draft:
        if (pair := self.pair()) is None:
            return None
        at = self.between(pair[0].place, pair[1].place)
        text = f"{pair[0]} wait at {at} until {AM_AND_PM.off_the_hour(self.soon())}"
        return text + f" for {pair[1]}" * self.dice.randint(0, 1), [*pair]

    def run_late(self) -> Draft:
        if (late := self.one(lambda runner: runner.train.run)) is None:
            return None
        limits = f"{self.line.name(late.place)} to {self.ahead(late)}"
        return f"{late} run {self.dice.choice((20, 30, 40, 50))} mins late {limits}", [
            late,
            *self.facing(late),
        ]

    def annul_schedule(self) -> Draft:
        runner = self.one(lambda each: each.train.run)
        if runner is None or (run := runner.train.run) is None:
            return None
        name, schedule = self.line.name, run.schedule
        start = self.dice.choice((name(schedule.initial), self.ahead(runner)))
        text = f"{runner} due to leave {name(schedule.initial)} {run.day:%b} {run.day.day}"
        return f"{text} is annulled {start} to {name(schedule.terminal)}", [runner, *self.facing(runner)]

    def hold(self) -> Draft:
        return (f"Hold {runner}", []) if (runner := self.one()) else None

    def follow(self) -> Draft:
        one = self.one()
        other = self.one(lambda r: one and r is not one and r.train.step == one.train.step)
        if one is None or other is None:
            return None
        ahead = f"run ahead of {other} {self.line.name(one.place)} to {self.ahead(one)}"
        return f"{one} {self.dice.choice((ahead, f'pass {other} at {self.ahead(other)}'))}", [one, other]

    def against_current(self) -> Draft:
        double = [n for n in range(len(self.line.tracks)) if self.line.is_double(n)]
        if not double or (runner := self.one()) is None:
            return None
        start, end = (double[0], double[-1] + 1)[:: runner.train.step]
        track = (
            f"{self.line.direction(end, start)}ward track {self.line.name(start)} to {self.line.name(end)}"
        )
        text, opposing = f"{runner} has right over opposing trains on {track}", self.facing(runner)
        if opposing and self.dice.random() < 0.3:
            text = f"After {self.dice.choice(opposing)} arrives at {self.line.name(start)} {text}"
        elif self.dice.random() < 0.15:
            text += f" this order is annulled at {AM_AND_PM.off_the_hour(self.soon(20))}"
        return text, [runner, *opposing, *(r for r in self.runners if not r.train.step)]

    def run_on(self, crew: Crew) -> Draft:
        """A new running order for an extra that has arrived."""
        end = self.dice.choice(
            [p for p in self.line.places if p != crew.place and self.line.stations[p].siding]
        )
        name = Name("extra", engine=crew.train.name.engine, direction=self.line.direction(crew.place, end))
        me = Runner(Identity(name, self.line.step(name.direction)), crew.place)
        opposing = [r for r in self.facing(me) if not r.train.run]
        text = f"Eng {name.engine} run extra {self.line.name(crew.place)} to {self.line.name(end)}"
        return text + "".join(f" {self.meeting(me, other)}" for other in opposing[:1]), [me, *opposing[:1]]

    def change(self) -> Draft:
        """Annuls or supersedes an order in the book, or a part of one."""
        live = [order for order in self.desk.board.orders.values() if not order.mark and order.paper.clauses]
        if self.dice.random() < 0.8:
            live = [order for order in live if any(isinstance(c, RESTRICTING) for c in order.paper.clauses)]
        if not live:
            return None
        order = self.dice.choice(live)
        concerned = [r for copy in order.copies if (r := self.runner(copy.to.party))]
        text = self._changed(order) if self.dice.random() < 0.75 else ""
        if not text:
            text = self.desk.annulment(self.wire, order)
            if len(concerned) == 2 and self.dice.random() < 0.5:
                text += f" {concerned[0]} {self.meeting(*concerned)}"
            elif self.dice.random() < 0.15:
                text += f" at {AM_AND_PM.off_the_hour(self.soon(5, 60))}"
        return text, concerned

    def _changed(self, order: OrderSent) -> str:
        clause, name, dice = self.dice.choice(order.paper.clauses), self.line.name, self.dice
        match clause:
            case Meet() if (one := self.runner(clause.train)) and (other := self.runner(clause.other)):
                words = f"{one} meet {other} at {name(clause.at)}"
                instead = f"{one} {self.meeting(one, other)} instead of {name(clause.at)}"
            case RightOver() if one := self.runner(clause.train):
                head = f"{one} has right over {clause.other} {name(clause.start)} to"
                words, instead = (
                    f"{head} {name(clause.end)}",
                    f"{head} {self.ahead(one)} instead of {name(clause.end)}",
                )
            case Wait():
                head, was = (
                    f"{clause.train} wait at {name(clause.at)} until",
                    AM_AND_PM.off_the_hour(clause.until),
                )
                words = f"{head} {was}" + "".join(f" for {each}" for each in clause.waits_for[:1])
                instead = f"{head} {AM_AND_PM.off_the_hour(self.soon(1, 60))} instead of {was}"
            case RunLate():
                limits = f"late {name(clause.start)} to {name(clause.end)}"
                words = f"{clause.train} run {clause.minutes} mins {limits}"
                instead = f"{clause.train} run 10 mins {limits} instead of {clause.minutes} mins late"
            case RunExtra():
                words = instead = (
                    f"Eng {clause.train.engine} run extra {name(clause.start)} to {name(clause.end)}"
                )
            case Hold():
                return f"{clause.train} may go"
            case _:
                return ""
        part = f"That part of {self.desk.annulment(self.wire, order).removesuffix(' is annulled')} reading"
        return f"{part} {words} is annulled" if words == instead or dice.random() < 0.3 else instead

    def anything(self, forms: "Forms | None" = None) -> Draft:
        """One of these forms, or of the common ones. A form that nothing on the road suits is drawn again."""
        left = dict(forms or COMMON_FORMS)
        for _ in range(min(DRAWS, len(left))):
            form = self.dice.choices(list(left), list(left.values()))[0]
            if draft := form(self):
                return draft
            del left[form]
        return None


# How often each is tried.
Forms = dict[Callable[[Pen], Draft], float]
COMMON_FORMS: Forms = {
    Pen.meet: 10,
    Pen.right_over: 6,
    Pen.change: 8,
    Pen.wait: 3,
    Pen.run_late: 2,
    Pen.against_current: 3,
    Pen.annul_schedule: 0.7,
    Pen.hold: 0.4,
    Pen.follow: 0.6,
}
