"""Rules for running orders."""

from collections.abc import Iterator

from rules.checks.common import clauses_held, will_hold

# These were released under this module's name.
from rules.lifecycle.acts import Draft
from rules.lifecycle.catalogue import ALLOWED, CAUTION, REFUSE, by_book, rule
from rules.model.clauses import RightOver, RunExtra
from rules.model.findings import Finding
from rules.model.line import Place
from rules.model.situation import Situation
from rules.model.trains import Train
from rules.movement.limits import limits_of
from rules.movement.pairs_affected import changed_clauses
from rules.movement.stages import running_orders
from rules.movement.stints import stints_of


@rule("short-running-order", CAUTION, np="51(c)", icg="44", relaxable=True)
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


@rule("running-order-gap", CAUTION, np="39(a)")
def running_order_starts_where_the_train_is(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """An extra needs authority for every mile from where it stands."""
    for running in draft.clauses_of(RunExtra):
        for train in draft.after.members(running.train):
            ends = [other.end for other in running_orders(train, will_hold(draft, train))]
            ends += [end for _, end in situation.double_track_limits(train)]
            ends += _reached_as_another_train(draft, train)
            offices = [draft.placed.gets_it_at(train)] if train.authorised else []
            if train.comes_first(train.place, running.start) and running.start not in ends + offices:
                message = (
                    f"{train} {situation.whereabouts(train)},"
                    f" with no authority to reach {situation.name(running.start)}."
                )
                yield Finding(message, running.span, (train.key,))


def _reached_as_another_train(draft: Draft, train: Train) -> list[Place]:
    stints = stints_of(draft.after, train.name.engine)
    return [place for stint in stints if stint.train is not train for place in stint.exits]


@rule("may-expire-short", CAUTION, np="66(b)")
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
                        f" {situation.spoken(running.expires)}."
                    )
                    yield Finding(message, clause.span, (train.key,))


@rule("return-trip", by_book(np=ALLOWED, icg=REFUSE, uc=ALLOWED), icg="44")
def return_restricted_on_the_return(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """ICG restricts a return trip only in the round-trip order itself, or by an order delivered on the
    way back."""
    # Writing or annulling the round trip itself is no such restriction.
    clauses = [*draft.order.clauses, *(old for _, old in changed_clauses(draft.after, draft.order))]
    run_here = {clause.train.key for clause in clauses if isinstance(clause, RunExtra)}
    for key in draft.placed.restricted.keys() - run_here:
        train = draft.after.trains[key]
        outbound = draft.after.going_trip(train)
        if outbound and draft.placed.gets_it_at(outbound) is not None:
            yield Finding(f"Place this order where {train} will get it on its return.", trains=(key,))
