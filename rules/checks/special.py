"""Rules for checks of trains, moves against the current, and the conditions on special orders."""

from collections.abc import Iterator

from rules import delivery
from rules.acts import Draft
from rules.catalogue import also, rule
from rules.checks.naming import names_in
from rules.checks.schedules import annulments_of
from rules.clauses import AgainstCurrent, CheckOfTrains, Notice, RightOver, RunExtra, SingleTrack, Wait
from rules.effects import changed_clauses, recipients
from rules.findings import Finding
from rules.line import segments, within
from rules.names import Group
from rules.papers import route_of
from rules.situation import Situation, listed, spoken
from rules.trains import Train
from rules.workings import workings

PASSENGER_MPH, FREIGHT_MPH = 59, 49


def _notices(draft: Draft, name: str) -> list[Notice]:
    return [notice for notice in draft.clauses_of(Notice) if notice.name == name]


@rule("check-time-ahead", np="75", icg="54")
def check_is_of_the_past(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A check of trains states what has happened, so its time is never later than its Complete."""
    for check in draft.clauses_of(CheckOfTrains):
        if check.time and check.time > situation.now:
            yield Finding(
                f"It is only {spoken(situation.now)}; the check runs to {spoken(check.time)}.", check.span
            )


def _due(draft: Draft, check: CheckOfTrains) -> list[Train]:
    """The trains that a check speaks for."""
    situation = draft.after
    if not isinstance(check.trains, Group):
        return situation.members(check.trains)
    holders = recipients(situation, draft.order)
    # A train made superior by order is due from the moment it is named (ICG 54).
    by_order = {
        train.key
        for _, right in situation.clauses_of(RightOver)
        if within(check.at, right.start, right.end)
        and any(holder.is_one_of(right.other) for holder in holders)
        for train in situation.members(right.train)
    }
    found = []
    for train in situation.trains.values():
        is_scheduled = (
            train.run and check.time and train.run.leaving.get(check.at, check.time.max) <= check.time
        )
        is_alive = (
            train.run and check.at in train.run.leaving and train.run.expires_at(check.at) > situation.now
        )
        is_superior = not check.superior or any(
            train.class_ < holder.class_
            or (
                train.class_ == holder.class_
                and train.direction == situation.line.superior != holder.direction
            )
            for holder in holders
        )
        is_running = train.name.section < 2 or train.authorised
        counts = (is_scheduled and is_alive and is_superior and is_running) or (
            train.key in by_order and not train.run
        )
        if counts and train not in holders and train.is_one_of(check.trains):
            found.append(train)
    return found


@rule("check-untrue", np="75", icg="54", uc="1018-1023")
def check_agrees_with_the_sheet(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A crew leaves on a check of trains as it would on the register, so the sheet must bear it out."""
    for check in draft.clauses_of(CheckOfTrains):
        for train in _due(draft, check):
            ends_here = train.run is not None and check.at == train.run.schedule.terminal
            starts_here = check.at == train.origin
            is_there = bool(train.reports) and train.has_reached(check.at)
            is_true = train.has_passed(check.at) or (is_there and (check.have == "arrived" or ends_here))
            # "Have left" says nothing of a train that ends there, nor "have arrived" of one that starts.
            is_moot = isinstance(check.trains, Group) and (
                (check.have == "left" and ends_here) or (check.have == "arrived" and starts_here)
            )
            annulled = [c for c in annulments_of(situation, train) if within(check.at, c.start, c.end)]
            if not (is_true or is_moot or (annulled and not situation.book.checks_list_annulled_schedules)):
                state = (
                    "is annulled, and must be listed as an exception"
                    if annulled
                    else situation.whereabouts(train)
                )
                yield Finding(
                    f"{train} is due at {situation.name(check.at)}, and {state}.", check.span, (train.key,)
                )
        excepted = check.trains.excepted if isinstance(check.trains, Group) else ()
        for name in excepted if situation.book.checks_name_engines else ():
            if not name.engine and any(train.name.engine for train in situation.members(name)):
                yield Finding(f"Give the engine of {name} in the exception.", name.span)


@also("wrong-direction")
def reverse_move_is_on_the_other_track(draft: Draft, situation: Situation) -> Iterator[Finding]:
    for clause in draft.order.clauses:
        if isinstance(clause, AgainstCurrent | SingleTrack):
            if not all(situation.line.is_double(segment) for segment in segments(clause.start, clause.end)):
                yield Finding(
                    f"{situation.between(clause.start, clause.end)} is not all double track.", clause.span
                )
            elif not situation.line.step(clause.track):
                yield Finding(f"There is no {clause.track}ward track on this district.", clause.span)
            elif isinstance(clause, AgainstCurrent):
                for train in situation.members(clause.train):
                    if train.direction == clause.track:
                        yield Finding(
                            f"The {clause.track}ward track is {train}'s own.", clause.span, (train.key,)
                        )


@also("track-not-clear")
def work_extra_knows_of_reverse_move(draft: Draft, situation: Situation) -> Iterator[Finding]:
    for move in draft.clauses_of(AgainstCurrent):
        for working in workings(situation):
            limits = working.limits
            shared = set(segments(limits.start, limits.end)) & set(segments(move.start, move.end))
            if (
                shared
                and limits.track in ("", "both", move.track)
                and not draft.placed.copies_for(working.train)
            ):
                yield Finding(
                    f"{working.train} is working on that track, and gets no copy.",
                    move.span,
                    (working.train.key,),
                )


@also("double-track-clearance")
def single_tracking_cancels_clearances(draft: Draft, situation: Situation) -> Iterator[Finding]:
    for single in draft.clauses_of(SingleTrack):
        for train in situation.in_play:
            on_clearance = any(
                c.double_track_to is not None and not c.void for c in situation.clearances_of(train)
            )
            route = route_of(situation, train) if on_clearance else []
            has_order = any(train.is_one_of(running.train) for _, running in draft.after.clauses_of(RunExtra))
            if (
                route
                and not has_order
                and set(segments(route[0], route[-1])) & set(segments(single.start, single.end))
            ):
                yield Finding(
                    f"{train} runs on a double-track clearance. Give it a running order first.", single.span
                )


@rule("reverse-move", "-/R/-", icg="51, letter of Dec 1979")
def conditions_on_a_reverse_move(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """ICG names the engine of a regular train run against the current, suspends the five-minute wait only
    where the move starts outside yard limits, and keeps a passenger train from following it closely."""
    moves = draft.clauses_of(AgainstCurrent)
    for move in moves:
        if move.train.kind == "regular" and not any(
            n.engine and n.sounds_like(move.train) for n in names_in(draft)
        ):
            yield Finding(f"Give the engine number of {move.train}.", move.train.span)
        for _, earlier in situation.clauses_of(AgainstCurrent):
            shared = set(segments(earlier.start, earlier.end)) & set(segments(move.start, move.end))
            leaders = [t for t in situation.members(earlier.train) if not t.has_reached(earlier.end)]
            if shared and leaders and earlier.track == move.track:
                for train in (
                    t for t in situation.members(move.train) if t.is_passenger and t not in leaders
                ):
                    yield Finding(
                        f"{train} carries passengers, and may not follow {leaders[0]} on that track.",
                        move.span,
                    )
    for notice in _notices(draft, "five-minute-wait"):
        place = notice.places[0]
        if situation.line.stations[place].yard or not any(move.start == place for move in moves):
            message = "The five-minute wait is suspended only where the move begins, outside yard limits."
            yield Finding(message, notice.span)


@rule("flag-relief", np="76", icg="57")
def relief_from_flagging_is_safe(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A train relieved of flagging has nothing behind it but the others' waiting time, so no work extra may
    be inside those limits unprovided for, and no following extra may start there before the time."""
    for relief in _notices(draft, "flag-relief"):
        for working in workings(situation):
            shared = set(segments(*relief.places)) & set(segments(working.limits.start, working.limits.end))
            is_excepted = any(working.train.is_one_of(name) for name in relief.trains)
            if shared and (not is_excepted or "flag-relief" in situation.book.uncombined):
                yield Finding(
                    f"These limits take in those of {working.train}.", relief.span, (working.train.key,)
                )
    for order, relief in situation.clauses_of(Notice):
        for wait in order.clauses_of(Wait) if relief.name == "flag-relief" else ():
            for running in draft.clauses_of(RunExtra):
                is_inside = within(running.start, *relief.places) and running.start not in relief.places
                starts = running.after.time or situation.now
                if (
                    is_inside
                    and starts < wait.until
                    and any(t.is_one_of(wait.train) for t in draft.after.members(running.train))
                ):
                    message = f"{order} relieves a train ahead of flagging until {spoken(wait.until)}. Start this one after that."
                    yield Finding(message, running.span)


@rule("signals-suspended", icg="52")
def conditions_on_suspending_signals(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """With the signals out, ICG limits speeds to 59 and 49 MPH, has crews keep the order on every trip,
    and spaces trains twenty minutes apart."""
    for notice in _notices(draft, "signals-suspended"):
        track = situation.line.segments_at_miles(*sorted(notice.miles[:2]))
        if not any(map(situation.line.is_signalled, track)):
            yield Finding("There are no block signals in these limits.", notice.span)
        if situation.book.minutes_apart_without_signals:
            speeds = notice.numbers[-2:]
            if len(speeds) < 2 or speeds[0] > PASSENGER_MPH or speeds[1] > FREIGHT_MPH:
                message = f'Add "passenger trains will not exceed {PASSENGER_MPH} MPH and freight trains will not exceed {FREIGHT_MPH} MPH", or lower speeds.'
                yield Finding(message, notice.span)
            if not _notices(draft, "retain-order"):
                yield Finding('Add "retain and observe this order on all trips".', notice.span)


@rule("temporary-yard-limits", icg="50")
def temporary_yard_limits_reach_everyone(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Inside yard limits engines use the main track without flagging, so every train that will pass must
    have the order, and it is not annulled under a train that holds it."""
    for notice in _notices(draft, "temporary-yard-limits"):
        track = set(situation.line.segments_at_miles(*sorted(notice.miles)))
        missing = [
            train
            for train in draft.after.in_play
            if _will_cross(draft.after, train, track)
            and not (train.run and train.run.starts > notice.times[-1])
            and not draft.placed.copies_for(train)
        ]
        if missing:
            yield Finding(
                f"{listed(missing)} will pass through these limits, and would get no copy.", notice.span
            )
    for earlier, old in changed_clauses(draft.after, draft.order):
        if isinstance(old, Notice) and old.name == "temporary-yard-limits" and old.times[-1] > situation.now:
            track = set(situation.line.segments_at_miles(*sorted(old.miles)))
            for train in situation.in_play:
                if earlier.serial in delivery.in_hand(situation, train) and _will_cross(
                    situation, train, track
                ):
                    yield Finding(
                        f"{train} holds {earlier} and has not cleared its limits.", trains=(train.key,)
                    )


def _will_cross(situation: Situation, train: Train, track: set[int]) -> bool:
    route = route_of(situation, train)
    return bool(route and track & set(segments(route[0], route[-1])))
