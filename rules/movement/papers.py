"""What a crew will have in hand at each station, on every way that its orders may reach it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from itertools import combinations, pairwise, permutations
from operator import is_not
from typing import Literal, NamedTuple

from rules.model.clauses import (
    AnnulOrder,
    AnnulSchedule,
    Clause,
    GetsOrder,
    Meet,
    Notice,
    Pass,
    RunExtra,
    Section,
    Siding,
    Slow,
    Wait,
    WorkExtra,
)
from rules.model.facts import derived, fact, fact_of_papers
from rules.model.line import Place, segments, stations
from rules.model.names import Name
from rules.model.situation import Order, Situation
from rules.model.superseding import ends, is_change, is_for_later
from rules.model.trains import Train
from rules.movement import delivery

# Up to this many doubtful orders between two trains are tried in every combination of held and not held.
MOST_IN_DOUBT = 8
_AUTHORITIES = (RunExtra, WorkExtra, Section)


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
    # The train has gone by it with no clearance in the books.
    gone_by: bool = False
    # False where the books, plainly read, say that the crew is without it. It may have it all the same.
    likely: bool = True


# From each station at which a crew's papers change: the clauses then in effect for it.
Stages = tuple[tuple[Place, tuple[Held, ...]], ...]


@dataclass(frozen=True, eq=False)
class Papers:
    receipts: tuple[Receipt, ...]
    # Every way things may go. The first is the likely one, in which all the orders ahead reach it.
    ways: tuple[Stages, ...]
    held_at: Place | None = None
    # The trains, by number or engine, about which too many of its orders are in doubt to try. "" is any train.
    unreckoned: frozenset[str] = frozenset()
    # If these are another situation's papers and some new clauses: that situation, and the clauses.
    grown_from: tuple[Situation, tuple[Held, ...]] | None = None

    @property
    def in_the_end(self) -> tuple[Held, ...]:
        return self.ways[0][-1][1]

    @derived
    def ever(self) -> list[Held]:
        """Clauses that are in effect for it somewhere."""
        return list({id(held): held for _, stage in self.ways[0] for held in stage}.values())

    def of_kind(self, kind: type[Clause]) -> Sequence[Held]:
        """Of those in effect in the end."""
        return self.in_the_end if kind is Clause else self._by_kind.get(kind, ())

    @derived
    def _by_kind(self) -> dict[type, list[Held]]:
        found = defaultdict(list)
        for held in self.in_the_end:
            found[type(held.clause)].append(held)
        return dict(found)

    @derived
    def runs(self) -> list[RunExtra]:
        """Every train's running orders that it may hold."""
        return list({id(c): c for r in self.receipts for c in r.clauses if isinstance(c, RunExtra)}.values())

    def gets(self, order: Order) -> Place | None:
        return next((r.place for r in self.receipts if r.order.serial == order.serial and r.likely), None)


def papers_of(situation: Situation, train: Train, outlook: Outlook) -> Papers:
    return (_papers_with_a_draft if outlook.handed else _papers_of_crew)(situation, train, outlook)


def _papers(situation: Situation, train: Train, outlook: Outlook) -> Papers:
    if grown := _with_the_new_order(situation, train, outlook):
        return grown
    receipts, held_at = _receipts(situation, train, outlook)
    # An annulment for a set time ends nothing yet, but what it will leave must be safe too.
    for_now = [_without_later_annulments(receipt, situation.now) for receipt in receipts]
    outcomes = [for_now, receipts] if any(map(is_not, for_now, receipts)) else [receipts]
    starts_anew = situation.book.voids_orders_where_run_is_extended
    doubts = [_weighed_together(train, outcome) for outcome in outcomes]
    ways = (way for outcome, groups in zip(outcomes, doubts, strict=True) for way in _ways(outcome, groups))
    unreckoned = (rival for groups in doubts for rival, group in groups.items() if len(group) > MOST_IN_DOUBT)
    stages = tuple(_stages(train, list(way), starts_anew) for way in ways)
    return Papers(tuple(receipts), stages, held_at, frozenset(unreckoned))


_papers_of_crew, _papers_with_a_draft = fact_of_papers(_papers), fact(_papers)


@fact
def is_only_added_to(situation: Situation, train: Train) -> bool:
    """Whether a new order, once had, leaves the rest of a crew's papers as they were. Most do."""
    grown = delivery.only_adds_copies(situation, train)
    if grown is None or not train.step or grown[1].changes or grown[1].is_improvised:
        return False
    earlier, order = grown
    if train.reports and delivery.gives_authority(order, train):
        return False
    new = sum(train.is_one_of(each.train, by_sound=True) for each in order.clauses_of(RunExtra))
    return new + _running_orders_sent(earlier, train) <= 1


@fact_of_papers
def _running_orders_sent(situation: Situation, train: Train) -> int:
    return sum(train.is_one_of(each.train, by_sound=True) for each in papers_of(situation, train, SENT).runs)


def _with_the_new_order(situation: Situation, train: Train, outlook: Outlook) -> Papers | None:
    if situation.grown_from is None or outlook.assume != "sent":
        return None
    earlier, order = situation.grown_from
    if outlook.handed not in (0, order.serial) or not is_only_added_to(situation, train):
        return None
    papers = papers_of(earlier, train, SENT)
    if outlook.handed:
        return _added_to(papers, earlier, train, Receipt(order, order.clauses, train.place))
    if any(train.is_one_of(each.train) for each in order.clauses_of(AnnulSchedule)):
        return None
    copies = [copy for copy in delivery.undelivered(situation, train, True)[-2:] if copy.order is order]
    if not copies:
        return replace(papers, grown_from=(earlier, ()))
    place = copies[0].place
    is_ahead = not (train.has_passed(place) or delivery.first_beyond(situation, train, place))
    if len(copies) == 1 and is_ahead and _is_stopped_for(situation, train, copies[0], outlook):
        return _added_to(papers, earlier, train, Receipt(order, order.clauses, place))
    return None


def _added_to(papers: Papers, earlier: Situation, train: Train, receipt: Receipt) -> Papers:
    place = receipt.place
    new = tuple(Held(receipt.order, clause, place) for clause in receipt.clauses)

    def with_it(way: Stages) -> Stages:
        short = (way[0], *(stage for stage in way[1:] if train.comes_first(stage[0], place)))
        rest = way[len(short) :]
        if not rest or rest[0][0] != place:
            rest = ((place, short[-1][1]), *rest)
        return (*short, *((since, held + new) for since, held in rest))

    at = bisect_right(papers.receipts, _turn(train, receipt), key=partial(_turn, train))
    receipts = (*papers.receipts[:at], receipt, *papers.receipts[at:])
    ways = tuple(map(with_it, papers.ways))
    return Papers(receipts, ways, papers.held_at, papers.unreckoned, (earlier, new))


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
        elif train.has_passed(copy.place) or (
            train.step and delivery.first_beyond(situation, train, copy.place)
        ):
            continue
        elif copy.address.complete or outlook.assume == "sent":
            sure = _is_stopped_for(situation, train, copy, outlook) and not _lapses(
                situation, train, copy.order, outlook
            )
            receipts += _of(copy.order, copy.place, sure)
        elif copy.address.is_held and _is_stopped_for(situation, train, copy, outlook):
            holds.append(copy.place)
    receipts += _off_the_record(situation, train, outlook)
    receipts += _carried(situation, train, outlook, {receipt.order.serial for receipt in receipts})
    if outlook.handed:
        receipts += _of(situation.by_serial[outlook.handed], train.place, sure=True)
    if not situation.has_started(train):
        receipts += _own_annulments(situation, train, outlook)
    return _in_sequence(train, receipts), train.first_of(holds)


def _off_the_record(situation: Situation, train: Train, outlook: Outlook) -> Iterator[Receipt]:
    """Orders that a crew may hold though no clearance here says so. Each is tried both held and not."""
    for copy in delivery.may_have_had(situation, train, outlook.assume != "standing"):
        order = copy.order
        is_signed = train.key in order.signed and copy.address.complete is not None
        is_likely = is_signed or delivery.gives_authority(order, train) or copy.address.carried_in
        yield from (r._replace(gone_by=True, likely=is_likely) for r in _of(order, copy.place, is_signed))
    for copy in delivery.addressed(situation, train):
        if copy.address.carried_in:
            yield from (
                r._replace(gone_by=True)
                for r in _of(copy.order, train.origin, copy.address.surely_carried_in)
            )


def _carried(situation: Situation, train: Train, outlook: Outlook, has: set[int]) -> Iterator[Receipt]:
    """A crew may act on an order that it carries for another, if it finds its own train in the address."""
    will_complete = outlook.assume != "standing"
    for copy in delivery.to_carry(situation, train, will_complete):
        office, order = copy.address.to.office, copy.order
        is_coming = copy.address.complete or will_complete
        if is_coming and order.serial not in has and delivery.copies_of(situation, order, train):
            is_behind = train.has_passed(office)
            if not is_behind or delivery.went_by(situation, train, copy, office):
                yield from (r._replace(likely=not is_behind) for r in _of(order, office, sure=False))


def _in_sequence(train: Train, receipts: list[Receipt]) -> list[Receipt]:
    return sorted(receipts, key=partial(_turn, train))


def _turn(train: Train, receipt: Receipt) -> tuple[int, bool]:
    return receipt.place * train.step, not receipt.sure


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
        if receipt.delivered
        or receipt.gone_by
        or not (turned or outbound.comes_first(train.origin, receipt.place))
    ]
    is_held = going.held_at is not None and not turned and outbound.comes_first(going.held_at, train.origin)
    return receipts, [train.origin] if is_held else []


def _is_stopped_for(situation: Situation, train: Train, copy: delivery.Copy, outlook: Outlook) -> bool:
    # A signature that a restriction needs is had before the repeat, so it is assumed along with it.
    will_sign = outlook.assume == "sent" and not copy.address.complete
    is_secured = will_sign or not delivery.needs_signature(situation, train, copy)
    is_missed = delivery.could_slip_by(situation, train, copy) or delivery.is_left_behind(
        situation, train, copy
    )
    return is_secured and not is_missed


def _lapses(situation: Situation, train: Train, order: Order, outlook: Outlook) -> bool:
    """Whether the operator is to file it at a set time (ICG 48), and has not put it on a clearance."""
    return any(
        each.annuls[order.serial].effective and (each.is_given_out or outlook.assume != "standing")
        for each in situation.annulments.get(order.serial, ())
    ) and not delivery.is_on_a_clearance(situation, train, order)


def _own_annulments(situation: Situation, train: Train, outlook: Outlook) -> list[Receipt]:
    """A train that has not started needs no copy of its schedule's annulment: it will not be cleared.

    An operator at its initial station must have answered, or he might clear it while the wire is down.
    """
    is_known_there = outlook.assume != "standing" or not situation.office(train.origin).open
    return [
        Receipt(order, (clause,), train.origin)
        for order, clause in (_schedule_annulments(situation) if train.run else ())
        if train.is_one_of(clause.train)
        if is_known_there or all(address.is_held for address in order.at(train.origin))
    ]


@fact
def _schedule_annulments(situation: Situation) -> list[tuple[Order, AnnulSchedule]]:
    return [(order, each) for order, each in situation.clauses_of(AnnulSchedule) if not order.is_improvised]


def _of(order: Order, place: Place, sure: bool, delivered: bool = False) -> list[Receipt]:
    if order.is_improvised:
        # Nobody can say which of its clauses the crew will act on, so none is relied on or ruled out.
        return [Receipt(order, (clause,), place, False, delivered) for clause in order.clauses]
    return [Receipt(order, order.clauses, place, sure, delivered)]


def _ways(receipts: list[Receipt], groups: dict[str, list[int]]) -> Iterator[tuple[Receipt, ...]]:
    yield tuple(receipt for receipt in receipts if receipt.likely)
    unlikely = frozenset(n for group in groups.values() for n in group if not receipts[n].likely)
    losses = (frozenset(lost) for group in groups.values() for lost in _subsets(group))
    for lost in dict.fromkeys(losses):
        if lost != unlikely:
            yield tuple(receipt for n, receipt in enumerate(receipts) if n not in lost)


def _subsets(group: list[int]) -> Iterator[tuple[int, ...]]:
    """Of too large a group, only all and none. `claims` then assumes the worst of the crew."""
    sizes = range(len(group) + 1) if len(group) <= MOST_IN_DOUBT else (0, len(group))
    return (lost for size in sizes for lost in combinations(group, size))


def _weighed_together(train: Train, receipts: list[Receipt]) -> dict[str, list[int]]:
    """For each other train, the doubtful receipts that may bear on it. Only their combinations matter."""
    unsure = [(n, receipt) for n, receipt in enumerate(receipts) if not receipt.sure]
    certain = {id(c) for each in receipts if unsure and each.delivered and each.sure for c in each.clauses}
    rivals = {
        n: _rivals_in(train, receipt)
        for n, receipt in unsure
        if not all(isinstance(c, Slow | Notice) or id(c) in certain for c in receipt.clauses)
    }
    named = sorted({run for runs in rivals.values() for run in runs or ()})
    return {run: [n for n, runs in rivals.items() if runs is None or run in runs] for run in ("", *named)}


def _rivals_in(train: Train, receipt: Receipt) -> set[str] | None:
    """The other trains that an order is about, by the sound of their names; None if it may bear on any."""
    rivals: set[str] = set()
    for clause in (each for each in receipt.clauses if not isinstance(each, Slow | Notice)):
        names = [party for party in clause.parties if isinstance(party, Name)]
        others = {name.number or name.engine for name in names if not train.is_one_of(name, by_sound=True)}
        is_about_them = others and len(names) == len(clause.parties) and clause.form != "sections"
        if not (is_about_them or isinstance(clause, Meet | Pass | Siding | GetsOrder)):
            return None
        rivals |= others
    return rivals


def _stages(train: Train, receipts: list[Receipt], starts_anew: bool) -> Stages:
    """With `starts_anew`, an extra is a new train where one running order follows another (ICG 44)."""
    if not train.step:
        everything = [Held(r.order, clause, r.place) for r in receipts for clause in r.clauses]
        return ((train.origin, _in_effect(train, everything)),)
    stages: list[tuple[Place, tuple[Held, ...]]] = [(train.origin, ())]
    got: list[Held] = []
    extensions = _extensions(train, receipts) if starts_anew and not train.run else {}
    for place in sorted(
        {*(receipt.place for receipt in receipts), *extensions}, key=lambda p: p * train.step
    ):
        here = [receipt for receipt in receipts if receipt.place == place]
        if here and _becomes_a_new_train(train, stages[-1][1], here):
            got = [held for held in got if _outlives_running_order(held)]
        elif place in extensions:
            got = [
                h
                for h in _in_effect(train, got)
                if h.order.serial >= extensions[place] or not _is_voided_at(train, h, place)
            ]
        known = {id(held.clause) for held in got}
        for receipt in here:
            got += [Held(receipt.order, c, place) for c in receipt.clauses if id(c) not in known]
            known |= set(map(id, receipt.clauses))
        stages.append((place, _in_effect(train, got)))
    return tuple(stages)


def _is_voided_at(train: Train, held: Held, place: Place) -> bool:
    """Only what could bear on the track beyond is dropped. The rest is still to be carried out on the way."""
    clause = held.clause
    places = [getattr(clause, name, None) for name in ("at", "start", "end")]
    named = [each for each in places if each is not None]
    is_short_of_it = bool(named) and all(train.comes_first(each, place) for each in named)
    is_kept = (is_short_of_it and not isinstance(clause, Wait)) or isinstance(clause, RunExtra)
    return not (is_kept or _outlives_running_order(held))


def _extensions(train: Train, receipts: list[Receipt]) -> dict[Place, int]:
    """Where a running order ends and a later one, had by then, begins; with the later one's serial."""
    got = [Held(receipt.order, clause, receipt.place) for receipt in receipts for clause in receipt.clauses]
    runs = [(held, run) for held in _in_effect(train, got) for run in running_orders(train, [held])]
    return {
        new.start: later.order.serial
        for (earlier, old), (later, new) in permutations(runs, 2)
        if old.end == new.start and earlier.order.serial < later.order.serial
        if not train.comes_first(new.start, later.since)
    }


def running_orders(train: Train, papers: tuple[Held, ...] | list[Held]) -> list[RunExtra]:
    return [
        h.clause for h in papers if isinstance(h.clause, RunExtra) and train.is_one_of(h.clause.train, True)
    ]


def _becomes_a_new_train(train: Train, papers: tuple[Held, ...], here: list[Receipt]) -> bool:
    """An extra's orders end with its running order, though another awaits it there (NP 51(b)(d))."""
    running = running_orders(train, papers)
    if not running:
        return False
    received = [Held(receipt.order, clause, receipt.place) for receipt in here for clause in receipt.clauses]
    is_run_on = any(new not in running for new in running_orders(train, received))
    is_at_its_end = not any(train.comes_first(here[0].place, clause.end) for clause in running)
    return is_at_its_end and is_run_on


def _outlives_running_order(held: Held) -> bool:
    is_closure = any(held.clause is notice for notice, _ in held.order.closures)
    return isinstance(held.clause, AnnulSchedule | Slow) or held.order.slow or is_closure


def _in_effect(train: Train, got: list[Held]) -> tuple[Held, ...]:
    """Applies annulments and superseding clauses in the order they were written. Nothing revives."""
    live: list[Held] = []
    for held in sorted(got, key=lambda each: each.order.serial):
        if held.order.changes and is_change(held.clause):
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
        if held.order is change.order or held.order.number in observed or _outlives_running_order(held)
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
    if train.run and not train.is_following_section:
        return train.origin, train.run.schedule.terminal
    return (
        _limits(situation, train, outlook) if outlook.handed else _limits_of_crew(situation, train, outlook)
    )


def _limits(situation: Situation, train: Train, outlook: Outlook) -> tuple[Place, Place] | None:
    papers = papers_of(situation, train, outlook)
    earlier, new = papers.grown_from or (None, ())
    if earlier and not any(
        isinstance(h.clause, _AUTHORITIES) and train.is_one_of(h.clause.train, True) for h in new
    ):
        return limits_of(earlier, train)
    spans = [
        (held.clause.start, held.clause.end)
        for held in papers.in_the_end
        if isinstance(held.clause, _AUTHORITIES) and train.is_one_of(held.clause.train)
    ]
    spans += situation.double_track_limits(train)
    if train.run and not spans:
        return train.origin, train.run.schedule.terminal
    if not spans:
        return _until_annulled(train, papers)
    ends_of = sorted((end for span in spans for end in span), key=lambda place: place * (train.step or 1))
    is_on_its_way = train.step and running_orders(train, papers.ever) != running_orders(
        train, papers.in_the_end
    )
    return train.origin if is_on_its_way else ends_of[0], ends_of[-1]


_limits_of_crew = fact_of_papers(_limits)


def _until_annulled(train: Train, papers: Papers) -> tuple[Place, Place] | None:
    """An extra keeps its running order as far as the office that has the annulment."""
    for (_, held), (place, _) in reversed(list(pairwise(papers.ways[0]))):
        if running := running_orders(train, held):
            end = max((clause.end for clause in running), key=lambda each: each * train.step)
            return train.origin, end if train.comes_first(end, place) else place
    return None
