"""Alarms. An OS is a fact and is always recorded; these say what it, or the passing of time, has shown."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from rules import delivery, standing
from rules.acts import Os, Survey, Watch
from rules.authority import may_have_reached
from rules.catalogue import also, rule
from rules.checks.clearing import holding
from rules.clauses import Meet, RightOver
from rules.findings import Finding
from rules.line import segments, stations, within
from rules.papers import STANDING, at_station, limits_of, papers_of, route_of
from rules.running import expected_times
from rules.situation import Situation, spoken
from rules.terms import terms_of
from rules.timetable import SCHEDULE_LIFE

LEFT_OPEN = timedelta(minutes=30)
SLOW_ORDER_LIFE = timedelta(days=7)
OVERDUE = timedelta(minutes=30)
EXPIRY_WARNING = timedelta(hours=1)


@rule("overrun", "A")
def train_kept_within_its_authority(os: Os, situation: Situation) -> Iterator[Finding]:
    """A train reported beyond a meet not made, ahead of its time, or outside its limits may be heading for
    another. Stop both if you can."""
    train, report = os.train, os.report
    is_leaving = report.movement != "arrived"
    if not train.step:
        limits = limits_of(situation, train, STANDING)
        is_called_here = report.place == train.origin and not is_leaving
        if not is_called_here and (limits is None or not within(report.place, *limits)):
            yield Finding(
                f"{train} is at {situation.name(report.place)}, outside its limits.", trains=(train.key,)
            )
        return
    passed = [p for p in stations(train.place, report.place) if not train.has_passed(p)]
    passed = [
        place
        for place in passed
        if train.comes_first(place, report.place) or (place == report.place and is_leaving)
    ]
    if not passed or train.comes_first(report.place, train.place):
        return
    papers = at_station(papers_of(situation, train, STANDING).ways[0], train, passed[-1])
    limits = limits_of(situation, train, STANDING)
    leaves_district = situation.line.is_terminal(report.place) and limits and report.place == limits[1]
    if (
        limits is None or train.ended or not train.comes_first(passed[-1], limits[1])
    ) and not leaves_district:
        extent = (
            f"it runs only to {situation.name(limits[1])}"
            if limits and not train.ended
            else "it has no authority"
        )
        yield Finding(f"{train} is beyond {situation.name(passed[-1])}, but {extent}.", trains=(train.key,))
    for other in (t for t in situation.in_play if t.opposes(train)):
        terms = terms_of(papers, train, other, by_sound=False)
        stops = list(terms.meets)
        if not (train.run or other.run or stops) and terms.other:
            stops += [
                right.end
                for right in terms.own.rights
                if not terms.own.right_over(min(right.end, right.end + train.step))
            ]
            stops += [r.end for r in terms.other.rights if not terms.other.waits]
        for place in (p for p in stops if p in passed and not may_have_reached(situation, other, p)):
            message = f"{train} is beyond {situation.name(place)}, where it was to meet {other}, which {situation.whereabouts(other)}."
            yield Finding(message, trains=(train.key, other.key), track=(place, place))
        if terms.own.waits and not may_have_reached(situation, other, passed[-1]):
            yield from _early(situation, os, terms.own.leaves(passed[-1]), passed[-1])
    yield from _early(
        situation, os, terms_of(papers, train, None, by_sound=False).own.leaves(passed[-1]), passed[-1]
    )


def _early(situation: Situation, os: Os, due: datetime, place: int) -> Iterator[Finding]:
    if os.report.at < due:
        message = f"{os.train} is beyond {situation.name(place)} at {spoken(os.report.at)}, but may not leave there until {spoken(due)}."
        yield Finding(message, trains=(os.train.key,), track=(place, place))


@rule("orders-not-delivered", "A")
def orders_were_delivered(os: Os, situation: Situation) -> Iterator[Finding]:
    """A train reported past an office that holds orders for it does not know what the others think it does."""
    train, report = os.train, os.report
    for copy in delivery.undelivered(situation, train) if train.step else ():
        is_now_past = train.comes_first(copy.place, report.place) or (
            copy.place == report.place and report.movement != "arrived"
        )
        is_cleared = any(copy.order.serial in c.orders and not c.void for c in situation.clearances_of(train))
        is_had = copy.order.serial in delivery.in_hand(situation, train)
        if is_now_past and not train.has_passed(copy.place) and not is_cleared and not is_had:
            message = f"{train} is past {situation.name(copy.place)} without {copy.order}."
            yield Finding(message, trains=(train.key,), track=(copy.place, copy.place))


@also("train-held", alarm=True)
def held_train_stays(os: Os, situation: Situation) -> Iterator[Finding]:
    order = holding(situation, os.train, os.report.place)
    if order and os.report.movement != "arrived":
        yield Finding(
            f"{os.train} has left {situation.name(os.report.place)}, where {order} holds it.",
            trains=(os.train.key,),
        )


@rule("passenger-meet", "A", np="30(a)", icg="39", relaxable=True)
def passenger_trains_meet_by_order(survey: Survey, situation: Situation) -> Iterator[Finding]:
    """Opposing passenger trains are given their meeting point by order, outside CTC. NP adds all
    first-class trains."""
    line = situation.line
    out = [
        train
        for train in situation.in_play
        if (train.is_passenger or (situation.book.first_class_meets_by_order and train.class_ == 1))
        and train.reports
        and not train.is_at(train.origin)
    ]
    for train, other in ((a, b) for a in out for b in out if a.step > 0 > b.step and a.place < b.place):
        track = set(segments(train.place, other.place))
        routes = [route_of(situation, each) for each in (train, other)]
        shared = track.intersection(*(segments(route[0], route[-1]) if route else () for route in routes))
        has_order = any(
            isinstance(held.clause, Meet | RightOver) and any(other.is_one_of(p) for p in held.clause.parties)
            for held in papers_of(situation, train, STANDING).ever
        )
        if not has_order and any(not line.is_double(n) and not line.is_ctc(n) for n in shared):
            yield Finding(
                f"{train} and {other} are both on the road with no meet by order.",
                trains=(train.key, other.key),
            )


@rule("stale-order", "A", np="48, 58(e), 70(e)", icg="48", relaxable=True)
def orders_are_not_left_lying(watch: Watch, situation: Situation) -> Iterator[Finding]:
    """An order left without its Complete holds a train if the wire fails, and one that is no longer needed
    must be annulled before the operator may file it."""
    for order in situation.orders:
        left = [c.address for c in standing.unfinished(situation, order) if c.address.is_held]
        for address in left:
            if situation.now - (address.acknowledged or address.repeated or situation.now) >= LEFT_OPEN:
                yield Finding(
                    f"{order} was answered at {situation.name(address.to.office)} and is still not Complete."
                )
        for train, copy in standing.lying(situation, order):
            if order.mark == "fulfilled" or situation.is_gone(train) or train.has_passed(copy.place):
                yield Finding(
                    f"{order} for {train} still lies at {situation.name(copy.place)}. Annul it there.",
                    trains=(train.key,),
                )
        if (
            order.slow
            and not order.mark
            and not order.annuls
            and situation.now - order.sent >= SLOW_ORDER_LIFE
        ):
            yield Finding(f"{order} is a week old. Reissue it if it still holds.")


@rule("overdue", "A", np="14(c)", icg="8", relaxable=True)
def trains_are_reported(watch: Watch, situation: Situation) -> Iterator[Finding]:
    """A train half an hour past its expected time at an open office may be in trouble."""
    for train in situation.in_play:
        if train.step and train.has_left:
            times = expected_times(situation, train, from_report=True)
            offices = [p for p in times if situation.office(p).open and train.comes_first(train.place, p)]
            if offices and situation.now - times[offices[0]] >= OVERDUE:
                message = (
                    f"{train} {situation.whereabouts(train)}, and is overdue at {situation.name(offices[0])}."
                )
                yield Finding(message, trains=(train.key,))


@also("schedule-expired", alarm=True)
def twelve_hours_are_near(watch: Watch, situation: Situation) -> Iterator[Finding]:
    """A train that turns twelve hours late between offices loses its schedule where no order can reach it."""
    for train in situation.in_play:
        if (
            train.run
            and train.reports
            and (place := train.place + train.step * train.has_left) in train.run.leaving
        ):
            expires = train.run.leaving[place] + SCHEDULE_LIFE
            if timedelta(0) < expires - situation.now <= EXPIRY_WARNING:
                message = (
                    f"{train} will be twelve hours late at {situation.name(place)} at {spoken(expires)}."
                )
                yield Finding(message, trains=(train.key,))
