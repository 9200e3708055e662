"""What a crew can tell of another train from the timetable and its orders: whether it is coming, and when."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from practice.crews.crew import Crew
from practice.crews.papers import Term
from practice.crews.trains import Identity, segment_from, spans
from rules.model.clauses import After, AnnulSchedule, CheckOfTrains, RunLate, Wait
from rules.model.names import Name
from rules.model.timetable import Run

CLEARING_TIME = timedelta(minutes=5)


def section_of(crew: Crew, run: Run, section: int = 0) -> Identity:
    name = Name("regular", run.schedule.number, section)
    return Identity(name, crew.card.line.step(run.schedule.direction), run)


def still_to_come(crew: Crew, run: Run) -> Identity | None:
    """The next section that has not got here. One seen with green signals has another behind it."""
    train, number = section_of(crew, run), 1
    while crew.has_seen(train):
        if not crew.seen[train.tag].signals:
            return None
        number += 1
        train = section_of(crew, run, number)
    return None if _is_checked_off(crew, train) else train


def still_to_leave(crew: Crew, run: Run) -> Identity | None:
    """The next section that has not left here, which may be one that starts here."""
    number = 1
    while (left := crew.seen.get(section_of(crew, run, number).leaving_tag)) and left.place == crew.place:
        if not left.signals:
            return None
        number += 1
    if number == 1:
        return still_to_come(crew, run)
    train = section_of(crew, run, number)
    return None if _is_checked_off(crew, train) else train


def _is_checked_off(crew: Crew, train: Identity) -> bool:
    """Form V stands in for a register."""
    for check, term in crew.holds(CheckOfTrains):
        due = train.run.leaving.get(check.at) if train.run else None
        is_covered = check.time is None or (due is not None and due <= check.time)
        if is_covered and crew.means(term, check.trains, train) and (check.at - crew.place) * train.step >= 0:
            return True
    return False


def named(crew: Crew, term: Term, name: Name) -> Identity | None:
    """The train that an order means, unless it has already got here."""
    if name.kind != "regular":
        train = Identity(name, crew.card.line.step(name.direction))
        return None if crew.has_seen(train) or _is_checked_off(crew, train) else train
    for run in crew.card.runs:
        if crew.means(term, replace(name, section=0), section_of(crew, run)):
            coming = still_to_come(crew, run)
            if coming is None or not name.section:
                return coming
            return section_of(crew, run, name.section) if name.section >= coming.name.section else None
    return None


def is_met(crew: Crew, term: Term, condition: After) -> bool:
    if condition.time and crew.now < condition.time:
        return False
    if condition.train is None or condition.at is None:
        return True
    name, line = condition.train, crew.card.line
    runs = [section_of(crew, run, name.section) for run in crew.card.runs]
    trains = runs if name.kind == "regular" else [Identity(name, line.step(name.direction))]
    return any(
        crew.means(term, name, train)
        and crew.has_seen(train, condition.at)
        and not (train.run and not name.section and still_to_come(crew, train.run))
        for train in trains
    )


def is_annulled(crew: Crew, train: Identity, segment: int) -> bool:
    run = train.run
    for order, term in crew.holds(AnnulSchedule):
        name = order.train
        if run and name.day and order.due_at in run.leaving:
            # The date is that on which it is due to leave the station named.
            name = replace(name, day=name.day - (run.leaving[order.due_at].date() - run.day))
        if spans(order.start, order.end, segment) and crew.means(term, name, train):
            return True
    return False


def has_schedule(crew: Crew, train: Identity, segment: int) -> bool:
    """Whether a regular train may still be on this track: scheduled, not annulled, and not 12 hours late."""
    run = train.run
    return (
        run is not None
        and spans(run.schedule.initial, run.schedule.terminal, segment)
        and crew.now <= run.expires_at(segment + (train.step > 0))
        and not is_annulled(crew, train, segment)
    )


def waits_of(crew: Crew, train: Identity, place: int) -> Iterator[tuple[Wait, Term]]:
    """A waiting time applies at its station and at every one beyond (NP 64(a)(o))."""
    for wait, term in crew.holds(Wait):
        is_within = wait.limit is None or (wait.limit - place) * train.step > 0
        if (place - wait.at) * train.step >= 0 and is_within and crew.means(term, wait.train, train):
            yield wait, term


def lateness(crew: Crew, train: Identity, place: int) -> timedelta:
    """NP 64(f): a run-late applies up to its last station, and not at it."""
    segment = segment_from(place, train.step)
    minutes = [
        order.minutes
        for order, term in crew.holds(RunLate)
        if spans(order.start, order.end, segment) and crew.means(term, order.train, train)
    ]
    return timedelta(minutes=max(minutes, default=0))


def earliest(crew: Crew, train: Identity, place: int) -> datetime:
    """The soonest that this crew may expect another train to leave a station."""
    late = lateness(crew, train, place)
    times = [train.run.leaving[place] + late] if train.run and place in train.run.leaving else []
    for wait, term in waits_of(crew, train, place):
        # NP 64(i): a wait for some other train may end at any moment.
        if not wait.waits_for or any(crew.means(term, name) for name in wait.waits_for):
            times.append(wait.until + (late if wait.scheduled else timedelta(0)))
    return max(times, default=crew.now)
