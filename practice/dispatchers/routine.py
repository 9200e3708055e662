"""The routine that both simulated dispatchers share: call, send, make Complete, and OK clearances."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from random import Random

from clearances import services as clearances
from orders import calls, transmission, writing
from orders.advice import review_order
from practice.dispatchers.board import Board, Column, OrderSent
from practice.lineside.wire import Wire
from railroad.journal import EVERY_CAUTION
from rules.model.clauses import RunExtra, Section, WorkExtra
from rules.model.findings import Finding, Fix

RETRY = timedelta(minutes=15)
MOST_PATIENCE = 4
MOST_FIXES = 5


@dataclass
class Routine:
    """Its acts are those of whoever holds the desk."""

    board: Board
    dice: Random
    accepted: int = 0
    refused: int = 0
    engines: int = 100
    # What has been tried and refused: when, and how things then stood.
    tried: dict[object, tuple[datetime, object, int]] = field(default_factory=dict)
    # The last reason given for not authorising or clearing each train.
    reasons: dict[str, str] = field(default_factory=dict)

    def is_due(self, wire: Wire, what: object, state: object = None, wait: timedelta = RETRY) -> bool:
        """Whether to try something again: once things have changed, or an ever longer while has passed."""
        when, was, times = self.tried.get(what, (wire.now, state, 0))
        if was == state and wire.now < when + wait * times:
            return False
        self.tried[what] = wire.now, state, min(times + 1, MOST_PATIENCE) if was == state else 1
        return True

    def new_engine(self) -> str:
        self.engines += 1
        while any(column.name.engine == str(self.engines) for column in self.board.columns.values()):
            self.engines += 1
        return str(self.engines)

    def call(self, wire: Wire, train: str, place: int, end: int | None = None) -> bool:
        name, crew = self.board.line.name, calls.Particulars("Conductor", "Engineer")
        to = "" if end is None else name(end)
        done = wire.call(calls.call_train, wire.district.holder, train, name(place), crew, to)
        if done:
            wire.note(
                f"call {train} at {name(place)}" + f" for {to}" * bool(to), train=train.split(" eng ")[0]
            )
        return bool(done)

    def send(self, wire: Wire, text: str, addresses: str) -> bool:
        done = wire.call(writing.send_order, wire.district.holder, text, addresses, EVERY_CAUTION)
        if done and done.order:
            wire.note(f"order to {addresses}: {text}", done.order.serial)
        self.accepted += bool(done)
        self.refused += not done
        return bool(done)

    def advised(self, wire: Wire, text: str, addresses: str = "") -> tuple[str, str] | None:
        """The order as the product would have it, by its own addresses and fixes; None if it finds no way."""
        for _ in range(MOST_FIXES):
            review = wire.call(review_order, text, addresses)
            if review is None:
                return None
            refusals = [finding for finding in review.findings if finding.level == "refuse"]
            if not refusals:
                return text, review.addresses
            fixes = next((finding.fixes for finding in refusals if finding.fixes), ())
            if not fixes:
                wire.message = f"{text}: {refusals[0].rule}: {refusals[0].message}"
                return None
            fix = self.choose(fixes)
            if fix.order:
                self.add_address(wire, fix.order, fix.addresses or "")
            else:
                text, addresses = fix.text or text, fix.addresses or ""
        return None

    def choose(self, fixes: tuple[Fix, ...]) -> Fix:
        return fixes[0]

    def add_address(self, wire: Wire, serial: int, addresses: str) -> bool:
        done = wire.call(writing.add_address, wire.district.holder, serial, addresses, EVERY_CAUTION)
        if done:
            wire.note(f"address {{n}} to {addresses}", serial)
        return bool(done)

    def mend(self, wire: Wire, findings: list[Finding]) -> None:
        """Gives a train the order that a refusal says it lacks."""
        fix = next((fix for finding in findings for fix in finding.fixes if fix.order), None)
        if fix:
            self.add_address(wire, fix.order, fix.addresses or "")

    def unfinished(self) -> Iterator[OrderSent]:
        return (o for o in self.board.orders.values() if not o.mark and not all(c.complete for c in o.copies))

    def complete(self, wire: Wire, order: OrderSent, place: int) -> None:
        serial, station = order.paper.serial, self.board.line.name(place)
        state = (tuple(copy.answered for copy in order.copies), order.signed)
        if self.is_due(wire, ("complete", serial, place), state):
            if wire.call(transmission.make_complete, wire.district.holder, serial, station):
                wire.note(f"complete {{n}} at {station}", serial)
            else:
                self.mend(wire, wire.findings)

    def repeated_at(self, order: OrderSent) -> list[int]:
        return list(
            dict.fromkeys(c.to.office for c in self.board.live_copies(order) if c.repeated and not c.complete)
        )

    def answer_requests(self, wire: Wire) -> bool:
        """Says whether any request is left waiting."""
        waiting = False
        copies = [copy for order in self.board.orders.values() for copy in order.copies]
        for pk, who, station in clearances.open_requests(wire.district).values_list("pk", "who", "station"):
            place = self.board.line.place_of(station)
            if not self.is_due(wire, ("ok", pk), sum(c.complete for c in copies if c.to.office == place)):
                waiting = True
            elif wire.call(clearances.ok_clearance, wire.district.holder, pk, EVERY_CAUTION):
                wire.note(f"ok {who} at {station}", train=who)
            else:
                self.reasons[who] = wire.message
                self.mend(wire, wire.findings)
                waiting = True
        return waiting

    def void(self, wire: Wire, order: OrderSent) -> bool:
        done = wire.call(writing.void_order, wire.district.holder, order.paper.serial)
        if done:
            wire.note("void {n}", order.paper.serial)
        return bool(done)

    def annulment(self, wire: Wire, order: OrderSent) -> str:
        sent = order.paper.sent
        dated = "" if sent.date() == wire.now.date() else f" of {sent:%b} {sent.day}"
        return f"Order No {order.paper.number}{dated} is annulled"

    def is_being_annulled(self, order: OrderSent) -> bool:
        return any(each.does_away_with(order) for each in self.board.orders.values())

    def withdraw(self, wire: Wire, order: OrderSent) -> None:
        """Gets rid of an order that cannot be put through."""
        if not any(copy.answered for copy in order.copies) and self.void(wire, order):
            return
        if not self.is_being_annulled(order) and (advised := self.advised(wire, self.annulment(wire, order))):
            self.send(wire, *advised)

    def unauthorised(self) -> list[Column]:
        """The extras and following sections that are called, and have no order or double-track clearance."""
        given = [
            clause.train
            for order in self.board.orders.values()
            if not order.mark
            for clause in order.paper.clauses
            if isinstance(clause, RunExtra | WorkExtra | Section)
        ]
        cleared = {
            r.key for r in self.board.releases.values() if r.double_track_to is not None and not r.void
        }
        return [
            column
            for column in self.board.columns.values()
            if not column.ended
            and column.key not in cleared
            and not column.is_return
            and (column.name.kind in ("extra", "work") or column.name.section > 1)
            and not any(name.sounds_like(column.name) for name in given)
            # A section that has been renumbered has its order under the old number.
            and not any(name.kind == "regular" and name.engine == column.name.engine for name in given)
        ]
