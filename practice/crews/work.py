"""Work extras: where one may go within its limits, and how other trains run through them."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from practice.crews import single_track
from practice.crews.crew import Crew, Move
from practice.crews.opposing import meets
from practice.crews.times import CLEARING_TIME, earliest, has_schedule, named, still_to_come, still_to_leave
from practice.crews.trains import Identity, segment_from, spans
from rules.model.clauses import AgainstCurrent, Protection, RightOver, WorkExtra
from rules.model.line import segments
from rules.model.names import Name


def work_order(crew: Crew) -> WorkExtra | None:
    orders = (term.clause for term in crew.authorities())
    return next((each for each in orders if isinstance(each, WorkExtra) and crew.now < each.ends), None)


def duty(crew: Crew, work: Identity, other: Identity, when: datetime) -> str:
    """What, by this crew's orders, the work extra does about another train: clear, protect or none."""
    found = "clear" if other.run else "protect"
    terms = [
        order
        for order, term in crew.holds(Protection)
        if crew.means(term, order.train, work) and crew.means(term, order.other, other)
    ]
    # What is said of one train outweighs what is said of a group.
    for order in sorted(terms, key=lambda each: isinstance(each.other, Name)):
        if (order.after or when) <= when < (order.until or datetime.max):
            found = order.duty
        elif order.after and when < order.after and order.duty != "none" and not other.run:
            # NP 67(g): told to protect after a time, it owes nothing before.
            found = "none"
    return found


def flags_against(crew: Crew, other: Identity) -> bool:
    order = work_order(crew)
    return order is not None and not order.exclusive and duty(crew, crew.train, other, crew.now) == "protect"


def limits_ahead(crew: Crew, end: int, arrival: datetime, track: int = 0) -> tuple[str, bool]:
    """What shuts a train out of working limits on its way to `end`, and whether it must flag through them."""
    line, under_flag = crew.card.line, False
    for order, _ in crew.holds(WorkExtra):
        if order.train.engine == crew.train.name.engine or order.ends <= crew.now:
            continue
        if not any(spans(order.start, order.end, segment) for segment in segments(crew.place, end)):
            continue
        if line.step(order.track) * track < 0:
            continue
        if order.exclusive and order.begins < arrival + CLEARING_TIME:
            return f"the limits of {order.train}", False
        # UC 945: where the work extra does not protect, the other train must. Delays are allowed for.
        moments = [crew.now + timedelta(minutes=n) for n in range((arrival - crew.now).seconds // 60 + 60)]
        work = Identity(order.train, 0)
        under_flag |= any(
            order.begins <= when < order.ends
            and (order.exclusive or duty(crew, work, crew.train, when) == "none")
            for when in moments
        )
    return "", under_flag


def _on_track_from(crew: Crew, step: int, segment: int, track: int) -> datetime:
    """From when trains going that way use the work extra's track. Form D-S may bring them, or take them."""
    theirs, until = single_track.track_of(crew, step, segment)
    return datetime.min if track in (0, theirs) else until


def _to_clear(crew: Crew, segment: int, track: int, back: datetime) -> Iterator[tuple[Identity, datetime]]:
    me, line = crew.train, crew.card.line

    def time_of(train: Identity) -> tuple[Identity, datetime]:
        return train, earliest(crew, train, segment + (train.step < 0)) - CLEARING_TIME

    for run in crew.card.runs:
        step = line.step(run.schedule.direction)
        is_beyond = (segment + 0.5 - crew.place) * step > 0
        train = (still_to_leave if is_beyond else still_to_come)(crew, run)
        if train and has_schedule(crew, train, segment):
            duties = {duty(crew, me, train, when) for when in (crew.now, back)}
            comes = _on_track_from(crew, step, segment, track)
            if "clear" in duties and comes < datetime.max:
                yield train, max(time_of(train)[1], comes)
    for right, term in crew.holds(RightOver):
        is_over_me = spans(right.start, right.end, segment) and crew.means(term, right.other)
        if is_over_me and (train := named(crew, term, right.train)):
            yield time_of(train)
    for order, term in crew.holds(Protection):
        is_mine = order.duty == "clear" and crew.means(term, order.train)
        if is_mine and isinstance(order.other, Name) and order.other.kind != "regular":  # noqa: SIM102
            if train := named(crew, term, order.other):
                yield train, order.after or datetime.min
    for move, term in crew.holds(AgainstCurrent):
        is_my_track = spans(move.start, move.end, segment) and track in (0, line.step(move.track))
        if is_my_track and (train := named(crew, term, move.train)):
            yield train, move.after.time or datetime.min
    for train, at in meets(crew):
        if (segment + 0.5 - at) * train.step < 0:
            yield train, datetime.min


def work_move(crew: Crew, step: int, at_work: timedelta) -> Move | str:
    """Out on the main track that way for a spell of work, and into clear at the next siding."""
    order, card = work_order(crew), crew.card
    if order is None:
        return "a work order"
    if crew.now < order.begins:
        return ""
    end = crew.place + step
    while spans(order.start, order.end, segment_from(end, step)) and not single_track.can_clear_at(crew, end):
        end += step
    if not all(spans(order.start, order.end, segment) for segment in segments(crew.place, end)):
        return ""
    back = crew.now + crew.running_time(crew.place, end) + at_work
    track = card.line.step(order.track) if card.line.is_double(segment_from(crew.place, step)) else 0
    clear_by = order.ends
    for segment in segments(crew.place, end) if not order.exclusive else ():
        for train, time in _to_clear(crew, segment, track, back):
            if time < back:
                return str(train)
            clear_by = min(clear_by, time)
    others = [each for each, _ in crew.holds(WorkExtra) if each.train.engine != crew.train.name.engine]
    shut_out, under_flag = limits_ahead(crew, end, back, track) if others else ("", False)
    return shut_out or (Move(step, end, clear_by, under_flag, track) if back <= clear_by else "")
