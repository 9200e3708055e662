"""Rules for running orders."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import product

from rules.acts import Clearing, Draft
from rules.catalogue import also, rule
from rules.checks.common import clauses_held, pairs, will_hold
from rules.clauses import Meet, RightOver, RunExtra, Wait
from rules.effects import changed_clauses
from rules.findings import Finding
from rules.names import Group
from rules.papers import limits_of, route_of, running_orders
from rules.situation import Situation, listed, spoken
from rules.timetable import SCHEDULE_LIFE
from rules.trains import Train

SOON = timedelta(hours=3)


@rule("short-running-order", "C", np="51(c)", icg="44", relaxable=True)
def running_order_goes_through(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """An extra's orders all end with its running order, so a short one means writing them again."""
    for running in draft.clauses_of(RunExtra):
        for train in draft.after.members(running.train):
            limits = limits_of(draft.after, train)
            if limits and train.destination is not None and train.comes_first(limits[1], train.destination):
                message = (
                    f"{train} is called for {situation.name(train.destination)};"
                    f" this takes it only to {situation.name(limits[1])}."
                )
                yield Finding(message, running.span, (train.key,))


@rule("running-order-gap", "C", np="39(a)")
def running_order_starts_where_the_train_is(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """An extra needs authority for every mile from where it stands."""
    for running in draft.clauses_of(RunExtra):
        for train in draft.after.members(running.train):
            ends = [other.end for other in running_orders(train, will_hold(draft, train))]
            ends += [end for _, end in situation.double_track_limits(train)]
            offices = [draft.placed.gets_it_at(train)] if train.authorised else []
            if train.comes_first(train.place, running.start) and running.start not in ends + offices:
                message = (
                    f"{train} {situation.whereabouts(train)},"
                    f" with no authority to reach {situation.name(running.start)}."
                )
                yield Finding(message, running.span, (train.key,))


@rule("may-expire-short", "C", np="66(b)")
def time_limit_with_right(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """If an extra's order runs out before it has used its right, the other train waits for it for ever."""
    for clause in (each for each in draft.order.clauses if isinstance(each, RightOver | RunExtra)):
        for train in draft.after.members(clause.train):
            rights = [
                right for right in clauses_held(draft, RightOver, train) if train.is_one_of(right.train)
            ]
            for running in running_orders(train, will_hold(draft, train)):
                if running.expires and rights and (clause is running or clause in rights):
                    message = (
                        f"{train} has right over {rights[0].other}, but its running order is annulled at"
                        f" {spoken(running.expires)}."
                    )
                    yield Finding(message, clause.span, (train.key,))


@rule("scheduled-extra", np="66(j), 67(m)", code=True)
def scheduled_extra_is_known_to_all(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """An extra's schedule is in no timetable, so every train that must clear it needs a copy, following
    trains and work extras too. NP allows four extras on one schedule."""
    scheduled = [running for running in draft.clauses_of(RunExtra) if running.scheduled]
    most = situation.book.most_scheduled_extras
    if most and len(scheduled) > most:
        yield Finding(f"At most {most} extras may run on one schedule.", scheduled[0].span)
    for right in (clause for clause in draft.clauses_of(RightOver) if clause.scheduled):
        times = [wait.until for wait in draft.clauses_of(Wait) if wait.scheduled]
        missing = [
            other
            for _, other in pairs(draft, right)
            if draft.placed.gets_it_at(other) is None
            and (other.key in draft.placed.effects.restricted or (other.is_work and other.authorised))
            and not (other.run and other.run.starts > max(times) + SCHEDULE_LIFE)
        ]
        if missing:
            yield Finding(f"{listed(missing)} must clear {right.train}, and would get no copy.", right.span)
        is_over_extras = isinstance(right.other, Group) and right.other.kind != "regular"
        if len(scheduled) > 1 and is_over_extras and all(r.scheduled for r in draft.clauses_of(RightOver)):
            yield Finding(
                'Say which of these extras is superior: "except Extra 37 west has right over Extra 39 west".',
                right.span,
            )


@rule("return-trip", "-/R/-", icg="44")
def return_restricted_on_the_return(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """ICG restricts a return trip only in the round-trip order itself, or by an order delivered on the
    way back."""
    # Writing or annulling the round trip itself is no such restriction.
    clauses = [*draft.order.clauses, *(old for _, old in changed_clauses(draft.after, draft.order))]
    run_here = {clause.train.key for clause in clauses if isinstance(clause, RunExtra)}
    for key in draft.placed.effects.restricted.keys() - run_here:
        train = draft.after.trains[key]
        outbound = draft.after.going_trip(train)
        if outbound and draft.placed.gets_it_at(outbound) is not None:
            yield Finding(f"Place this order where {train} will get it on its return.", trains=(key,))


@rule("snow-plow", "R/-/-", np="31")
def snow_plow_has_positive_meets(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A wedge plow throws snow over its own view, so it meets opposing trains only by order, and holds the
    main track."""
    after = draft.after
    for running in draft.clauses_of(RunExtra):
        for train, other in product(after.members(running.train), after.in_play):
            plow, rival = (train, other) if train.plow else (other, train)
            if not (plow.plow and train.opposes(other) and _will_cross(after, plow, rival)):
                continue
            met = (set(pair) for meet in clauses_held(draft, Meet, train) for pair in pairs(draft, meet))
            if {train, other} not in met:
                yield Finding(
                    f"{plow} is a snow plow, and needs a meet with {rival}.", running.span, (plow.key,)
                )


@also("snow-plow")
def snow_plow_is_blocked(clearing: Clearing, situation: Situation) -> Iterator[Finding]:
    train, place = clearing.train, clearing.place
    office = train.first_of(each for each in situation.open_offices() if train.comes_first(place, each))
    office = situation.line.far_end(train.step) if office is None else office
    for other in (t for t in situation.in_play if t is not train and t.step == train.step and t.reports):
        if (train.plow or other.plow) and other.has_passed(place) and not other.has_reached(office):
            message = (
                f"{other} has not reached {situation.name(office)}."
                " A snow plow is kept one open office apart."
            )
            yield Finding(message, trains=(train.key, other.key))


def _will_cross(situation: Situation, train: Train, other: Train) -> bool:
    """Whether two opposing trains are both out, or soon due out, with track in common ahead of them."""
    own, theirs = route_of(situation, train), route_of(situation, other)
    is_due = not other.run or other.run.starts <= situation.now + SOON
    return is_due and len(set(own) & set(theirs)) > 1
