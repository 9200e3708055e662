"""When an order is fulfilled, superseded or annulled, and when a train has come to its end."""

from collections.abc import Container
from dataclasses import dataclass, replace

from rules import delivery
from rules.changes import ends, is_change
from rules.clauses import (
    AgainstCurrent,
    AnnulOrder,
    AnnulSchedule,
    CheckOfTrains,
    Clause,
    DisplaySignals,
    EngineChange,
    Hold,
    MayGo,
    Meet,
    Notice,
    Pass,
    Protection,
    RightOver,
    RunAhead,
    RunExtra,
    RunLate,
    Section,
    Siding,
    SingleTrack,
    Slow,
    TakeDownSignals,
    Wait,
    Withdrawal,
    WorkExtra,
)
from rules.delivery import Copy
from rules.names import Name, Party
from rules.papers import STANDING, papers_of, running_orders
from rules.situation import Order, Situation
from rules.trains import Train


def _live(situation: Situation, party: Party) -> list[Train]:
    return [train for train in situation.members(party) if not situation.is_gone(train)]


def _have_reached(situation: Situation, party: Party, place: int) -> bool:
    return all(train.has_reached(place) for train in _live(situation, party))


def is_fulfilled(situation: Situation, order: Order, clause: Clause) -> bool | None:
    """None for a clause that only rides along, such as "gets this order at"."""
    now = situation.now
    match clause:
        case Meet() | Pass():
            return all(_have_reached(situation, name, clause.at) for name in (clause.train, clause.other))
        case RightOver():
            return _right_is_used(situation, clause)
        case Wait():
            arrived = clause.waits_for and all(
                _have_reached(situation, n, clause.at) for n in clause.waits_for
            )
            is_over = isinstance(clause.train, Name) and not _live(situation, clause.train)
            return None if clause.scheduled else now >= clause.until or bool(arrived) or is_over
        case RunExtra() | AgainstCurrent():
            return now >= (clause.expires or now.max) or _have_reached(situation, clause.train, clause.end)
        case RunLate() | Section() | DisplaySignals():
            return _have_reached(situation, clause.train, clause.end)
        case RunAhead():
            return all(
                clause.end is not None and t.has_reached(clause.end) for t in _live(situation, clause.train)
            )
        case Siding() | TakeDownSignals() | Withdrawal():
            return _have_reached(situation, clause.train, clause.at)
        case WorkExtra():
            return now >= clause.ends
        case Protection():
            return None if order.clauses_of(WorkExtra) else not _live(situation, clause.train)
        case SingleTrack() | Slow():
            return clause.ends is not None and now >= clause.ends
        case Hold() | MayGo():
            offices = [address.to.station for address in order.addresses]
            trains = _live(situation, clause.train)
            return isinstance(clause.train, Name) and all(t.has_passed(p) for t in trains for p in offices)
        case AnnulSchedule():
            return all(
                train.run is None or train.run.expires <= now for train in situation.members(clause.train)
            )
        case Notice() if clause.name in situation.book.slow_book:
            return clause.name == "temporary-yard-limits" and now >= clause.times[-1]
    return None


def _right_is_used(situation: Situation, right: RightOver) -> bool:
    firsts, seconds = situation.members(right.train), _live(situation, right.other)
    if not isinstance(right.other, Name):
        return _have_reached(situation, right.train, right.end)
    return all(
        (first.opposes(second) and first.has_reached(second.place) and not first.is_at(second.place))
        or (first.opposes(second) and first.is_at(second.place) and not second.has_left)
        or (first.has_reached(right.end) and bool(first.run or second.run or first.ended))
        for first in firsts
        for second in seconds
    )


def _changers(situation: Situation) -> list[tuple[Order, Clause]]:
    if "changers" not in situation.memo:
        situation.memo["changers"] = [(o, c) for o in situation.orders for c in o.clauses if is_change(c)]
    found: list[tuple[Order, Clause]] = situation.memo["changers"]
    return found


def _changed_by(situation: Situation, order: Order, clause: Clause) -> Clause | None:
    """The Complete change that has ended a clause for all who were to carry it out."""
    changes = [
        (later, new)
        for later, new in _changers(situation)
        if later.serial > order.serial and ends(new, order.serial, clause)
    ]
    if not changes:
        return None
    trains = [
        train for party in clause.executors if isinstance(party, Name) for train in _live(situation, party)
    ]
    if not trains:
        named = [a.to.party for a in order.addresses if isinstance(a.to.party, Name)]
        trains = [train for name in named for train in _live(situation, name)]
        general = [a for a in order.addresses if not isinstance(a.to.party, Name)]
        if any(not _is_changed_at(changes, address.to.office) for address in general):
            return None
    for train in trains:
        still_to_come = [c for c in delivery.undelivered(situation, train) if c.order is order]
        if any(not copy.address.complete for copy in still_to_come) or any(
            held.clause is clause for held in papers_of(situation, train, STANDING).in_the_end
        ):
            return None
    return next((new for later, new in changes if any(a.complete for a in later.addresses)), None)


def _is_changed_at(changes: list[tuple[Order, Clause]], office: int) -> bool:
    return any(address.complete for later, _ in changes for address in later.at(office))


def lying(situation: Situation, order: Order) -> list[tuple[Train, Copy]]:
    """Copies of an order, addressed to trains by name, that offices still have on hand."""
    names = [address.to.party for address in order.addresses if isinstance(address.to.party, Name)]
    trains = {train.key: train for name in names for train in situation.members(name)}
    trains |= {
        t.outbound: situation.trains[t.outbound] for t in trains.values() if t.outbound in situation.trains
    }
    return [
        (train, copy)
        for train in trains.values()
        for copy in delivery.undelivered(situation, train)
        if copy.order is order and isinstance(copy.address.to.party, Name)
    ]


def unfinished(situation: Situation, order: Order) -> list[Copy]:
    """Addresses that are not Complete and have not been annulled where they lie."""
    copies = [Copy(order, address) for address in order.addresses if not address.complete]
    return [copy for copy in copies if not delivery.is_struck(situation, copy, None)]


def mark_of(situation: Situation, order: Order) -> str:
    """How the book marks an order off; nothing while it is in effect."""
    marks = set()
    for clause in order.clauses:
        if change := _changed_by(situation, order, clause):
            marks.add("annulled" if isinstance(change, AnnulOrder) else "superseded")
        elif (fulfilled := is_fulfilled(situation, order, clause)) is not None:
            if not fulfilled:
                return ""
            marks.add("fulfilled")
    if marks - {"fulfilled"}:
        return "fulfilled" if "fulfilled" in marks else max(marks)
    if unfinished(situation, order):
        return ""
    return "fulfilled" if marks or _has_served(situation, order) else ""


def _has_served(situation: Situation, order: Order) -> bool:
    """For an order that only annuls or informs."""
    if any(not situation.is_gone(train) for train, _ in lying(situation, order)):
        return False
    if all(isinstance(clause, AnnulOrder) for clause in order.clauses):
        pending = (c for train in situation.in_play for c in delivery.undelivered(situation, train))
        waits = any(c.effective and c.effective > situation.now for c in order.annuls.values())
        return not waits and not any(copy.order is order for copy in pending)
    parties = [address.to.party for address in order.addresses]
    if not all(isinstance(party, Name) for party in parties):
        return all(isinstance(c, CheckOfTrains) for c in order.clauses) and order.day < situation.now.date()
    trains = [train for party in parties if party for train in _live(situation, party)]
    if all(isinstance(clause, CheckOfTrains) for clause in order.clauses):
        return all(train.has_passed(c.at) for train in trains for c in order.clauses_of(CheckOfTrains))
    return not trains


def spent(situation: Situation, marks: dict[int, str]) -> set[int]:
    """Orders that can no longer bear on any train, and so leave the situation."""
    kept: dict[int, Order] = {}
    at_hand = {
        serial
        for train in situation.trains.values()
        for clearance in situation.clearances_of(train)
        if train.is_at(clearance.place) and not situation.is_gone(train)
        for serial in clearance.orders
    }
    for order in situation.orders:
        if not marks.get(order.serial) or order.serial in at_hand or _still_matters(situation, order, kept):
            kept[order.serial] = order
    return situation.by_serial.keys() - kept.keys()


def _still_matters(situation: Situation, order: Order, kept: dict[int, Order]) -> bool:
    if lying(situation, order) or unfinished(situation, order):
        return True
    if any(
        _live(situation, clause.train) for clause in order.clauses if isinstance(clause, RunExtra | Section)
    ):
        return True
    for later, new in _changers(situation):
        if later is order:
            if any(ends(new, o.serial, old) for o in kept.values() for old in o.clauses):
                return True
        # Until the change is in the crews' hands, what they hold is the earlier order.
        elif any(ends(new, order.serial, old) for old in order.clauses) and not mark_is_final(
            situation, later
        ):
            return True
    return False


def mark_is_final(situation: Situation, change: Order) -> bool:
    pending = (c for train in situation.in_play for c in delivery.undelivered(situation, train))
    return not unfinished(situation, change) and not any(copy.order is change for copy in pending)


def has_ended(situation: Situation, train: Train) -> bool:
    """Whether its authority is fulfilled or annulled, with none to follow."""
    papers = papers_of(situation, train, STANDING)
    clauses = [
        held.clause
        for held in papers.in_the_end
        if train.is_one_of(getattr(held.clause, "train", Name("engine")))
    ]
    if train.run:
        stops = [train.run.schedule.terminal, *(c.at for c in clauses if isinstance(c, Withdrawal))]
        stops += [
            c.end for c in clauses if isinstance(c, Section) and train.name.section > 1 and c.end != stops[0]
        ][-1:]
        annulled = [c.start for c in clauses if isinstance(c, AnnulSchedule) and c.end == stops[0]]
        return any(train.has_reached(place) for place in stops + annulled)
    if any(
        copy.order.clauses_of(RunExtra) and not copy.address.complete
        for copy in delivery.undelivered(situation, train)
    ):
        return False
    had = [
        clause
        for receipt in papers.receipts
        if receipt.delivered
        for clause in receipt.clauses
        if isinstance(clause, RunExtra | WorkExtra) and train.is_one_of(clause.train)
    ]
    reach = [
        c.double_track_to
        for c in situation.clearances_of(train)
        if c.double_track_to is not None and not c.void
    ]
    running = running_orders(train, papers.in_the_end)
    if not (had or reach or (running and train.reports)):
        return False
    if any(isinstance(clause, WorkExtra) and clause.ends > situation.now for clause in clauses):
        return False
    reach += [clause.end for clause in running if not (clause.expires and clause.expires <= situation.now)]
    is_annulment_ahead = not reach and any(
        not receipt.delivered and receipt.order.clauses_of(AnnulOrder) for receipt in papers.receipts
    )
    return not is_annulment_ahead and all(train.has_reached(place) for place in reach)


@dataclass(frozen=True)
class Settlement:
    """What the book and the sheet should now show, where that differs from what they do."""

    marks: dict[int, str]
    spent: set[int]
    ended: set[str]
    authorised: set[str]

    def __bool__(self) -> bool:
        return bool(self.marks or self.spent or self.ended or self.authorised)


def settle(situation: Situation, about: Container[str] | None = None) -> Settlement:
    """`about` narrows the look to the trains with these keys, and the orders that concern them."""
    trains = [t for t in situation.trains.values() if about is None or t.key in about or t.outbound in about]
    ended = {train.key for train in trains if not train.ended and has_ended(situation, train)}
    if ended:
        changed_trains = {key: replace(situation.trains[key], ended=True) for key in ended}
        situation = replace(situation, trains={**situation.trains, **changed_trains})
    keys = {key for train in trains for key in (train.key, train.run_key)}
    orders = [order for order in situation.orders if about is None or order.named & keys or order.annuls]
    marks = {order.serial: mark_of(situation, order) for order in orders}
    authorised = {
        train.key
        for order in orders
        for clause in order.clauses
        if isinstance(clause, RunExtra | WorkExtra | Section) and not order.is_improvised
        for train in situation.members(clause.train)
        if not train.authorised and papers_of(situation, train, STANDING).gets(order) is not None
    }
    authorised |= {
        train.key
        for train in trains
        if not train.authorised and any(c.double_track_to is not None for c in situation.clearances_of(train))
    }
    changed = {serial: mark for serial, mark in marks.items() if mark != situation.by_serial[serial].mark}
    return Settlement(changed, spent(situation, marks), ended, authorised)


def renamed(situation: Situation, order: Order) -> dict[str, Name]:
    """The trains whose engine or section number an order changes, and what each becomes."""
    names = {key: train.name for key, train in situation.trains.items()}
    for clause in order.clauses:
        if isinstance(clause, EngineChange):
            for train in situation.members(clause.train):
                if train.name.engine in ("", clause.old):
                    names[train.key] = replace(names[train.key], engine=clause.new)
        elif isinstance(clause, Section | Withdrawal | DisplaySignals):
            for train in situation.members(clause.train)[:1]:
                names |= _renumbered(situation, train, clause, names)
    return {key: name for key, name in names.items() if name != situation.trains[key].name}


def _renumbered(
    situation: Situation, train: Train, clause: Section | Withdrawal | DisplaySignals, names: dict[str, Name]
) -> dict[str, Name]:
    own = names[train.key]
    if isinstance(clause, DisplaySignals):
        return {train.key: replace(own, section=own.section or 1)}
    others = {
        t.key: names[t.key] for t in situation.sections[train.run_key] if t is not train and clause.renumbers
    }
    if isinstance(clause, Withdrawal):
        return {
            key: replace(n, section=n.section - 1) for key, n in others.items() if n.section > own.section
        }
    number = clause.train.section
    shifted = {
        key: replace(n, section=n.section + 1)
        for key, n in others.items()
        if number <= n.section < own.section
    }
    return shifted | {train.key: replace(own, section=number, engine=clause.train.engine)}
