"""Rules for track and signals that a notice has taken out of service."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from rules.checks.annulling import in_effect
from rules.lifecycle.acts import Clearing, Draft
from rules.lifecycle.catalogue import CAUTION, also, rule
from rules.model.clauses import Meet, Pass
from rules.model.closures import Closure
from rules.model.findings import Finding
from rules.model.line import Place
from rules.model.orders import Order
from rules.model.situation import Situation
from rules.model.trains import Train
from rules.movement.claims import claims_of
from rules.movement.expected_times import expected_times
from rules.movement.papers import SENT

# A meet expected this near to the hours of a closure may well fall within them.
LEEWAY = timedelta(hours=1)


def _hours(situation: Situation, closure: Closure) -> str:
    return (
        ""
        if closure.ends == datetime.max
        else f" from {situation.spoken(closure.begins)} until {situation.spoken(closure.ends)}"
    )


def _is_made_within(situation: Situation, meet: Meet | Pass, closure: Closure) -> bool:
    trains = [train for name in meet.parties for train in situation.live(name)]
    made = max((expected_times(situation, t).get(meet.at, situation.now) for t in trains), default=None)
    return made is not None and closure.begins <= made + LEEWAY and made - LEEWAY < closure.ends


@rule("track-out-of-service", CAUTION, np="24(b)", icg="39, 55")
def meets_are_moved_off_closed_track(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Track that has failed must be reported whatever was planned for it, so this only cautions. A meet at
    a station that is left with one track must be moved, and a train must be got round a main track that is
    closed."""
    after = draft.after
    for notice, closure in after.closures:
        place = closure.station(after.line)
        points: list[tuple[Order, Meet | Pass]] = [*after.clauses_of(Meet), *after.clauses_of(Pass)]
        for order, meet in (each for each in points if each[1].at == place and place is not None):
            # A new meet where a track is out of service now is refused, as `no-siding`.
            is_news = order is not draft.order if notice is draft.order else closure.begins > after.now
            if not is_news or draft.order not in (order, notice) or after.line.stations[meet.at].yard:
                continue
            if in_effect(after, order, meet) and _is_made_within(after, meet, closure):
                source = "this order" if order is draft.order else order
                yield Finding(
                    f"By {source}, {meet.train} is to {meet.form} {meet.other} at {after.name(meet.at)},"
                    f" which will have only one track in service{_hours(situation, closure)}.",
                    track=(meet.at, meet.at),
                )


@also("track-out-of-service")
def train_is_got_round_closed_track(clearing: Clearing, situation: Situation) -> Iterator[Finding]:
    train, after = clearing.train, clearing.after
    for order, closure in after.closures if clearing.releases else ():
        entry = _runs_onto(after, train, closure) if closure.what == "track" and closure.direction else None
        if entry is not None and order.is_given_out:
            yield Finding(
                f"{order} takes the {closure.direction}ward track beyond {after.name(entry)} out of service"
                f"{_hours(situation, closure)}, and {train} has no order to use the other.",
                trains=(train.key,),
                track=(entry, entry),
            )


def _runs_onto(situation: Situation, train: Train, closure: Closure) -> Place | None:
    times, closed = expected_times(situation, train), closure.segments(situation.line)
    entries = (
        train.entry_to(claim.segment)
        for claim in claims_of(situation, train, None, SENT)
        if claim.segment in closed and claim.track == closure.direction
        if max(claim.start, closure.begins) <= times.get(train.entry_to(claim.segment), situation.now)
        and times.get(train.entry_to(claim.segment), situation.now) < min(claim.end, closure.ends)
    )
    return train.first_of(entries)
