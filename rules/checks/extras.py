"""Rules for running orders."""

from collections.abc import Iterator
from datetime import timedelta

from rules.acts import Clearing, Draft
from rules.catalogue import also, rule
from rules.checks.meets import pairs, will_hold
from rules.checks.placing import is_addressed
from rules.clauses import Meet, RightOver, RunExtra, Wait
from rules.findings import Finding
from rules.names import Group
from rules.papers import limits_of, route_of, running_orders
from rules.situation import Situation, listed, spoken
from rules.trains import Train

SOON = timedelta(hours=3)


@rule("short-running-order", "C", np="51(c)", icg="44", relaxable=True)
def running_order_goes_through(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """An extra's orders all end with its running order, so a short one means writing them again."""
    for running in draft.clauses_of(RunExtra):
        for train in draft.after.members(running.train):
            limits = limits_of(draft.after, train)
            if limits and train.destination is not None and train.comes_first(limits[1], train.destination):
                message = f"{train} is called for {situation.name(train.destination)}; this takes it only to {situation.name(limits[1])}."
                yield Finding(message, running.span, (train.key,))


@rule("running-order-gap", "C", np="39(a)")
def running_order_starts_where_the_train_is(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """An extra needs authority for every mile from where it stands."""
    for running in draft.clauses_of(RunExtra):
        for train in draft.after.members(running.train):
            ends = [other.end for other in running_orders(train, will_hold(draft, train))]
            ends += [
                c.double_track_to for c in situation.clearances_of(train) if c.double_track_to is not None
            ]
            offices = [draft.placed.gets_it_at(train)] if train.authorised else []
            if train.comes_first(train.place, running.start) and running.start not in ends + offices:
                message = f"{train} {situation.whereabouts(train)}, with no authority to reach {situation.name(running.start)}."
                yield Finding(message, running.span, (train.key,))


@rule("may-expire-short", "C", np="66(b)")
def time_limit_with_right(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """If an extra's order runs out before it has used its right, the other train waits for it for ever."""
    for clause in draft.order.clauses:
        for train in draft.after.members(clause.train) if isinstance(clause, RightOver | RunExtra) else ():
            held = will_hold(draft, train)
            rights = [
                h.clause for h in held if isinstance(h.clause, RightOver) and train.is_one_of(h.clause.train)
            ]
            for running in running_orders(train, held):
                if running.expires and rights and (clause is running or clause in rights):
                    message = f"{train} has right over {rights[0].other}, but its running order is annulled at {spoken(running.expires)}."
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
            for train, other in pairs(draft, right)
            if not is_addressed(draft.placed, other)
            and (other.key in draft.placed.effects.restricted or (other.is_work and other.authorised))
            and not (other.run and other.run.starts > max(times) + timedelta(hours=12))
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
    """ICG restricts a return trip only in the round-trip order itself, or by an order delivered on the way back."""
    for key in draft.placed.effects.restricted:
        train = draft.after.trains[key]
        is_authorised_here = any(train.is_one_of(running.train) for running in draft.clauses_of(RunExtra))
        outbound = draft.after.trains.get(train.outbound)
        if outbound and not is_authorised_here and draft.placed.gets_it_at(outbound) is not None:
            yield Finding(f"Place this order where {train} will get it on its return.", trains=(key,))


@rule("snow-plow", "R/-/-", np="31")
def snow_plow_has_positive_meets(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A wedge plow throws snow over its own view, so it meets opposing trains only by order, and holds the
    main track."""
    for running in draft.clauses_of(RunExtra):
        for train in draft.after.members(running.train):
            for other in draft.after.in_play:
                plow, rival = (train, other) if train.plow else (other, train)
                if not plow.plow or not train.opposes(other) or not _will_cross(draft.after, plow, rival):
                    continue
                meets = [h.clause for h in will_hold(draft, train) if isinstance(h.clause, Meet)]
                if not any({train, other} == set(pair) for meet in meets for pair in pairs(draft, meet)):
                    yield Finding(
                        f"{plow} is a snow plow, and needs a meet with {rival}.", running.span, (plow.key,)
                    )


@also("snow-plow")
def snow_plow_is_blocked(clearing: Clearing, situation: Situation) -> Iterator[Finding]:
    train, place = clearing.train, clearing.place
    ahead = [p for p in situation.open_offices() if train.comes_first(place, p)]
    next_office = min(ahead, key=lambda p: p * train.step, default=situation.line.far_end(train.step or 1))
    for other in situation.in_play:
        if other is not train and other.step == train.step != 0 and (train.plow or other.plow):  # noqa: SIM102
            if other.has_passed(place) and other.reports and not other.has_reached(next_office):
                message = f"{other} has not reached {situation.name(next_office)}. A snow plow is kept one open office apart."
                yield Finding(message, trains=(train.key, other.key))


def _will_cross(situation: Situation, train: Train, other: Train) -> bool:
    """Whether two opposing trains are both out, or soon due out, with track in common ahead of them."""
    own, theirs = route_of(situation, train), route_of(situation, other)
    is_due = not other.run or other.run.starts <= situation.now + SOON
    return is_due and len(set(own) & set(theirs)) > 1
