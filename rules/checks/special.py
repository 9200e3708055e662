"""Rules for checks of trains, moves against the current, and the conditions on special orders."""

from collections.abc import Iterator
from itertools import product

from rules import delivery
from rules.acts import Draft
from rules.catalogue import also, rule
from rules.checks.naming import names_in
from rules.checks.schedules import annulments_of
from rules.clauses import (
    AgainstCurrent,
    CheckOfTrains,
    Notice,
    RightOver,
    RunExtra,
    SingleTrack,
    Wait,
)
from rules.effects import changed_clauses, recipients
from rules.findings import Finding
from rules.line import segments, shared_segments, within
from rules.names import Group
from rules.papers import track_ahead
from rules.situation import Situation, listed, spoken
from rules.trains import Train
from rules.workings import in_the_way_of, workings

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
        train
        for _, right in situation.clauses_of(RightOver)
        if within(check.at, right.start, right.end) and any(each.is_one_of(right.other) for each in holders)
        for train in situation.members(right.train)
    }

    def counts(train: Train) -> bool:
        if not train.run:
            return train in by_order
        is_superior = train in by_order or any(_is_superior(situation, train, each) for each in holders)
        return _is_due(situation, train, check) and (is_superior or not check.superior)

    trains = (train for train in situation.trains.values() if train not in holders)
    return [train for train in trains if train.is_one_of(check.trains) and counts(train)]


def _is_due(situation: Situation, train: Train, check: CheckOfTrains) -> bool:
    """By its schedule, whatever time orders it has (ICG 54)."""
    run = train.run
    if run is None or check.at not in run.leaving or (train.is_following_section and not train.authorised):
        return False
    arrives, leaves = run.shown.get(check.at, (run.leaving[check.at],) * 2)
    due = leaves if check.have == "left" else arrives
    return due <= (check.time or situation.now) and run.expires_at(check.at) > situation.now


def _is_superior(situation: Situation, train: Train, other: Train) -> bool:
    by_direction = train.direction == situation.line.superior != other.direction
    return train.class_ < other.class_ or (train.class_ == other.class_ and by_direction)


def _is_borne_out(train: Train, check: CheckOfTrains) -> bool:
    ends_here = train.run is not None and check.at == train.run.schedule.terminal
    # "Have left" says nothing of a train that ends there, nor "have arrived" of one that starts.
    is_moot = {"left": ends_here, "arrived": check.at == train.origin}.get(check.have, False)
    if train.has_passed(check.at) or (is_moot and isinstance(check.trains, Group)):
        return True
    return bool(train.reports) and train.has_reached(check.at) and (check.have == "arrived" or ends_here)


@rule("check-untrue", np="75", icg="54", uc="1018-1023")
def check_agrees_with_the_sheet(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A crew leaves on a check of trains as it would on the register, so the sheet must bear it out."""
    for check in draft.clauses_of(CheckOfTrains):
        for train in (each for each in _due(draft, check) if not _is_borne_out(each, check)):
            due = f"{train} is due at {situation.name(check.at)}"
            if not any(within(check.at, c.start, c.end) for c in annulments_of(situation, train)):
                message = f"{due}, but the sheet shows that it {situation.whereabouts(train)}. Except it."
                yield Finding(message, check.span, (train.key,))
            elif situation.book.checks_list_annulled_schedules:
                yield Finding(f"{due}. It is annulled, but must still be excepted.", check.span, (train.key,))
        excepted = check.trains.excepted if isinstance(check.trains, Group) else ()
        for name in excepted if situation.book.checks_name_engines else ():
            if not name.engine and any(train.name.engine for train in situation.members(name)):
                yield Finding(f"Give the engine of {name} in the exception.", name.span)


@also("wrong-direction")
def reverse_move_is_on_the_other_track(draft: Draft, situation: Situation) -> Iterator[Finding]:
    for clause in (each for each in draft.order.clauses if isinstance(each, AgainstCurrent | SingleTrack)):
        trains = situation.members(clause.train) if isinstance(clause, AgainstCurrent) else []
        if not all(map(situation.line.is_double, segments(clause.start, clause.end))):
            yield Finding(
                f"{situation.between(clause.start, clause.end)} is not all double track.", clause.span
            )
        elif not situation.line.step(clause.track):
            yield Finding(f"There is no {clause.track}ward track on this district.", clause.span)
        elif trains and trains[0].direction == clause.track:
            yield Finding(
                f"The {clause.track}ward track is {trains[0]}'s own.", clause.span, (trains[0].key,)
            )


@also("track-not-clear")
def work_extra_knows_of_reverse_move(draft: Draft, situation: Situation) -> Iterator[Finding]:
    for move in draft.clauses_of(AgainstCurrent):
        for train in (working.train for working in in_the_way_of(situation, move)):
            if not draft.placed.copies_for(train):
                yield Finding(f"{train} is working on that track, and gets no copy.", move.span, (train.key,))


@also("double-track-clearance")
def single_tracking_cancels_clearances(draft: Draft, situation: Situation) -> Iterator[Finding]:
    for single, train in product(draft.clauses_of(SingleTrack), situation.in_play):
        has_order = any(train.is_one_of(running.train) for _, running in draft.after.clauses_of(RunExtra))
        is_on_clearance = situation.double_track_limits(train) and not has_order
        if is_on_clearance and track_ahead(situation, train) & set(segments(single.start, single.end)):
            message = f"{train} runs on a double-track clearance. Give it a running order first."
            yield Finding(message, single.span, (train.key,))


@rule("reverse-move", "-/R/-", icg="51, letter of Dec 1979")
def conditions_on_a_reverse_move(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """ICG names the engine of a regular train run against the current, suspends the five-minute wait only
    where the move starts outside yard limits, and keeps a passenger train from following it closely."""
    moves = draft.clauses_of(AgainstCurrent)
    for move in moves:
        has_engine = any(name.engine and name.sounds_like(move.train) for name in names_in(draft))
        if move.train.kind == "regular" and not has_engine:
            yield Finding(f"Give the engine number of {move.train}.", move.train.span)
        for train, leader in product(situation.members(move.train), _still_on_the_track(situation, move)):
            if train.is_passenger and train is not leader:
                yield Finding(
                    f"{train} carries passengers, and may not follow {leader} on that track.", move.span
                )
    for notice in _notices(draft, "five-minute-wait"):
        place = notice.places[0]
        if situation.line.stations[place].yard or not any(move.start == place for move in moves):
            message = "The five-minute wait is suspended only where the move begins, outside yard limits."
            yield Finding(message, notice.span)


def _still_on_the_track(situation: Situation, move: AgainstCurrent) -> list[Train]:
    """Trains that have yet to finish an earlier move against the current over the same track."""
    return [
        train
        for _, earlier in situation.clauses_of(AgainstCurrent)
        if earlier.track == move.track
        and shared_segments((earlier.start, earlier.end), (move.start, move.end))
        for train in situation.live(earlier.train)
        if not train.has_reached(earlier.end)
    ]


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


@also("flag-relief")
def no_extra_starts_behind_a_relieved_train(draft: Draft, situation: Situation) -> Iterator[Finding]:
    reliefs = [
        (order, notice) for order, notice in situation.clauses_of(Notice) if notice.name == "flag-relief"
    ]
    for (order, relief), running in product(reliefs, draft.clauses_of(RunExtra)):
        if running.start in relief.places or not within(running.start, *relief.places):
            continue
        for wait, train in product(order.clauses_of(Wait), draft.after.members(running.train)):
            if train.is_one_of(wait.train) and (running.after.time or situation.now) < wait.until:
                message = (
                    f"{order} relieves a train ahead of flagging until {spoken(wait.until)}."
                    f" Start {train} after that."
                )
                yield Finding(message, running.span, (train.key,))


@rule("signals-suspended", icg="52")
def conditions_on_suspending_signals(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """With the signals out, ICG limits speeds to 59 and 49 MPH, and has crews keep the order on every
    trip."""
    for notice in _notices(draft, "signals-suspended"):
        track = situation.line.segments_at_miles(*sorted(notice.miles[:2]))
        if not any(map(situation.line.is_signalled, track)):
            yield Finding("There are no block signals in these limits.", notice.span)
        if situation.book.minutes_apart_without_signals:
            speeds = notice.numbers[-2:]
            if len(speeds) < 2 or speeds[0] > PASSENGER_MPH or speeds[1] > FREIGHT_MPH:
                message = (
                    f'Add "passenger trains will not exceed {PASSENGER_MPH} MPH and'
                    f' freight trains will not exceed {FREIGHT_MPH} MPH", or lower speeds.'
                )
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
    return bool(track & track_ahead(situation, train))
