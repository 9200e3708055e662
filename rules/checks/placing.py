"""Rules about who gets an order, and where."""

from collections.abc import Iterator

from rules import delivery
from rules.acts import Addition, AtOffice, Change, Clearing, Closing, Draft, Placing, Signature, Wording
from rules.catalogue import also, rule
from rules.checks.wording import stopped_by
from rules.clauses import (
    AnnulOrder,
    Clause,
    DisplaySignals,
    GetsOrder,
    Hold,
    MayGo,
    Meet,
    Pass,
    RightOver,
    RunExtra,
    Section,
    Siding,
    Wait,
)
from rules.drafting import restricted_where_received
from rules.effects import changed_clauses, effects_of, recipients
from rules.findings import Finding
from rules.line import Place
from rules.names import Group, Name
from rules.papers import SENT, papers_of
from rules.situation import Situation, listed, spoken
from rules.trains import Train


def laps_from(change: Change, cause: str, why: str) -> Iterator[Finding]:
    for lap in change.laps(cause):
        yield Finding(
            f"{lap.told(change.after)}: {why}.", trains=(lap.train.key, lap.other.key), track=lap.limits
        )


@rule("improper-address", np="39(i), 52", icg="27")
def address_is_definite(words: Wording, situation: Situation) -> Iterator[Finding]:
    """An operator must be able to tell from the address exactly who gets a copy."""
    yield from stopped_by(words, "improper-address")
    tags = words.addressing.tags & situation.book.forbidden
    if "address-all" in tags:
        yield Finding('Leave "All" out of the address.')
    if "address-service" in tags:
        yield Finding("Address trains by direction and class, not as freight or passenger trains.")
    for annulment in words.clauses_of(AnnulOrder):
        if annulment.for_train:
            message = f"An order is annulled outright, never just to keep it from {annulment.for_train}."
            yield Finding(message, annulment.span)


@also("improper-address")
def holding_order_goes_to_operator(draft: Draft, situation: Situation) -> Iterator[Finding]:
    forms = [c for c in draft.order.clauses if isinstance(c, Hold | MayGo) or c.form == "calling-on"]
    if forms and draft.order.addresses and all(address.to.party for address in draft.order.addresses):
        yield Finding("This form is addressed to the operator.", forms[0].span)


def must_have_copies(placing: Placing) -> dict[Train, str]:
    """The trains that cannot do without the order, and why."""
    order, after = placing.order, placing.after
    needed: dict[Train, str] = {}
    for key in placing.effects.restricted:
        needed[after.trains[key]] = "is restricted by it"
    for clause in order.clauses:
        for name in (party for party in clause.executors if isinstance(party, Name)):
            for train in after.members(name):
                if not after.is_gone(train) and _has_a_part(after, train, name):
                    needed.setdefault(train, "must carry it out")
    for earlier, old in changed_clauses(after, order):
        if isinstance(old, Meet | Pass | RightOver | RunExtra | Section):
            for train in (t for party in old.executors for t in after.members(party) if not after.is_gone(t)):
                if any(held.clause is old for held in papers_of(placing.before, train, SENT).in_the_end):
                    needed.setdefault(train, f"holds {earlier}")
    return needed


def _has_a_part(situation: Situation, train: Train, name: Name) -> bool:
    """A section that is only called is not yet one of the trains that its number stands for."""
    return bool(name.section) or train.name.section < 2 or train.authorised


def is_addressed(placing: Placing, train: Train) -> bool:
    if placing.copies_for(train):
        return True
    # Where it lies undelivered, an order is annulled to the operator.
    lying = [c for c in delivery.undelivered(placing.before, train) if c.order.serial in placing.order.annuls]
    held = delivery.in_hand(placing.before, train).keys() & placing.order.annuls.keys()
    only_annuls = len(placing.order.annuls) == len(placing.order.clauses)
    struck = all(delivery.is_struck(placing.after, copy, train, assume_complete=True) for copy in lying)
    return only_annuls and bool(lying) and not held and struck


@rule("not-addressed", np="58(g), 63(g), 64(l), 70(c)", icg="45", uc="944", code=True)
def everyone_concerned_gets_a_copy(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A crew knows only the paper handed to it. Every train that must carry an order out, or is restricted
    by it, gets a copy; and none is cleared into the limits of a slow order without that order."""
    missing = {
        t: why for t, why in must_have_copies(draft.placed).items() if not is_addressed(draft.placed, t)
    }
    for train, why in missing.items():
        yield Finding(f"{train} {why}, and gets no copy.", trains=(train.key,))
    if not missing and not draft.order.addresses:
        yield Finding("The order is addressed to nobody.")


@also("not-addressed")
def added_address_is_given(addition: Addition, situation: Situation) -> Iterator[Finding]:
    if not isinstance(addition, Draft) and not addition.placed.addresses:
        yield Finding("Give an address to add.")


@also("not-addressed")
def later_trains_of_a_group(change: Change, situation: Situation) -> Iterator[Finding]:
    """An order that names a group binds the trains of it that are run afterwards, too."""
    after = change.after
    newly = {c.train.key for c in change.order.clauses_of(RunExtra)} if change.order else set()
    if change.order and change.order.serial in change.before.by_serial:
        return
    for train in (t for t in change.trains if change.leaving or t.key in newly):
        for order in after.orders:
            groups = [
                p for c in order.clauses for p in c.executors if isinstance(p, Group) and train.is_one_of(p)
            ]
            if groups and not order.mark and papers_of(after, train, SENT).gets(order) is None:  # noqa: SIM102
                if train.key in effects_of(after, order).restricted:
                    message = f"{order} restricts {str(groups[0]).lower()}, and {train} gets no copy of it."
                    place = effects_of(after, order).restricted[train.key]
                    yield Finding(message, trains=(train.key,), track=(place, place), lacks=order.serial)


def _closed(situation: Situation, place: Place) -> Iterator[Finding]:
    if not situation.line.stations[place].office:
        yield Finding(f"There is no train order office at {situation.name(place)}.", track=(place, place))
    elif not situation.office(place).open:
        yield Finding(f"The office at {situation.name(place)} is closed.", track=(place, place))


@rule("office-closed", np="24(l), 40(c)")
def office_is_open(placing: Placing, situation: Situation) -> Iterator[Finding]:
    """Someone must be there to copy the order and stop the train. Elsewhere an order goes in care of
    another train, or the crew copies it by telephone or radio."""
    for address in placing.addresses:
        if not address.to.copied_by:
            yield from _closed(situation, address.to.office)
        if address.to.relayed_by is not None:
            yield from _closed(situation, address.to.relayed_by)


@also("office-closed")
def office_still_open(act: AtOffice, situation: Situation) -> Iterator[Finding]:
    if not all(address.to.copied_by for address in act.order.at(act.office) if not address.complete):
        yield from _closed(situation, act.office)


@also("office-closed")
def cleared_at_an_office(clearing: Clearing, situation: Situation) -> Iterator[Finding]:
    copies = delivery.waiting_at(situation, clearing.train, clearing.place)
    by_hand = any(copy.address.to.copied_by or copy.address.to.care_of for copy in copies)
    # A train that starts where there is no operator is cleared by the dispatcher, on the telephone.
    starts_unmanned = (
        clearing.place == clearing.train.origin and not situation.line.stations[clearing.place].office
    )
    if not by_hand and not starts_unmanned:
        yield from _closed(situation, clearing.place)


@rule("crew-not-there", np="24(e)", icg="letter of Feb 25 1980")
def copying_crew_is_stopped_there(placing: Placing, situation: Situation) -> Iterator[Finding]:
    """A crew copies its own order only while its train stands at a known place. A train carries an order
    only to a station that lies ahead of it."""
    for address in placing.addresses:
        to = address.to
        if to.copied_by and not isinstance(to.party, Name):
            yield Finding("Only a train's own crew copies an order by telephone or radio.")
        for carrier in placing.after.members(to.care_of) if to.care_of else ():
            if carrier.has_passed(to.office) or carrier.comes_first(to.station, to.office):
                where = situation.between(to.office, to.station)
                yield Finding(
                    f"{carrier} {situation.whereabouts(carrier)}; it cannot carry an order {where}."
                )
    for train, address in placing.by_name:
        if address.to.copied_by and not train.is_at(address.to.station):
            message = f"{train} {situation.whereabouts(train)}. Report it arrived at {situation.name(address.to.station)} first."
            yield Finding(message, trains=(train.key,))


@rule("orders-on-hand", "C", np="24(i)", relaxable=True)
def closing_with_orders(closing: Closing, situation: Situation) -> Iterator[Finding]:
    """An office that closes with orders on hand leaves its signal displayed, and the trains wait."""
    trains = [train for train in situation.in_play if not train.has_passed(closing.place)]
    named = [
        train
        for train in trains
        if any(
            isinstance(c.address.to.party, Name) for c in delivery.waiting_at(situation, train, closing.place)
        )
    ]
    if named:
        yield Finding(
            f"{situation.name(closing.place)} holds orders for {listed(named)}, which cannot pass until it opens."
        )


def _gone_by(situation: Situation, train: Train, place: Place) -> Iterator[Finding]:
    if train.has_passed(place) or (
        train.run and train.ended and train.has_reached(train.run.schedule.terminal)
    ):
        behind = "starts beyond" if train.comes_first(place, train.origin) else "is past"
        message = f"{train} {behind} {situation.name(place)}: it {situation.whereabouts(train)}."
        yield Finding(message, trains=(train.key,), track=(place, place))


@rule("already-passed", np="24(g)")
def office_lies_ahead(placing: Placing, situation: Situation) -> Iterator[Finding]:
    """An order placed behind a train never reaches it."""
    for train, address in placing.by_name:
        # Copies left behind by a train are cleared away by annulling them there.
        left = {c.order.serial for c in delivery.waiting_at(placing.before, train, address.to.station)}
        if not (left and left >= placing.order.annuls.keys() and len(placing.order.clauses) == len(left)):
            yield from _gone_by(situation, train, address.to.station)
    named = {train for train, _ in placing.by_name}
    for train in must_have_copies(placing).keys() - named:
        copies = placing.copies_for(train)
        if copies and placing.gets_it_at(train) is None:
            yield from _gone_by(situation, train, copies[-1].place)


@also("already-passed")
def office_still_ahead(act: AtOffice, situation: Situation) -> Iterator[Finding]:
    restricted = effects_of(situation, act.order).restricted
    for train in recipients(situation, act.order):
        copies = [c for c in delivery.undelivered(situation, train) if c.order is act.order]
        here = [
            c for c in copies if c.address.to.office == act.office and isinstance(c.address.to.party, Name)
        ]
        if here and train.key in restricted and all(train.has_passed(copy.place) for copy in copies):
            yield from _gone_by(situation, train, here[0].place)


@also("already-passed")
def cleared_before_it_leaves(clearing: Clearing, situation: Situation) -> Iterator[Finding]:
    if not clearing.without_ok:
        yield from _gone_by(situation, clearing.train, clearing.place)


@also("already-passed")
def signed_before_it_leaves(signature: Signature, situation: Situation) -> Iterator[Finding]:
    copies = [c for c in delivery.addressed(situation, signature.train) if c.order is signature.order]
    if copies and all(signature.train.has_passed(copy.place) for copy in copies):
        yield from _gone_by(situation, signature.train, copies[-1].place)


@also("already-passed")
def lap_from_a_missed_order(change: Change, situation: Situation) -> Iterator[Finding]:
    yield from laps_from(change, "already-passed", "an order for one of them lies at an office it has passed")


@rule("may-have-passed", np="24(g)", icg="30")
def office_can_vouch_for_train(placing: Placing, situation: Situation) -> Iterator[Finding]:
    """An operator who has been away cannot know that a train has not gone by."""
    for key in placing.effects.restricted:
        train = placing.after.trains[key]
        first = placing.gets_it_at(train)
        for copy in placing.copies_for(train):
            is_new = copy.address in placing.addresses and copy.place == first
            if is_new and delivery.could_slip_by(placing.after, train, copy):
                reopened = situation.office(copy.place).reopened or situation.now
                yield Finding(
                    f"{situation.name(copy.place)} was closed until {spoken(reopened)}, and {train}"
                    f" {situation.whereabouts(train)}. It may have gone by.",
                    trains=(key,),
                    track=(copy.place, copy.place),
                )


@also("may-have-passed")
def lap_from_a_closed_office(change: Change, situation: Situation) -> Iterator[Finding]:
    yield from laps_from(change, "may-have-passed", "one may have passed its office while that was closed")


def needed_by(clause: Clause) -> Place | None:
    """The last station at which a train can be given a clause in time to carry it out."""
    if isinstance(clause, Meet | Pass | Siding | Wait | GetsOrder):
        return clause.at
    return clause.start if isinstance(clause, RunExtra | Section | DisplaySignals) else None


@rule("placed-beyond", np="64(l)", code=True)
def order_comes_before_restriction(placing: Placing, situation: Situation) -> Iterator[Finding]:
    """A train must have an order before it reaches the place where the order binds it. Time taken from a
    train binds it wherever, beyond its last report, it could be using that time."""
    points = [(placing.after.trains[key], place) for key, place in placing.effects.restricted.items()]
    points += [
        (train, place)
        for clause in placing.order.clauses
        if (place := needed_by(clause)) is not None
        for name in clause.executors[: 1 if isinstance(clause, Wait) else None]
        if isinstance(name, Name)
        for train in placing.after.members(name)
        if not train.has_passed(place)
    ]
    mine = {address.to.station for address in placing.addresses}
    for train, place in sorted(points, key=lambda each: each[1] * each[0].step, reverse=True):
        office = placing.gets_it_at(train)
        if office in mine and office is not None and train.comes_first(place, office):
            first = min((p for t, p in points if t is train), key=lambda p: p * train.step)
            yield Finding(
                f"{train} needs this order by {situation.name(first)}, but would not get it until"
                f" {situation.name(office)}. It {situation.whereabouts(train)}.",
                trains=(train.key,),
                track=(min(first, office), max(first, office)),
            )


@also("placed-beyond")
def lap_from_a_late_order(change: Change, situation: Situation) -> Iterator[Finding]:
    yield from laps_from(change, "placed-beyond", "one of them would get its order too late")


@rule("restricted-at-office", "C", np="24(j), 44(b), 45", icg="31")
def restricted_where_it_gets_the_order(placing: Placing, situation: Situation) -> Iterator[Finding]:
    """A train that gets an order where it is restricted may be past the switch before it has read it. The
    order says so, and the signal goes to Stop."""
    for train, place in restricted_where_received(placing):
        here = situation.name(place)
        message = f'{train} is restricted at {here}, where it gets the order. It must be stopped there, and the order says "{train} gets this order at {here}".'
        yield Finding(message, trains=(train.key,), track=(place, place))


@rule("middle-order", "C/-/-", np="44(a)", relaxable=True)
def operator_at_meeting_point(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Without block signals, the operator at a meeting point is the last guard against a forgotten meet."""
    line = situation.line
    for meet in draft.clauses_of(Meet):
        is_dark = not all(line.is_signalled(segment) for segment in line.beside(meet.at))
        if is_dark and situation.office(meet.at).open and not draft.order.at(meet.at):
            yield Finding(
                f"The operator at {line.name(meet.at)}, the meeting point, gets no copy.", meet.span
            )


@rule("superseding-first", "C", np="36(h)")
def earlier_order_comes_first(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A crew that reads "instead of" before it has the order meant may take the earlier one as the later."""
    for earlier in {order for order, _ in changed_clauses(draft.after, draft.order)}:
        for train in recipients(draft.after, draft.order):
            new, old = draft.placed.gets_it_at(train), papers_of(draft.after, train, SENT).gets(earlier)
            if new is not None and old is not None and train.comes_first(new, old):
                message = f"{train} would get this order at {situation.name(new)}, before it gets {earlier} at {situation.name(old)}."
                yield Finding(message, trains=(train.key,))


@rule("wait-misaddressed", "R/-/-", np="64(h)(i)")
def wait_goes_only_where_it_is_safe(placing: Placing, situation: Situation) -> Iterator[Finding]:
    """A wait "for" one train may end early, so no other may rely on it. A leading first-class section
    must not be told how long a following one waits, or it may neglect to flag."""
    after = placing.after
    waits = [wait for wait in placing.order.clauses_of(Wait) if not wait.scheduled]
    waiting = {train for wait in waits for train in after.members(wait.train)}
    holders = {train for train, _ in placing.by_name}
    for wait in waits:
        for train in holders - waiting if wait.waits_for else ():
            could_use = any(
                not train.run or train.class_ >= other.class_ for other in after.members(wait.train)
            )
            if could_use and not any(train.is_one_of(name) for name in wait.waits_for):
                message = f"{train} could rely on a wait that ends when {wait.waits_for[0]} arrives. Add it to the trains waited for, or make the wait plain."
                yield Finding(message, wait.span, (train.key,))
        for following in (t for t in after.members(wait.train) if t.class_ == 1 and t.name.section > 1):
            for leading in holders | waiting:
                if leading.run_key == following.run_key and leading.name.section < following.name.section:
                    yield Finding(
                        f"{leading} must not hold the wait of {following}.", wait.span, (leading.key,)
                    )
