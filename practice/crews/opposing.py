"""How far a crew may go against opposing trains, and who takes the siding."""

from collections.abc import Iterator
from datetime import datetime

from practice.crews import single_track
from practice.crews.crew import Crew
from practice.crews.times import CLEARING_TIME, earliest, has_schedule, named, still_to_come
from practice.crews.trains import Identity, segment_from, spans
from rules.model.clauses import AgainstCurrent, Meet, RightOver, Siding
from rules.model.names import Name


def meets(crew: Crew) -> Iterator[tuple[Identity, int]]:
    """The meets not yet made."""
    for meet, term in crew.holds(Meet):
        for own, other in ((meet.train, meet.other), (meet.other, meet.train)):
            if crew.means(term, own) and (train := named(crew, term, other)):
                yield train, meet.at


def rights(crew: Crew, first: Identity, second: Identity) -> list[RightOver]:
    return [
        right
        for right, term in crew.holds(RightOver)
        if crew.means(term, right.train, first) and crew.means(term, right.other, second)
    ]


def _known_trains(crew: Crew) -> Iterator[Identity]:
    """Every opposing schedule, and the opposing extras that its orders tell it of."""
    line, step = crew.card.line, crew.train.step
    for run in crew.card.runs:
        if line.step(run.schedule.direction) == -step and (train := still_to_come(crew, run)):
            yield train
    for right, term in crew.holds(RightOver):
        for name in (right.train, right.other):
            is_opposing_extra = isinstance(name, Name) and line.step(name.direction) == -step
            if is_opposing_extra and isinstance(name, Name) and (train := named(crew, term, name)):
                yield train


def times_to_clear(crew: Crew, segment: int) -> Iterator[tuple[Identity, datetime]]:
    """The trains that restrict this one over a segment, each with when it must be in the clear for them."""
    line = crew.card.line
    if line.is_double(segment):
        yield from _against_the_current(crew, segment)
    if crew.card.is_single(segment):
        yield from _on_single_track(crew, segment)
    elif not line.is_ctc(segment):
        track, _ = single_track.track_of(crew, crew.train.step, segment)
        for order in single_track.orders_for(crew, segment):
            for train, time in _on_single_track(crew, segment) if line.step(order.track) == track else ():
                # Outside the hours the other train has a track of its own.
                if time < single_track.ends(order):
                    yield train, max(time, single_track.begins(order))


def _on_single_track(crew: Crew, segment: int) -> Iterator[tuple[Identity, datetime]]:
    me, step, line = crew.train, crew.train.step, crew.card.line
    far = segment + (step > 0)
    unmade = [(t, at) for t, at in meets(crew) if t.run is None or has_schedule(crew, t, segment)]
    for train, at in unmade:
        # Two tracks keep them apart, but the meet must be made before single track is entered again.
        if (far - at) * step > 0:
            yield train, datetime.min
    meeting = {train.tag for train, _ in unmade}
    for train in _known_trains(crew):
        if train.tag in meeting or (train.run and not has_schedule(crew, train, segment)):
            continue
        mine = rights(crew, me, train)
        is_given_right = any(spans(right.start, right.end, segment) for right in rights(crew, train, me))
        if not is_given_right and any(spans(right.start, right.end, segment) for right in mine):
            continue
        if is_given_right or train.outranks(me, line):
            yield train, earliest(crew, train, far) - CLEARING_TIME
        elif not (me.run or train.run) and any(
            isinstance(right.other, Name) and (far - right.end) * step > 0 for right in mine
        ):
            # Between extras, the first-named does not pass the last-named point until the other is in.
            yield train, datetime.min


def _against_the_current(crew: Crew, segment: int) -> Iterator[tuple[Identity, datetime]]:
    line = crew.card.line
    for move, term in crew.holds(AgainstCurrent):
        is_my_track = line.step(move.track) == crew.train.step and spans(move.start, move.end, segment)
        goes_first = move.after.train is not None and crew.means(term, move.after.train)
        if is_my_track and not goes_first and (train := named(crew, term, move.train)):
            yield train, move.after.time or datetime.min


def holds_main(crew: Crew, other: Identity) -> bool:
    """Whether, at a meet ordered here, the crew expects the other train to be the one in the siding."""
    me, line, here = crew.train, crew.card.line, crew.place
    if not any(
        meet.at == here and crew.means(term, own) and crew.means(term, theirs, other)
        for meet, term in crew.holds(Meet)
        for own, theirs in ((meet.train, meet.other), (meet.other, meet.train))
    ):
        return False
    for order, term in reversed(list(crew.holds(Siding))):
        for first, second in ((me, other), (other, me)):
            is_this_meet = order.at == here and (order.other is None or crew.means(term, order.other, second))
            if is_this_meet and crew.means(term, order.train, first):
                return order.takes != (first is me)
    for first, second in ((me, other), (other, me)):
        for right in rights(crew, first, second):
            if any(spans(right.start, right.end, segment_from(here, step)) for step in (1, -1)):
                # NP 63(d): at either named point the first-named train takes the siding.
                return (here in (right.start, right.end)) != (first is me)
    if me.run or other.run:
        return me.outranks(other, line)
    return me.step == line.step(line.superior) and other.step != 0
