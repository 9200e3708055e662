"""Rules for a change of timetable."""

from collections.abc import Iterator
from datetime import timedelta

from rules.checks.common import executors_of, points_of
from rules.lifecycle.acts import Clearing, Draft, Os, Watch
from rules.lifecycle.catalogue import also, rule
from rules.model.clauses import Meet, Notice, Pass, RightOver
from rules.model.findings import Finding
from rules.model.situation import Situation
from rules.model.timetable import in_effect
from rules.movement.changeover import changeover_for, stranded

WARNING = timedelta(hours=2)


@rule("timetable-change", np="7, 77", icg="15", uc="994")
def schedule_survives_the_change(clearing: Clearing, situation: Situation) -> Iterator[Finding]:
    """A new timetable ends every schedule of the old. NP carries one over if it corresponds in number,
    class, day, direction and both ends; ICG runs the train extra instead. A train that loses its schedule
    goes on only by order, never on the next day's schedule. The desk is reminded two hours ahead."""
    train, run = clearing.train, clearing.train.run
    if run and run.superseded and run.superseded <= situation.now and not train.ended:
        message = (
            f"The schedule of {train} ended with the old timetable at"
            f" {situation.spoken(run.superseded)}. Run it extra."
        )
        yield Finding(message, trains=(train.key,))
    elif situation.book.runs_extra_through_change and not _is_out_of_reach(clearing):
        yield from _would_lose_it(clearing, situation)


def _is_out_of_reach(clearing: Clearing) -> bool:
    """A clearance that has been given, or that hands orders to a train on the road, is not held back."""
    return clearing.without_ok or clearing.train.has_passed(clearing.train.origin)


def _would_lose_it(clearing: Clearing, situation: Situation) -> Iterator[Finding]:
    train = clearing.train
    change = changeover_for(situation, train)
    if change and change.run is None:
        short_of = situation.name(next(iter(change.unreached)))
        message = (
            f"{train} is not expected to have reached {short_of} by {change.when} and it loses its schedule."
            " Run it extra."
        )
        yield Finding(message, trains=(train.key,))


@also("timetable-change", caution=True)
def schedule_will_last_the_trip(clearing: Clearing, situation: Situation) -> Iterator[Finding]:
    if not situation.book.runs_extra_through_change or _is_out_of_reach(clearing):
        yield from _would_lose_it(clearing, situation)


@also("timetable-change")
def no_train_slips_onto_the_next_days_schedule(clearing: Clearing, situation: Situation) -> Iterator[Finding]:
    """NP 77, examples 3 and 7: the number now means another day's train, which has not been run this far."""
    train = clearing.train
    if not train.run or train.authorised or situation.has_started(train) or clearing.place == train.origin:
        return
    for earlier in stranded(situation):
        is_meant = earlier.name.number == train.name.number and not earlier.has_passed(clearing.place)
        if earlier.run and earlier is not train and is_meant:
            day = earlier.run.day
            message = (
                f"{earlier} of {day:%b} {day.day} {situation.whereabouts(earlier)}, and has lost its"
                " schedule. It may go on only by train order."
            )
            yield Finding(message, trains=(earlier.key,))


@also("timetable-change", caution=True)
def schedule_lasts_to_the_meeting_point(draft: Draft, situation: Situation) -> Iterator[Finding]:
    for clause in (each for each in draft.order.clauses if isinstance(each, Meet | Pass | RightOver)):
        for name, place in points_of(clause):
            for train in draft.after.live(name):
                change = changeover_for(draft.after, train)
                if change and change.run is None and place in change.unreached:
                    message = (
                        f"{train} is not expected at {situation.name(place)} until"
                        f" {situation.spoken(change.unreached[place])}. It"
                        f" loses its schedule at {change.when}."
                    )
                    yield Finding(message, clause.span, (train.key,))


@also("timetable-change", alarm=True)
def trains_are_provided_for_at_the_change(watch: Watch, situation: Situation) -> Iterator[Finding]:
    if not any(situation.now < each.effective <= situation.now + WARNING for each in situation.timetables):
        return
    for train in (each for each in situation.in_play if each.run and situation.has_started(each)):
        old, change = train.run, changeover_for(situation, train)
        if old and change and change.run is None:
            message = f"{train} loses its schedule at {change.when}. Annul it, and run it extra."
            yield Finding(message, trains=(train.key,))
        elif (
            old
            and change
            and change.run
            and any(change.run.leaving[p] != old.leaving[p] for p in change.unreached)
        ):
            end = old.schedule.terminal
            message = (
                f"{train} takes up new times at {change.when}: due at {situation.name(end)} at"
                f" {situation.spoken(change.run.leaving[end])} instead"
                f" of {situation.spoken(old.leaving[end])}."
                " Check the orders that rest on its old times, or annul it and run it extra."
            )
            yield Finding(message, trains=(train.key,))


@also("timetable-change", alarm=True)
def no_train_is_left_without_a_schedule(watch: Watch, situation: Situation) -> Iterator[Finding]:
    for train in stranded(situation):
        message = (
            f"{train} {situation.whereabouts(train)}, and has no schedule in the new timetable."
            " It may go on only by train order."
        )
        yield Finding(message, trains=(train.key,))


@also("timetable-change", alarm=True)
def train_without_a_schedule_stays(os: Os, situation: Situation) -> Iterator[Finding]:
    train, report = os.train, os.report
    is_moving = train.comes_first(train.place, report.place) or (
        report.place == train.place and report.movement != "arrived"
    )
    current = in_effect(situation.timetables, situation.now)
    if current and is_moving and report.at > current.effective and train in stranded(situation):
        message = (
            f"{train} is reported moving at {situation.name(report.place)}, but has had no schedule since"
            f" {situation.spoken(current.effective)}. Other trains are not looking out for it. Stop it."
        )
        yield Finding(message, trains=(train.key,), track=(report.place, report.place))


@also("timetable-change")
def ended_schedule_is_not_named(draft: Draft, situation: Situation) -> Iterator[Finding]:
    for name, train in executors_of(draft):
        if train.run and train.run.superseded and train.run.superseded <= situation.now:
            yield Finding(f"The schedule of {train} ended with the old timetable.", name.span, (train.key,))


@also("timetable-change")
def receipt_is_for_a_known_timetable(draft: Draft, situation: Situation) -> Iterator[Finding]:
    known = [(timetable.number, timetable.effective.time()) for timetable in situation.timetables]
    for notice in (each for each in draft.clauses_of(Notice) if each.name == "timetable-receipt"):
        if (str(notice.numbers[0]), notice.times[0].time()) not in known:
            yield Finding(f"No timetable No {notice.numbers[0]} takes effect at that time.", notice.span)
