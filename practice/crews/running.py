"""A crew's decision at a station: go on to the next siding, or wait, and for what."""

from datetime import datetime, timedelta

from practice.crews import opposing, single_track, times, work
from practice.crews.crew import Crew, Move
from practice.crews.papers import Term
from practice.crews.trains import Identity, segment_from, spans
from rules.model.clauses import AgainstCurrent, Hold, MayGo, Pass, RunAhead, RunExtra
from rules.model.line import segments, stations

# A first-class train this far overdue from behind is no longer waited for; the rear flagman protects.
PATIENCE = timedelta(minutes=15)


def running_order(crew: Crew) -> tuple[RunExtra, Term] | None:
    """The one that leads on from here, in the direction the train is headed if there is a choice."""
    line = crew.card.line
    found = [
        (order, term)
        for term in crew.authorities()
        if isinstance(order := term.clause, RunExtra)
        and spans(order.start, order.end, segment_from(crew.place, line.step(order.train.direction)))
        and (order.train.direction == crew.train.name.direction or order.start == crew.place)
    ]
    return min(found, key=lambda each: each[0].train.direction != crew.train.name.direction, default=None)


def end_of_schedule(crew: Crew) -> int | None:
    """How far a regular train may run. None is one that needs an order to start, and has none yet."""
    me, positions = crew.train, crew.positions()
    assert me.run is not None
    place, here = crew.place, positions.leaving(crew.place)
    if not (here.authorised or here.withdrawn or crew.has_run):
        return None
    while (me.run.schedule.terminal - place) * me.step > 0 and positions.leaving(place).authorised:
        if times.is_annulled(crew, me, segment_from(place, me.step)) or crew.now > me.run.expires_at(place):
            break
        place += me.step
    return place


def is_held(crew: Crew) -> bool:
    """UC 953-955: only "may go" or an annulment releases a Form J."""
    released = [term.paper.serial for order, term in crew.holds(MayGo) if crew.means(term, order.train)]
    return any(
        crew.means(term, hold.train) and term.paper.serial > max(released, default=0)
        for hold, term in crew.holds(Hold)
    )


def leaving_time(crew: Crew, place: int) -> tuple[datetime, str]:
    """The soonest the train may leave a station, and the order to blame. The timetable is no delay."""
    me = crew.train
    late = times.lateness(crew, me, place)
    found = [(datetime.min, "")]
    if me.run and place in me.run.leaving:
        found.append((me.run.leaving[place] + late, "its run-late order" if late else ""))
    for wait, term in times.waits_of(crew, me, place):
        if not wait.waits_for or any(times.named(crew, term, name) for name in wait.waits_for):
            until = wait.until + (late if wait.scheduled else timedelta(0))
            found.append((until, "" if wait.scheduled else "its wait order"))
    return max(found)


def _authority(crew: Crew) -> tuple[int, datetime] | str:
    if crew.train.run:
        end = end_of_schedule(crew)
        return "its order as a section" if end is None else (end, datetime.max)
    found = running_order(crew)
    if found is None:
        return "a running order"
    order, term = found
    if not times.is_met(crew, term, order.after):
        return str(order.after.train or "the time in its running order")
    return order.end, term.ends


def _train_behind(crew: Crew, arrival: datetime) -> Identity | None:
    me, segment = crew.train, segment_from(crew.place, crew.train.step)
    for order, term in crew.holds(Pass):
        passing = times.named(crew, term, order.train)
        if passing and order.at == crew.place and crew.means(term, order.other):
            return passing
    if (me.run and me.run.schedule.class_ == 1) or not single_track.is_single(crew, segment):
        return None
    for run in crew.card.runs:
        train = times.still_to_come(crew, run) if run.schedule.class_ == 1 else None
        if train is None or train.step != me.step or not times.has_schedule(crew, train, segment):
            continue
        runs_ahead = opposing.rights(crew, me, train) or any(
            crew.means(term, order.train)
            and crew.means(term, order.other, train)
            and spans(
                order.start, crew.card.line.far_end(me.step) if order.end is None else order.end, segment
            )
            for order, term in crew.holds(RunAhead)
        )
        if not runs_ahead and crew.now - PATIENCE < times.earliest(crew, train, crew.place) < arrival:
            return train
    return None


def _track(crew: Crew, segment: int) -> tuple[int, datetime] | str:
    """Which of two tracks to take and when to be off it, or what the crew waits for."""
    line = crew.card.line
    if not line.is_double(segment):
        return 0, datetime.max
    for move, term in crew.holds(AgainstCurrent):
        if crew.means(term, move.train) and spans(move.start, move.end, segment):
            if times.is_met(crew, term, move.after):
                return line.step(move.track), datetime.max
            return str(move.after.train or "the time to cross over")
    # NP 22(c): a double-track clearance, which has no order number, is no authority on single track.
    is_ordered = crew.train.run or any(term.paper.number for term in crew.authorities())
    if single_track.in_force(crew, segment) and not is_ordered:
        return "a running order"
    return single_track.track_of(crew, crew.train.step, segment)


def next_move(crew: Crew) -> Move | str:
    """A move, or what the crew waits for. An empty reason is no delay."""
    me, here = crew.train, crew.place
    if is_held(crew):
        return "release from a holding order"
    time, reason = leaving_time(crew, here)
    if crew.now < time:
        return reason
    if crew.move:
        # Between sidings there is nothing to do but go on, under flag if need be.
        return crew.move
    authority = _authority(crew)
    if isinstance(authority, str):
        return authority
    limit, clear_by = authority
    if limit == here:
        return "orders"
    stops = {limit, *(at for _, at in opposing.meets(crew))}
    end = next(p for p in stations(here, limit)[1:] if p in stops or single_track.can_clear_at(crew, p))
    arrival = crew.now
    for place in stations(here, end)[:-1]:
        arrival = max(arrival, leaving_time(crew, place)[0]) + crew.running_time(place, place + me.step)
    if me.run:
        clear_by = me.run.expires_at(end)
    if arrival > clear_by:
        return "its authority to run out"
    for segment in segments(here, end):
        for train, time in opposing.times_to_clear(crew, segment):
            if time < arrival:
                return str(train)
            clear_by = min(clear_by, time)
    if behind := _train_behind(crew, arrival):
        return str(behind)
    route = _track(crew, segment_from(here, me.step))
    if isinstance(route, str):
        return route
    track, off_by = route
    if off_by < arrival:
        return "the hours of single track to begin or end"
    shut_out, under_flag = work.limits_ahead(crew, end, arrival, track)
    return shut_out or Move(me.step, end, min(clear_by, off_by), under_flag, track)
