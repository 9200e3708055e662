"""The acts that the rules judge. `check(situation, act)` takes any of them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeVar

from rules import delivery
from rules.clauses import Clause
from rules.effects import Effects, effects_of, moves_trains, recipients
from rules.language.addressing import Addressing
from rules.language.reader import Reading
from rules.laps import Lap, cause_of, laps_of, new_laps
from rules.line import Place
from rules.names import Name
from rules.papers import SENT, STANDING
from rules.situation import Address, Order, Situation
from rules.trains import Report, Train

C = TypeVar("C", bound=Clause)


@dataclass(frozen=True, eq=False)
class Act:
    @property
    def parts(self) -> tuple["Act", ...]:
        """An act is judged as each of these."""
        return (self,)


@dataclass(frozen=True, eq=False)
class Wording(Act):
    """An order's words alone. Its trains and orders need not exist."""

    reading: Reading
    addressing: Addressing = Addressing()

    def clauses_of(self, kind: type[C]) -> list[C]:
        return [clause for clause in self.reading.clauses if isinstance(clause, kind)]


@dataclass(frozen=True, eq=False)
class Naming(Act):
    """The names in an order that are not on the sheet."""

    unknown: tuple[Name, ...]


@dataclass(frozen=True, eq=False)
class Change(Act):
    """Any act, seen as what it does to trains' authority. The guarantees are checked on this."""

    before: Situation
    after: Situation
    order: Order | None = None
    # Judge by what is Complete, rather than as if every order sent were.
    as_it_stands: bool = False
    # For a clearance, which changes nothing: any lap that the train is in counts.
    leaving: Train | None = None

    @cached_property
    def trains(self) -> list[Train]:
        if self.leaving or self.order is None:
            return [self.leaving] if self.leaving else []
        holding = self.after if self.order.serial in self.after.by_serial else self.before
        if not moves_trains(holding, self.order):
            return []
        return [self.after.trains[train.key] for train in recipients(holding, self.order)]

    @cached_property
    def _laps(self) -> list[tuple[str, Lap]]:
        outlook = STANDING if self.as_it_stands else SENT
        if self.leaving:
            found = laps_of(self.after, self.trains, outlook)
        else:
            found = new_laps(self.before, self.after, self.trains, outlook)
        return [(cause_of(self.after, lap), lap) for lap in found]

    def laps(self, cause: str) -> list[Lap]:
        return [lap for why, lap in self._laps if why == cause]


@dataclass(frozen=True, eq=False)
class Placing(Act):
    """Addresses given to an order: all of a new one's, or those added later."""

    order: Order
    addresses: tuple[Address, ...]
    before: Situation
    after: Situation

    @cached_property
    def effects(self) -> Effects:
        is_new = self.order.serial not in self.before.by_serial
        return effects_of(self.after, self.order, self.before if is_new else None)

    @cached_property
    def by_name(self) -> list[tuple[Train, Address]]:
        return [
            (train, address)
            for address in self.addresses
            if isinstance(address.to.party, Name)
            for train in self.after.members(address.to.party)
            if delivery.covers(self.after, self.order, address, train)
        ] + [
            (self.after.trains[key], address)
            for address in self.addresses
            if isinstance(party := address.to.party, Name)
            and party.kind == "extra"
            and (key := delivery.receiver(self.after, address)) != party.key
        ]

    def copies_for(self, train: Train) -> list[delivery.Copy]:
        """Where the train is addressed, nearest office first; for a return trip, its going trip's too."""
        trips = [self.after.trains[key] for key in (train.outbound, train.key) if key in self.after.trains]
        found = [c for trip in trips for c in delivery.addressed(self.after, trip) if c.order is self.order]
        return sorted(found, key=lambda copy: copy.place * train.step)

    def gets_it_at(self, train: Train) -> Place | None:
        """The first station at which the train will have the order."""
        outbound = self.after.trains.get(train.outbound)
        if outbound and self.gets_it_at(outbound) is not None and not outbound.ended:
            return train.origin
        if self.order.serial in delivery.in_hand(self.after, train):
            return train.place
        own = (c for c in delivery.addressed(self.after, train) if c.order is self.order)
        ahead = [copy.place for copy in own if not train.has_passed(copy.place)]
        return min(ahead, key=lambda place: place * train.step, default=None)

    @property
    def parts(self) -> tuple[Act, ...]:
        return (self, Change(self.before, self.after, self.order))


@dataclass(frozen=True, eq=False)
class Addition(Act):
    """More addresses for an order. `placing` is None until they have been read and their trains found."""

    wording: Wording
    naming: Naming
    placing: Placing | None
    # Columns that the order enters on the sheet, each with the key of the train whose crew it takes.
    new_trains: tuple[tuple[Train, str], ...] = ()

    @property
    def parts(self) -> tuple[Act, ...]:
        return (self.wording, self.naming, *((self, *self.placing.parts) if self.placing else ()))

    @property
    def placed(self) -> Placing:
        assert self.placing is not None
        return self.placing

    @property
    def order(self) -> Order:
        return self.placed.order

    @property
    def after(self) -> Situation:
        return self.placed.after


@dataclass(frozen=True, eq=False)
class Draft(Addition):
    """A new order as it would be sent, whose words are judged as well as its addresses."""

    @property
    def typed(self) -> str:
        return self.wording.reading.typed

    def clauses_of(self, kind: type[C]) -> list[C]:
        return self.order.clauses_of(kind)


@dataclass(frozen=True, eq=False)
class AtOffice(Act):
    order: Order
    office: Place


@dataclass(frozen=True, eq=False)
class Response(AtOffice):
    """The X response, or a repeat. `words` is what the operator typed back, if it was typed."""

    kind: Literal["x", "repeat", "recopy"]
    words: str | None = None


@dataclass(frozen=True, eq=False)
class Completion(AtOffice):
    before: Situation
    after: Situation

    @property
    def parts(self) -> tuple[Act, ...]:
        return (
            self,
            Change(self.before, self.after, self.after.by_serial[self.order.serial], as_it_stands=True),
        )


@dataclass(frozen=True, eq=False)
class Signature(Act):
    order: Order
    train: Train


@dataclass(frozen=True, eq=False)
class Voiding(Act):
    order: Order
    before: Situation

    @property
    def parts(self) -> tuple[Act, ...]:
        return (self, Change(self.before, self.before.without(self.order), self.order))


@dataclass(frozen=True, eq=False)
class Clearing(Act):
    """`listed` is the operator's list of order numbers; None takes the book's."""

    train: Train
    place: Place
    before: Situation
    after: Situation
    listed: tuple[int, ...] | None = None
    double_track_to: Place | None = None
    # The operator cleared the train while the wire was down, and it is entered afterwards.
    without_ok: bool = False

    @property
    def parts(self) -> tuple[Act, ...]:
        return (self, Change(self.before, self.after, as_it_stands=True, leaving=self.train))


@dataclass(frozen=True, eq=False)
class Call(Act):
    name: Name
    place: Place


@dataclass(frozen=True, eq=False)
class Os(Act):
    """`train` is as the sheet had it before the report."""

    train: Train
    report: Report


@dataclass(frozen=True, eq=False)
class Closing(Act):
    place: Place


@dataclass(frozen=True, eq=False)
class Survey(Act):
    """A look over the sheet after a train has moved."""


@dataclass(frozen=True, eq=False)
class Watch(Survey):
    """A look round the desk as time passes, for whatever has come due."""
