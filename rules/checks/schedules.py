"""Rules for schedules and their sections."""

from collections.abc import Iterator
from datetime import timedelta

from rules.acts import Call, Clearing, Draft
from rules.authority import claims_of
from rules.binding import find_run, find_train
from rules.catalogue import also, rule
from rules.checks.meets import points_of
from rules.checks.naming import names_in
from rules.clauses import (
    AnnulOrder,
    AnnulSchedule,
    DisplaySignals,
    Meet,
    Notice,
    RightOver,
    RunExtra,
    Section,
    TakeDownSignals,
)
from rules.effects import changed_clauses
from rules.findings import Finding
from rules.line import segments, within
from rules.papers import SENT
from rules.situation import Situation, spoken
from rules.terms import covers
from rules.timetable import SCHEDULE_LIFE
from rules.trains import Train

CLOSE_TOGETHER = timedelta(hours=3)


def annulments_of(situation: Situation, train: Train) -> list[AnnulSchedule]:
    return [clause for _, clause in situation.clauses_of(AnnulSchedule) if train.is_one_of(clause.train)]


def _is_annulled_at(situation: Situation, train: Train, place: int) -> bool:
    """Whether the schedule neither reaches nor leaves the station."""
    assert train.run is not None
    own = set(segments(train.origin, train.run.schedule.terminal)) & set(situation.line.beside(place))
    annulled = annulments_of(situation, train)
    return bool(own) and all(any(covers(c.start, c.end, segment) for c in annulled) for segment in own)


@rule("following-sections", np="30(b)", icg="41, 43")
def as_much_against_each_section(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A train moving against one section will find the next close behind it, and no section may be let go
    where the one ahead of it cannot."""
    after = draft.after
    for clause in draft.order.clauses:
        if not isinstance(clause, Meet | RightOver):
            continue
        trains = [train for party in clause.parties for train in after.members(party)]
        for section in (train for train in trains if train.run and train.name.section):
            rivals = [train for train in trains if train.opposes(section)]
            for kin in after.sections[section.run_key]:
                if kin is section or kin.ended or not (kin.authorised or kin.name.section < 2):
                    continue
                for rival in rivals:
                    yield from _unequal(draft, clause, section, kin, rival)


def _unequal(
    draft: Draft, clause: Meet | RightOver, section: Train, kin: Train, rival: Train
) -> Iterator[Finding]:
    def ground(train: Train, other: Train) -> set[int]:
        return {claim.segment for claim in claims_of(draft.after, train, other, SENT, True) if claim.outright}

    keys = (rival.key, kin.key)
    if kin.name.section > section.name.section:
        if ground(rival, section) - ground(rival, kin):
            yield Finding(f"{rival} needs as much against {kin} as against {section}.", clause.span, keys)
        return
    ahead = {n for n in ground(section, rival) if not kin.has_passed(n + (kin.step < 0))}
    if (
        claims_of(draft.after, kin, None, SENT)
        and not rival.has_reached(kin.place)
        and ahead - ground(kin, rival)
    ):
        yield Finding(
            f"{section} could go further against {rival} than {kin}, which is ahead of it.", clause.span, keys
        )


@rule("no-signals", np="65(c)", icg="20", code=True)
def section_follows_signals(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Other crews learn of a section only from the green signals on the one ahead of it."""
    after = draft.after
    for section in (clause for clause in draft.clauses_of(Section) if clause.train.section > 1):
        if section.instead_of or section.reverses or section.renumbers:
            continue
        for train in after.members(section.train):
            leaders = [
                t for t in after.sections[train.run_key] if (t.name.section or 1) == train.name.section - 1
            ]
            shown = {
                segment
                for order in after.orders
                for signals in order.clauses_of(DisplaySignals)
                if leaders and leaders[0].is_one_of(signals.train) and order.mark in ("", "fulfilled")
                for segment in segments(signals.start, signals.end)
            }
            if not shown >= set(segments(section.start, section.end)):
                limits = situation.between(section.start, section.end)
                yield Finding(
                    f"The section ahead of {train} has no order to display signals {limits}.", section.span
                )


@rule("schedule-annulled", icg="47", uc="958, 959")
def annulled_schedule_is_gone(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Crews that hold a schedule's annulment no longer keep out of its way, so it is never used or restored."""
    for clause in draft.order.clauses:
        points = [(clause.train, clause.start)] if isinstance(clause, Section) else points_of(clause)
        for name, place in points:
            for train in (t for t in situation.members(name) if t.run):
                ahead = min(place, place + train.step)
                starts_annulled = isinstance(clause, Section) and any(
                    covers(c.start, c.end, ahead) for c in annulments_of(situation, train)
                )
                if starts_annulled or _is_annulled_at(situation, train, place):
                    yield Finding(
                        f"The schedule of {train} is annulled at {situation.name(place)}.",
                        clause.span,
                        (train.key,),
                    )
    for earlier, old in changed_clauses(draft.after, draft.order):
        is_given_out = any(address.complete for address in earlier.addresses)
        if isinstance(old, AnnulSchedule) and is_given_out and not earlier.mark:
            span = draft.clauses_of(AnnulOrder)[0].span
            yield Finding(f"{earlier} annuls the schedule of {old.train}, which cannot be restored.", span)


@also("schedule-annulled")
def annulled_train_is_not_cleared(clearing: Clearing, situation: Situation) -> Iterator[Finding]:
    train = clearing.train
    ahead = min(clearing.place, clearing.place + train.step)
    is_annulled = any(covers(c.start, c.end, ahead) for c in annulments_of(situation, train))
    # A train on the road is cleared with the order that annuls it.
    if is_annulled and not situation.has_started(train):
        yield Finding(
            f"The schedule of {train} is annulled from {situation.name(clearing.place)}.", trains=(train.key,)
        )


def _expired(situation: Situation, train: Train, place: int) -> Iterator[Finding]:
    run = train.run
    if (
        run
        and place in run.leaving
        and not train.ended
        and run.leaving[place] + SCHEDULE_LIFE <= situation.now
    ):
        message = f"{train} was due at {situation.name(place)} at {spoken(run.leaving[place])}. It is twelve hours late, and has lost its schedule."
        yield Finding(message, trains=(train.key,))


@rule("schedule-expired", np="14(c)", icg="20")
def not_twelve_hours_late(clearing: Clearing, situation: Situation) -> Iterator[Finding]:
    """Twelve hours after its time at a station a schedule is dead, and other trains disregard it."""
    yield from _expired(situation, clearing.train, clearing.place)


@also("schedule-expired")
def expired_train_is_not_named(draft: Draft, situation: Situation) -> Iterator[Finding]:
    for clause in draft.order.clauses:
        for train in (
            t for name in clause.executors if name in names_in(draft) for t in situation.members(name)
        ):
            if train.run:
                yield from _expired(situation, train, train.place + train.step * train.has_left)


@rule("schedule-in-use", np="14", icg="20, 47")
def one_train_on_a_schedule(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A crew that has met a schedule's train takes the whole schedule as fulfilled. So the part that a train
    does not run is annulled first, whether it takes the schedule up midway or leaves it to run extra."""
    for section in (c for c in draft.clauses_of(Section) if not c.train.section and not c.instead_of):
        for train in (t for t in situation.members(section.train)[:1] if t.run):
            assert train.run is not None
            initial = train.run.schedule.initial
            behind = [
                n
                for n in segments(initial, section.start)
                if not any(covers(c.start, c.end, n) for c in annulments_of(situation, train))
            ]
            if (
                train.reports
                and train.name.engine not in ("", section.train.engine)
                and not train.is_at(section.start)
            ):
                yield Finding(
                    f"{train} is on the road; it {situation.whereabouts(train)}.", section.span, (train.key,)
                )
            elif (behind and not train.has_reached(section.start)) or (
                behind and train.origin == section.start and situation.office(initial).open
            ):
                yield Finding(
                    f"Annul {train} {situation.between(initial, section.start)} first.",
                    section.span,
                    (train.key,),
                )
    for running in draft.clauses_of(RunExtra):
        for train in situation.in_play:
            if train.run and train.name.engine == running.train.engine and situation.has_started(train):
                rest = segments(running.start, train.run.schedule.terminal)
                is_midway = within(running.start, train.origin, train.run.schedule.terminal)
                if is_midway and not all(
                    any(covers(c.start, c.end, n) for c in annulments_of(situation, train)) for n in rest
                ):
                    message = f"Engine {train.name.engine} is on {train}. Annul that schedule from {situation.name(running.start)} first."
                    yield Finding(message, running.span, (train.key,))


@also("schedule-in-use")
def schedule_is_free_to_call(call: Call, situation: Situation) -> Iterator[Finding]:
    train = find_train(situation, call.name) if call.name.kind == "regular" else None
    if train and situation.has_started(train) and not train.ended:  # noqa: SIM102
        if train.name.engine not in ("", call.name.engine) or call.place not in (train.origin, train.place):
            yield Finding(f"{train} is on the road; it {situation.whereabouts(train)}.", trains=(train.key,))


@also("beyond-limits")
def called_on_its_schedule(call: Call, situation: Situation) -> Iterator[Finding]:
    leader = find_run(situation, call.name) if call.name.kind == "regular" else None
    if leader and leader.run and call.place not in leader.run.leaving:
        limits = situation.between(leader.run.schedule.initial, leader.run.schedule.terminal)
        yield Finding(f"The schedule of No {call.name.number} is only {limits}.")


@rule("not-yet-arrived", np="69", uc="962")
def has_arrived_is_true(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Crews take "has arrived" as a fact, and move against the train on it."""
    for clause in draft.clauses_of(AnnulSchedule):
        for train in situation.members(clause.train):
            if clause.arrived_at is not None and not (train.reports and train.has_reached(clause.arrived_at)):
                message = f"{train} has not been reported at {situation.name(clause.arrived_at)}; it {situation.whereabouts(train)}."
                yield Finding(message, clause.span, (train.key,))


@also("point-passed")
def schedule_annulled_ahead_of_train(draft: Draft, situation: Situation) -> Iterator[Finding]:
    for clause in draft.clauses_of(AnnulSchedule):
        for train in situation.members(clause.train):
            if train.reports and train.has_passed(clause.start) and not train.has_reached(clause.end):
                message = (
                    f"{train} is past {situation.name(clause.start)}: it {situation.whereabouts(train)}."
                )
                yield Finding(message, clause.span, (train.key,))


@rule("timetable-change", np="7, 77", icg="15", uc="994")
def schedule_survives_the_change(clearing: Clearing, situation: Situation) -> Iterator[Finding]:
    """A new timetable ends every schedule of the old. NP carries one over if it corresponds in number,
    class, day, direction and both ends; ICG runs the train extra instead."""
    run = clearing.train.run
    if run and run.superseded and not clearing.train.ended:
        is_caught = (
            run.leaving[run.schedule.terminal] >= run.superseded and situation.book.runs_extra_through_change
        )
        if situation.now >= run.superseded or is_caught:
            message = f"The schedule of {clearing.train} ends with the timetable at {spoken(run.superseded)}. Run it extra."
            yield Finding(message, trains=(clearing.train.key,))


@also("timetable-change")
def ended_schedule_is_not_named(draft: Draft, situation: Situation) -> Iterator[Finding]:
    for name in (
        name for clause in draft.order.clauses for name in clause.executors if name in names_in(draft)
    ):
        for train in situation.members(name):
            if train.run and train.run.superseded and train.run.superseded <= situation.now:
                yield Finding(
                    f"The schedule of {train} ended with the old timetable.", name.span, (train.key,)
                )
    for notice in draft.clauses_of(Notice):
        known = [(timetable.number, timetable.effective.time()) for timetable in situation.timetables]
        if (
            notice.name == "timetable-receipt"
            and (str(notice.numbers[0]), notice.times[0].time()) not in known
        ):
            yield Finding(f"No timetable No {notice.numbers[0]} takes effect at that time.", notice.span)


@rule("signals-taken-down", "C", np="21, 65(d)")
def signals_down_where_all_can_learn_of_it(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A crew that meets the train afterwards sees no signals, and learns of the following section only from
    a register or an order."""
    for clause in draft.clauses_of(TakeDownSignals):
        if not situation.line.stations[clause.at].register:
            yield Finding(
                f"{situation.name(clause.at)} has no register to show that signals were carried to it.",
                clause.span,
            )
        for train in situation.members(clause.train):
            for later in situation.sections.get(train.run_key, ()):
                if (
                    later.name.section > train.name.section
                    and not later.ended
                    and not annulments_of(situation, later)
                ):
                    yield Finding(
                        f"{later} is not annulled beyond {situation.name(clause.at)}.",
                        clause.span,
                        (later.key,),
                    )


@also("lap")
def no_section_behind_a_train_without_signals(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Inferior trains would take the schedule as fulfilled while a section still runs on it."""
    for clause in draft.clauses_of(TakeDownSignals):
        for train in situation.members(clause.train):
            for later in situation.sections.get(train.run_key, ()):
                beyond = [
                    c
                    for c in claims_of(draft.after, later, None, SENT)
                    if not later.comes_first(c.segment + (later.step < 0), clause.at)
                ]
                rivals = [
                    t
                    for t in situation.in_play
                    if t.opposes(later) and situation.has_started(t) and not t.has_reached(clause.at)
                ]
                if later.name.section > train.name.section and beyond and rivals:
                    message = f"{rivals[0]} would not know of {later}, which runs on beyond {situation.name(clause.at)}. Annul it there first."
                    yield Finding(message, clause.span, (later.key, rivals[0].key))


@rule("mixed-sections", "C", np="65(g)", icg="43")
def sections_cannot_be_confused(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A crew waiting at a blind siding may take one schedule's sections for another's."""
    for section in (clause for clause in draft.clauses_of(Section) if clause.train.section > 1):
        for train in draft.after.members(section.train):
            for other in situation.in_play:
                is_rival = other.run and other.run_key != train.run_key and other.step == train.step
                if is_rival and other.name.section > 1 and other.authorised and train.run and other.run:  # noqa: SIM102
                    if (
                        abs(max(train.run.starts, situation.now) - max(other.run.starts, situation.now))
                        <= CLOSE_TOGETHER
                    ):
                        yield Finding(
                            f"No {other.name.number} is also running in sections, and could be taken for this one.",
                            section.span,
                        )
