"""Where each office has got to with an order, and what comes next."""

from typing import NamedTuple

from orders.books import BookedOrder
from rules import check
from rules.checks.transmission import copies_at, unsigned
from rules.lifecycle import drafting, marking_off
from rules.model.orders import Order
from rules.model.situation import Situation
from rules.movement import delivery


class Step(NamedTuple):
    serial: int
    number: int
    office: str
    call: str
    who: str
    signal: str
    form: str
    # sent, signalled, x, repeated, complete, delivered or annulled; and the time of it.
    state: str
    time: str
    # The key and name of a train whose crew must sign, and why Complete must wait, where either is so.
    signer: tuple[str, str] | None = None
    waits: str = ""

    @property
    def is_open(self) -> bool:
        return self.state in ("sent", "signalled", "x", "repeated")


def steps_of(situation: Situation, written: BookedOrder) -> tuple[Step, ...]:
    order = situation.by_serial[written.row.serial]
    return tuple(
        _step(situation, order, written, office)
        for office in dict.fromkeys(a.office for a in written.addresses)
    )


def _step(situation: Situation, order: Order, written: BookedOrder, office: str) -> Step:
    place = situation.line.place_of(office)
    lines = [address for address in written.addresses if address.office == office]
    waiting = [address for address in lines if not address.complete]
    line = (waiting or lines)[-1]
    times = {
        "complete": line.complete,
        "repeated": line.repeated,
        "x": line.acknowledged,
        "signalled": line.signalled,
        "sent": line.sent,
    }
    state, at = next((state, at) for state, at in times.items() if at)
    step = Step(
        order.serial,
        order.number,
        office,
        situation.line.stations[place].office or office,
        ", ".join(address.who for address in waiting or lines),
        "SD" if any(address.signal == "SD" for address in waiting) else line.signal,
        "31" if any(address.form == "31" for address in lines) else line.form,
        state,
        situation.line.customs.figures(at),
    )
    copies = [delivery.Copy(order, address) for address in order.at(place)]
    if order.serial in situation.annulments and all(
        delivery.is_struck(situation, copy, None) for copy in copies
    ):
        return step._replace(state="annulled")
    if not waiting:
        keys = {getattr(copy.address.to.party, "key", "") for copy in copies}
        handed = situation.handed_to.get(order.serial, set())
        return step._replace(state="delivered") if keys <= handed else step
    signers = [
        train for train, copy in copies_at(situation, order, place) if unsigned(situation, order, train, copy)
    ]
    if signers:
        step = step._replace(signer=(signers[0].key, str(signers[0])))
    if state == "repeated" and not all(
        copy.address.is_held for copy in marking_off.unfinished(situation, order)
    ):
        refusals = [
            f for f in check(situation, drafting.completion(situation, order, place)) if f.level == "refuse"
        ]
        step = step._replace(waits=refusals[0].message if refusals else "")
    return step
