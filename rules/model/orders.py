"""An order as the book has it: its clauses, and how far each office has got with it."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, TypeVar, cast

from rules.model.addressees import Addressee
from rules.model.clauses import AnnulOrder, AnnulSchedule, Clause, Hold, Improvised, MayGo, Meet, Notice
from rules.model.closures import Closure, closures_in
from rules.model.facts import derived
from rules.model.line import Place
from rules.model.names import Group, Name
from rules.model.superseding import is_change

C = TypeVar("C", bound=Clause)


@dataclass(frozen=True)
class Address:
    """One line of an order's address, and how far its office has got with it."""

    to: Addressee
    sent: datetime
    signalled: datetime | None = None
    acknowledged: datetime | None = None
    repeated: datetime | None = None
    complete: datetime | None = None
    # When the office had last reopened before it displayed its signal.
    watched_since: datetime | None = None
    # The journal's number for its sending.
    serial: int = 0
    # The crew may have been handed the order already, on the district that the train is coming from.
    carried_in: bool = False
    # A clearance there shows that it has.
    surely_carried_in: bool = False

    @property
    def is_held(self) -> bool:
        """An order X'd or repeated holds the train, Complete or not."""
        return bool(self.acknowledged or self.repeated)


@dataclass(frozen=True, eq=False)
class Order:
    # The journal's number for the sending: unlike the order's number, never used twice.
    serial: int
    number: int
    sent: datetime
    text: str
    clauses: tuple[Clause, ...]
    addresses: tuple[Address, ...]
    signed: frozenset[str] = frozenset()
    slow: bool = False
    # How the book has it marked off: "fulfilled", "superseded" or "annulled".
    mark: str = ""
    marked: datetime | None = None

    def __str__(self) -> str:
        return f"Order No {self.number}"

    @property
    def day(self) -> date:
        return self.sent.date()

    def clauses_of(self, kind: type[C]) -> list[C]:
        return [*self._by_kind.get(kind, ())] if kind is not Clause else cast(list[C], list(self.clauses))

    def has(self, kind: type[Clause]) -> bool:
        return kind in self._by_kind

    @derived
    def _by_kind(self) -> dict[type, list[Any]]:
        return {kind: [c for c in self.clauses if type(c) is kind] for kind in set(map(type, self.clauses))}

    def at(self, office: int) -> list[Address]:
        return [address for address in self.addresses if address.to.office == office]

    @derived
    def is_improvised(self) -> bool:
        return bool(self.clauses_of(Improvised))

    @derived
    def closures(self) -> list[tuple[Notice, Closure]]:
        return closures_in(self.clauses, self.text)

    @property
    def is_card(self) -> bool:
        """Written on Form AB (NP 57)."""
        return any(clause.form == "card" for clause in self.clauses)

    @derived
    def annuls(self) -> dict[int, AnnulOrder]:
        """The orders that this one annuls whole, by serial."""
        return {clause.order: clause for clause in self.clauses_of(AnnulOrder) if not clause.parts}

    @property
    def only_annuls(self) -> bool:
        return len(self.annuls) == len(self.clauses) > 0

    @derived
    def is_given_out(self) -> bool:
        """Whether it is Complete anywhere."""
        return any(address.complete for address in self.addresses)

    @derived
    def spelled_out(self) -> str:
        return " ".join(clause.spelled_out for clause in self.clauses)

    @derived
    def carriers(self) -> list[tuple[Name, Place]]:
        return [(each.to.care_of, each.to.office) for each in self.addresses if each.to.care_of]

    @derived
    def only_waits_at_offices(self) -> bool:
        """Whether it is just sent, with no copy for a crew to carry or to take down themselves."""
        is_just_sent = all(each == Address(each.to, each.sent, serial=each.serial) for each in self.addresses)
        return is_just_sent and not (self.carriers or any(each.to.copied_by for each in self.addresses))

    @derived
    def is_complete(self) -> bool:
        return all(address.complete for address in self.addresses)

    @derived
    def changes(self) -> list[Clause]:
        """Its clauses that annul or supersede."""
        return [clause for clause in self.clauses if is_change(clause)]

    @derived
    def filed_under(self) -> frozenset[str]:
        """The keys of the trains addressed; nothing, for a group or an operator."""
        return frozenset(getattr(address.to.party, "key", "") for address in self.addresses)

    @derived
    def crews(self) -> tuple[frozenset[str], frozenset[Group]] | None:
        """The keys and groups of all whose papers or steps it can bear on. None, if that may be anyone."""
        if self.closures or any(isinstance(c, Hold | MayGo) or c.form == "sections" for c in self.clauses):
            return None
        parties = [address.to.party for address in self.addresses]
        if None in parties:
            # The operator at a meeting point lists his copy on either train's clearance.
            parties += [party for meet in self.clauses_of(Meet) for party in meet.parties]
        parties += [address.to.care_of for address in self.addresses]
        parties += [annulment.train for annulment in self.clauses_of(AnnulSchedule)]
        keys = frozenset(party.key for party in parties if isinstance(party, Name))
        return keys, frozenset(party for party in parties if isinstance(party, Group))

    @derived
    def extras_named(self) -> frozenset[tuple[str, str]]:
        """The name and key of each train in its body that has no schedule."""
        names = (party for clause in self.clauses for party in clause.parties if isinstance(party, Name))
        return frozenset((str(name), name.key) for name in names if name.kind != "regular")

    @derived
    def named(self) -> frozenset[str]:
        """The keys of the trains in its body and its addresses."""
        parties = [party for clause in self.clauses for party in clause.parties]
        parties += [address.to.party for address in self.addresses if address.to.party]
        return frozenset(party.key for party in parties if isinstance(party, Name))
