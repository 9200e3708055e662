"""What a crew will have in hand at each station, on every way that its orders may reach it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import combinations, pairwise
from operator import is_not
from typing import Literal, NamedTuple

from rules import delivery
from rules.changes import ends, is_change, is_for_later
from rules.clauses import AnnulOrder, AnnulSchedule, Clause, Notice, RunExtra, Section, Slow, WorkExtra
from rules.line import Place, segments, stations
from rules.situation import Order, Situation
from rules.trains import Train

# More doubtful orders than this for one train are tried in sequence rather than in every combination.
_MOST_COMBINED = 4


class Outlook(NamedTuple):
    """What to assume of orders that are not yet delivered.

    standing: only what is Complete reaches a train; an order X'd or repeated holds it.
    sent:     every order sent is made Complete where it is addressed.
    in-time:  as sent, but every train addressed has its copy now.
    `handed` is an order that every train has now, addressed or not.
    """

    assume: Literal["standing", "sent", "in-time"]
    handed: int = 0


STANDING = Outlook("standing")
SENT = Outlook("sent")
IN_TIME = Outlook("in-time")


class Held(NamedTuple):
    order: Order
    clause: Clause
    since: Place


class Receipt(NamedTuple):
    order: Order
    clauses: tuple[Clause, ...]
    place: Place
    sure: bool = True
    delivered: bool = False


# From each station at which a crew's papers change: the clauses then in effect for it.
Stages = tuple[tuple[Place, tuple[Held, ...]], ...]


@dataclass(frozen=True, eq=False)
class Papers:
    receipts: tuple[Receipt, ...]
    # Every way things may go. The first is the one in which all its orders reach it.
    ways: tuple[Stages, ...]
    held_at: Place | None = None

    @property
    def in_the_end(self) -> tuple[Held, ...]:
        return self.ways[0][-1][1]

    @cached_property
    def ever(self) -> list[Held]:
        """Clauses that are in effect for it somewhere."""
        return list({id(held): held for _, stage in self.ways[0] for held in stage}.values())

    def gets(self, order: Order) -> Place | None:
        return next((r.place for r in self.receipts if r.order.serial == order.serial), None)


def papers_of(situation: Situation, train: Train, outlook: Outlook) -> Papers:
    if not outlook.handed:
        situation = delivery.unchanged_since(situation, train)
    key = ("papers", train.key, outlook)
    if key not in situation.memo:
        receipts, held_at = _receipts(situation, train, outlook)
        # An annulment for a set time ends nothing yet, but what it will leave must be safe too.
        for_now = [_without_later_annulments(receipt, situation.now) for receipt in receipts]
        outcomes = [for_now, receipts] if any(map(is_not, for_now, receipts)) else [receipts]
        ways = tuple(_stages(train, list(way)) for outcome in outcomes for way in _ways(outcome))
        situation.memo[key] = Papers(tuple(receipts), ways, held_at)
    found: Papers = situation.memo[key]
    return found


def _without_later_annulments(receipt: Receipt, now: datetime) -> Receipt:
    if not receipt.order.changes:
        return receipt
    clauses = tuple(clause for clause in receipt.clauses if not is_for_later(clause, now))
    return receipt if len(clauses) == len(receipt.clauses) else receipt._replace(clauses=clauses)


def at_station(stages: Stages, train: Train, place: int) -> tuple[Held, ...]:
    for since, held in reversed(stages):
        if not train.comes_first(place, since) or since == stages[0][0]:
            return held
    return ()


def _receipts(situation: Situation, train: Train, outlook: Outlook) -> tuple[list[Receipt], Place | None]:
    """The orders that a train has or will get, and the first office that holds it for one not Complete."""
    if outlook.handed and not train.outbound:
        papers = papers_of(situation, train, Outlook(outlook.assume))
        handed = _of(situation.by_serial[outlook.handed], train.place, sure=True)
        return _in_sequence(train, [*papers.receipts, *handed]), papers.held_at
    receipts, holds = _from_going_trip(situation, train, outlook)
    for serial, place in delivery.in_hand(situation, train).items():
        receipts += _of(situation.by_serial[serial], place, sure=True, delivered=True)
    for copy in delivery.undelivered(situation, train, outlook.assume != "standing"):
        if outlook.assume == "in-time":
            receipts += _of(copy.order, train.place, sure=True)
        elif train.has_passed(copy.place):
            continue
        elif copy.address.complete or outlook.assume == "sent":
            sure = _is_stopped_for(situation, train, copy, outlook) and not _lapses(situation, copy.order)
            receipts += _of(copy.order, copy.place, sure)
        elif copy.address.is_held and _is_stopped_for(situation, train, copy, outlook):
            holds.append(copy.place)
    receipts += _carried(situation, train, outlook, {receipt.order.serial for receipt in receipts})
    if outlook.handed:
        receipts += _of(situation.by_serial[outlook.handed], train.place, sure=True)
    if not situation.has_started(train):
        receipts += _own_annulments(situation, train)
    return _in_sequence(train, receipts), train.first_of(holds)


def _carried(situation: Situation, train: Train, outlook: Outlook, has: set[int]) -> Iterator[Receipt]:
    """A crew may act on an order that it carries for another, if it finds its own train in the address."""
    will_complete = outlook.assume != "standing"
    for copy in delivery.to_carry(situation, train, will_complete):
        office, order = copy.address.to.office, copy.order
        is_coming = (copy.address.complete or will_complete) and not train.has_passed(office)
        if is_coming and order.serial not in has and delivery.copies_of(situation, order, train):
            yield from _of(order, office, sure=False)


def _in_sequence(train: Train, receipts: list[Receipt]) -> list[Receipt]:
    return sorted(receipts, key=lambda receipt: (receipt.place * train.step, not receipt.sure))


def _from_going_trip(
    situation: Situation, train: Train, outlook: Outlook
) -> tuple[list[Receipt], list[Place]]:
    """Orders for the going trip hold good on the return (NP 39(d))."""
    outbound = situation.trains.get(train.outbound)
    if outbound is None:
        return [], []
    going = papers_of(situation, outbound, outlook)
    turned = bool(train.reports) or outbound.ended
    receipts = [
        receipt._replace(place=train.origin)
        for receipt in going.receipts
        if receipt.delivered or not (turned or outbound.comes_first(train.origin, receipt.place))
    ]
    is_held = going.held_at is not None and not turned and outbound.comes_first(going.held_at, train.origin)
    return receipts, [train.origin] if is_held else []


def _is_stopped_for(situation: Situation, train: Train, copy: delivery.Copy, outlook: Outlook) -> bool:
    # A signature that a restriction needs is had before the repeat, so it is assumed along with it.
    will_sign = outlook.assume == "sent" and not copy.address.complete
    is_secured = will_sign or not delivery.needs_signature(situation, train, copy)
    return is_secured and not delivery.could_slip_by(situation, train, copy)


def _lapses(situation: Situation, order: Order) -> bool:
    """Whether the operator is to file it at a set time (ICG 48)."""
    return any(each.annuls[order.serial].effective for each in situation.annulments.get(order.serial, ()))


def _own_annulments(situation: Situation, train: Train) -> list[Receipt]:
    """A train that has not started needs no copy of its schedule's annulment: it will not be cleared."""
    if not train.run:
        return []
    if "schedule annulments" not in situation.memo:
        situation.memo["schedule annulments"] = list(situation.clauses_of(AnnulSchedule))
    return [
        Receipt(order, (clause,), train.origin)
        for order, clause in situation.memo["schedule annulments"]
        if train.is_one_of(clause.train) and not order.is_improvised
    ]


def _of(order: Order, place: Place, sure: bool, delivered: bool = False) -> list[Receipt]:
    if order.is_improvised:
        # Nobody can say which of its clauses the crew will act on, so none is relied on or ruled out.
        return [Receipt(order, (clause,), place, False, delivered) for clause in order.clauses]
    return [Receipt(order, order.clauses, place, sure, delivered)]


def _ways(receipts: list[Receipt]) -> Iterator[tuple[Receipt, ...]]:
    yield tuple(receipts)
    doubtful = [
        r for r in receipts if not r.sure and not all(isinstance(c, Slow | Notice) for c in r.clauses)
    ]
    if len(doubtful) <= _MOST_COMBINED:
        missed = [lost for size in range(len(doubtful)) for lost in combinations(doubtful, size + 1)]
    else:
        missed = [tuple(doubtful[n:]) for n in range(len(doubtful))] + [(each,) for each in doubtful]
    for lost in missed:
        yield tuple(receipt for receipt in receipts if not any(receipt is each for each in lost))


def _stages(train: Train, receipts: list[Receipt]) -> Stages:
    if not train.step:
        everything = [Held(r.order, clause, r.place) for r in receipts for clause in r.clauses]
        return ((train.origin, _in_effect(train, everything)),)
    stages: list[tuple[Place, tuple[Held, ...]]] = [(train.origin, ())]
    got: list[Held] = []
    for place in sorted({receipt.place for receipt in receipts}, key=lambda place: place * train.step):
        here = [receipt for receipt in receipts if receipt.place == place]
        if _becomes_a_new_train(train, stages[-1][1], here):
            got = [held for held in got if _outlives_running_order(held.clause)]
        known = {id(held.clause) for held in got}
        for receipt in here:
            got += [Held(receipt.order, c, place) for c in receipt.clauses if id(c) not in known]
            known |= set(map(id, receipt.clauses))
        stages.append((place, _in_effect(train, got)))
    return tuple(stages)


def running_orders(train: Train, papers: tuple[Held, ...] | list[Held]) -> list[RunExtra]:
    return [
        h.clause for h in papers if isinstance(h.clause, RunExtra) and train.is_one_of(h.clause.train, True)
    ]


def _becomes_a_new_train(train: Train, papers: tuple[Held, ...], here: list[Receipt]) -> bool:
    """An extra's orders end with its running order, though another awaits it there (NP 51(b)(d))."""
    running = running_orders(train, papers)
    received = [Held(receipt.order, clause, receipt.place) for receipt in here for clause in receipt.clauses]
    is_run_on = any(new not in running for new in running_orders(train, received))
    is_at_its_end = not any(train.comes_first(here[0].place, clause.end) for clause in running)
    return bool(running) and is_at_its_end and is_run_on


def _outlives_running_order(clause: Clause) -> bool:
    return isinstance(clause, AnnulSchedule | Slow)


def _in_effect(train: Train, got: list[Held]) -> tuple[Held, ...]:
    """Applies annulments and superseding clauses in the order they were written. Nothing revives."""
    live: list[Held] = []
    for held in sorted(got, key=lambda each: each.order.serial):
        if is_change(held.clause):
            live = _after_change(train, live, held)
        if not isinstance(held.clause, AnnulOrder):
            live.append(held)
    return tuple(live)


def _after_change(train: Train, live: list[Held], change: Held) -> list[Held]:
    def is_ended(held: Held) -> bool:
        return held.order is not change.order and ends(change.clause, held.order.serial, held.clause)

    left = [held for held in live if not is_ended(held)]
    was_run_on = [held for held in live if is_ended(held) and held.since != change.since]
    if running_orders(train, left) or not running_orders(train, was_run_on):
        return left
    # Its other orders end with the running order, unless it is told to observe them (NP 51(e)).
    notices = change.order.clauses_of(Notice)
    observed = {number for notice in notices if notice.name == "observing" for number in notice.numbers}
    return [
        held
        for held in left
        if held.order is change.order or held.order.number in observed or _outlives_running_order(held.clause)
    ]


def route_of(situation: Situation, train: Train, outlook: Outlook = SENT) -> list[Place]:
    """The stations still ahead of a train within its authority, starting where it is."""
    limits = limits_of(situation, train, outlook)
    if limits is None or not train.step:
        return stations(*limits) if limits else []
    return [place for place in stations(*limits) if not train.comes_first(place, train.place)]


def track_ahead(situation: Situation, train: Train) -> set[int]:
    """The segments of its route."""
    route = route_of(situation, train)
    return set(segments(route[0], route[-1])) if route else set()


def limits_of(situation: Situation, train: Train, outlook: Outlook = SENT) -> tuple[Place, Place] | None:
    """From where to where a train is authorised; None for an extra that has no authority yet."""
    papers = papers_of(situation, train, outlook)
    spans = [
        (held.clause.start, held.clause.end)
        for held in papers.in_the_end
        if isinstance(held.clause, RunExtra | WorkExtra | Section) and train.is_one_of(held.clause.train)
    ]
    spans += situation.double_track_limits(train)
    if train.run and not (spans and train.is_following_section):
        return train.origin, train.run.schedule.terminal
    if not spans:
        return _until_annulled(train, papers)
    ends_of = sorted((end for span in spans for end in span), key=lambda place: place * (train.step or 1))
    is_on_its_way = train.step and running_orders(train, papers.ever) != running_orders(
        train, papers.in_the_end
    )
    return train.origin if is_on_its_way else ends_of[0], ends_of[-1]


def _until_annulled(train: Train, papers: Papers) -> tuple[Place, Place] | None:
    """An extra keeps its running order as far as the office that has the annulment."""
    for (_, held), (place, _) in reversed(list(pairwise(papers.ways[0]))):
        if running := running_orders(train, held):
            end = max((clause.end for clause in running), key=lambda each: each * train.step)
            return train.origin, end if train.comes_first(end, place) else place
    return None
