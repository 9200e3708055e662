"""Whom an order helps and whom it restricts, found by comparing each train's claims with and without it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from itertools import filterfalse, product

from rules.model.clauses import (
    AgainstCurrent,
    AnnulSchedule,
    CheckOfTrains,
    Clause,
    EngineChange,
    GetsOrder,
    Hold,
    Improvised,
    MayGo,
    Notice,
    RightOver,
    RunExtra,
    RunLate,
    Siding,
    SingleTrack,
    Slow,
    Wait,
    WorkExtra,
)
from rules.model.facts import fact, fact_of_papers, known_as
from rules.model.line import Place
from rules.model.names import Group, Name, Party
from rules.model.orders import Order
from rules.model.situation import Situation
from rules.model.superseding import is_change
from rules.model.trains import Train
from rules.movement import delivery
from rules.movement.claims import claims_of
from rules.movement.pairs_affected import affected_by, changed_clauses
from rules.movement.papers import SENT, Outlook, is_only_added_to, papers_of
from rules.movement.section_numbers import renumberings_in
from rules.movement.stages import running_orders
from rules.movement.walk import Claim
from rules.movement.work_limits import in_the_way_of

_INERT = (CheckOfTrains, EngineChange, GetsOrder, Hold, Improvised, MayGo, Notice, Slow)
# By these, no train but the one that is to be later can lose anything.
_GIVING_TIME = (AnnulSchedule, RunLate, Wait)


@dataclass
class Effects:
    # For each restricted train, the first station that it may no longer leave as it could before.
    restricted: dict[str, Place] = field(default_factory=dict)
    # For each helped train, the trains that are restricted for it.
    helped: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    # Trains whose crews must sign whatever the order signal says, and why.
    signing: dict[str, str] = field(default_factory=dict)

    def restrict(self, train: Train, place: Place) -> None:
        known = self.restricted.get(train.key)
        if known is None or train.comes_first(place, known):
            self.restricted[train.key] = place


def moves_trains(situation: Situation, order: Order) -> bool:
    own = [clause for clause in order.clauses if not is_change(clause) or clause.parties]
    clauses = own + [old for _, old in changed_clauses(situation, order)]
    return any(not isinstance(clause, _INERT) for clause in clauses)


def is_for_any_train(clause: Clause) -> bool:
    """Whether a train that the clause does not name would run by it."""
    if isinstance(clause, Wait):
        return not clause.waits_for or isinstance(clause.train, Group)
    return isinstance(clause, RunLate | SingleTrack | AgainstCurrent) or (
        isinstance(clause, RightOver) and isinstance(clause.other, Group)
    )


def still_to_hand_out(situation: Situation, order: Order) -> list[delivery.Copy]:
    """Copies of what an order changes that lie at general addresses, for later trains to run on."""
    moving = (earlier for earlier, old in changed_clauses(situation, order) if is_for_any_train(old))
    return [
        copy
        for earlier in dict.fromkeys(moving)
        for copy in (delivery.Copy(earlier, a) for a in earlier.addresses if isinstance(a.to.party, Group))
        if not (earlier.mark or delivery.is_struck(situation, copy, None))
        and situation.office(copy.place).open
    ]


@fact
def recipients(situation: Situation, order: Order) -> list[Train]:
    """The trains in play whose papers the order changes, return trips included."""
    serials = {order.serial, *order.annuls}
    orders = [situation.by_serial[serial] for serial in serials if serial in situation.by_serial]
    direct = {
        train.key
        for each in orders
        for train in situation.trains_touched([each])
        if delivery.copies_of(situation, each, train)
    }
    in_play = direct.intersection(train.key for train in situation.in_play)
    return [train for train in situation.in_play if train.key in in_play or train.outbound in in_play]


def groups_bound_by(clause: Clause) -> list[Group]:
    """The groups of trains that a clause binds, whether it names them or takes the track from everyone."""
    if isinstance(clause, SingleTrack):
        return [Group()]
    if isinstance(clause, WorkExtra) and clause.exclusive:
        return [Group(clause.track if clause.track != "both" else "")]
    return [party for party in clause.executors if isinstance(party, Group)]


def _concerned(situation: Situation, order: Order) -> tuple[list[Train], list[Train]]:
    """The trains that the order speaks of, and those together with all that could act on it."""
    changed = changed_clauses(situation, order)
    clauses = [*order.clauses, *(old for _, old in changed)]
    parties = [party for clause in clauses for party in (*clause.parties, *groups_bound_by(clause))]
    named = {train.key: train for party in parties for train in situation.members(party)}
    holders = {
        t.key: t
        for each in {order, *(earlier for earlier, _ in changed)}
        for t in recipients(situation, each)
    }
    if any(isinstance(clause, AgainstCurrent) for clause in clauses):
        holders |= {train.key: train for train in situation.in_play if train.is_work}
    live = {key: train for key, train in (holders | named).items() if not situation.is_gone(train)}
    return [train for train in live.values() if train.key in named], list(live.values())


def effects_of(situation: Situation, order: Order, before: Situation | None = None) -> Effects:
    """`situation` holds the order. Every train is taken to have its copy now, addressed or not."""
    return _effects(situation, situation.by_serial.get(order.serial, order), before, True)


def restricted_by(situation: Situation, order: Order, before: Situation | None = None) -> dict[str, Place]:
    """As `effects_of(...).restricted`. Whom it helps is far more work, and matters only at Complete."""
    order = situation.by_serial.get(order.serial, order)
    return _effects(situation, order, before, bool(order.clauses_of(Siding))).restricted


@fact
def _effects(situation: Situation, order: Order, before: Situation | None, with_helped: bool) -> Effects:
    effects = Effects()
    if moves_trains(situation, order) and not order.is_improvised:
        found = _Comparison(before or situation.without(order), situation, order).effects(with_helped)
        effects.restricted |= found.restricted
        effects.helped |= {key: set(keys) for key, keys in found.helped.items()}
    _by_siding(effects, situation, order)
    _by_renumbering(effects, situation, order)
    _by_signature(effects, situation, order)
    # Looking a train up must not enter it, now that other threads may be reading.
    return replace(effects, helped=dict(effects.helped))


class _Comparison:
    """Trains' claims without an order, and with it in every crew's hands."""

    def __init__(self, before: Situation, after: Situation, order: Order) -> None:
        self.before, self.after, self.order = before, after, order
        self.handed = Outlook("sent", handed=order.serial)
        self.executors = {p.key for clause in order.clauses for p in clause.executors if isinstance(p, Name)}
        self.is_new = after.grown_from == (before, order) and not after.has_namesakes
        self.only_gives_time = not order.changes and all(isinstance(c, _GIVING_TIME) for c in order.clauses)

    def effects(self, with_helped: bool) -> Effects:
        named, concerned = _concerned(self.after, self.order)
        work = partial(_by_claims, self, named, concerned, with_helped)
        if self.is_new and all(is_only_added_to(self.after, train) for train in concerned):
            # They are then the same wherever the order is addressed, and a draft is addressed more than once.
            return known_as(self.before, (_by_claims, self.order.spelled_out, *concerned, with_helped), work)
        return work()

    def lost(self, train: Train, other: Train | None) -> list[Claim]:
        if self.only_gives_time and not any(train.is_one_of(c.parties[0], True) for c in self.order.clauses):
            return []
        return uncovered(*self._claims(train, other), self.after.now)

    def gains(self, train: Train, other: Train) -> bool:
        old, new = self._claims(train, other)
        return bool(uncovered(new, old, self.after.now))

    def _claims(self, train: Train, other: Train | None) -> tuple[list[Claim], list[Claim]]:
        after = self.after
        if self.is_new and is_only_added_to(after, train) and (not other or is_only_added_to(after, other)):
            # Likewise for one pair, where the order does more than add to some other crew's papers.
            name = (_Comparison, self.order.spelled_out, train, other)
            return known_as(self.before, name, partial(self._walked, train, other))
        return self._walked(train, other)

    def _walked(self, train: Train, other: Train | None) -> tuple[list[Claim], list[Claim]]:
        before, after, handed = self.before, self.after, self.handed
        # An extra that is only called gets a work order when it is run through the limits (UC 943).
        is_bystander = other is not None and other.is_work and train.key not in self.executors
        prospective = train.is_extra and not (
            is_bystander
            or _has_a_running_order(before, train)
            or running_orders(train, papers_of(after, train, handed).ever)
        )
        old = claims_of(before, train, other, SENT, prospective)
        return old, claims_of(after, train, other, handed, prospective)


def _by_claims(claims: _Comparison, named: list[Train], concerned: list[Train], with_helped: bool) -> Effects:
    after, order, effects = claims.after, claims.order, Effects()
    affected = affected_by(after, order)
    for train in concerned:
        own_limit = _where_authority_is_withdrawn(after, order, train)
        rivals, few = concerned if train in named else named, affected.rivals(train)
        others = [rival for rival in rivals if (few is None or rival in few) and rival is not train]
        for other in [None, *others] if few is None else others:
            if not with_helped and effects.restricted.get(train.key) == train.place:
                break
            lost = [] if other and train.shares_engine_with(other) else claims.lost(train, other)
            if not (lost and other and (with_helped or not all(claim.outright for claim in lost))):
                gains = False
            elif gains := claims.gains(other, train):
                effects.helped[other.key].add(train.key)
            for claim in (each for each in lost if each.outright or gains):
                place = train.entry_to(claim.segment) if train.step else train.place
                if own_limit is not None and train.comes_first(place, own_limit):
                    place = own_limit
                effects.restrict(train, place)
    return effects


@fact_of_papers
def _has_a_running_order(situation: Situation, train: Train) -> bool:
    return bool(running_orders(train, papers_of(situation, train, SENT).ever))


def _where_authority_is_withdrawn(situation: Situation, order: Order, train: Train) -> Place | None:
    """An extra's running order is annulled at whatever office it gets the annulment."""
    for _, old in changed_clauses(situation, order):
        if isinstance(old, RunExtra) and train.is_one_of(old.train):
            copies = delivery.addressed(situation, train)
            return train.first_of(copy.place for copy in copies if copy.order.serial == order.serial)
    return None


def uncovered(claims: list[Claim], by: list[Claim], now: datetime) -> list[Claim]:
    """The claims of which some part, from now on, is not in `by`."""
    claims = list(filterfalse(set(by).__contains__, claims))
    if not (claims and by):
        return [claim for claim in claims if max(claim.start, now) < claim.end]
    cover = defaultdict(list)
    for claim in sorted(by, key=lambda each: each.start):
        cover[claim.segment].append(claim)

    def is_covered(claim: Claim) -> bool:
        reached = max(claim.start, now)
        for other in cover[claim.segment]:
            if other.start <= reached and other.track == claim.track:
                reached = max(reached, other.end)
        return reached >= claim.end

    return [claim for claim in claims if not is_covered(claim)]


def _by_siding(effects: Effects, situation: Situation, order: Order) -> None:
    """Being put in the siding takes no track from a train, but restricts it all the same."""
    for siding in order.clauses_of(Siding):
        others = situation.members(siding.other) if siding.other else []
        if any(other.key in effects.helped or other.key in effects.restricted for other in others):
            continue
        for train, other in product(situation.members(siding.train), others):
            yielding, holding = (train, other) if siding.takes else (other, train)
            if situation.is_gone(yielding):
                continue
            effects.restrict(yielding, siding.at)
            effects.helped[holding.key].add(yielding.key)


def _by_renumbering(effects: Effects, situation: Situation, order: Order) -> None:
    """No section takes its new number or place until the others are sure to take theirs."""
    bound = {train: change.at for change in renumberings_in(situation, order) for train in change.trains}
    for train, place in bound.items() if len(bound) > 1 else ():
        if not situation.is_gone(train):
            effects.restrict(train, train.origin if train.comes_first(place, train.origin) else place)
            for other in bound.keys() - {train}:
                effects.helped[other.key].add(train.key)


def _by_signature(effects: Effects, situation: Situation, order: Order) -> None:
    for train, reason in _signers(situation, order):
        # Nobody acts on the order until this crew has signed, so any office ahead of it will do.
        offices = (c.place for c in delivery.addressed(situation, train) if c.order.serial == order.serial)
        office = train.first_of(place for place in offices if train.step and not train.has_passed(place))
        effects.restrict(train, train.place if office is None else office)
        effects.signing[train.key] = reason
        for other in recipients(situation, order):
            if other is not train:
                effects.helped[other.key].add(train.key)


def _signers(situation: Situation, order: Order) -> Iterator[tuple[Train, str]]:
    """Trains under a restriction that no order signal can deliver."""

    def holders(earlier: Order, parties: Iterable[Party]) -> list[Train]:
        trains = (train for party in parties for train in situation.members(party))
        return [
            train
            for train in trains
            if earlier.serial in delivery.in_hand(situation, train)
            or any(copy.order is earlier for copy in delivery.may_have_had(situation, train))
        ]

    for earlier, old in changed_clauses(situation, order):
        if isinstance(old, WorkExtra) and old.ends > situation.now:
            yield from ((train, "has its work order ended early") for train in holders(earlier, [old.train]))
        elif isinstance(old, Notice) and old.name == "flag-relief":
            inside = (
                train for train in holders(earlier, old.trains) if not train.has_reached(old.places[-1])
            )
            yield from ((train, "loses its relief from flagging early") for train in inside)
    for move in order.clauses_of(AgainstCurrent):
        for working in in_the_way_of(situation, move):
            yield working.train, "is working where the train will run against the current"
