"""What the dispatcher does to an order as a whole: send it, add to its address, void it."""

from collections.abc import Container

from django.db import transaction

from orders.desk import Desk, Outcome, at_desk
from orders.models import Address, Order, Repeat
from orders.transmission import display_signal, make_complete, record_repeat
from railroad.journal import EVERY_CAUTION, noted
from railroad.models import District, Person
from rules import drafting, signals
from rules.acts import Addition, Voiding
from rules.codec import encode
from trainsheet.sheet import enter_next_trip

ORDERS_ON_A_PAGE = 4


def send_order(
    district: District, dispatcher: Person, text: str, addresses: str, acknowledged: Container[str] = ()
) -> Outcome:
    with at_desk(district, dispatcher) as desk:
        desk.sitting.require_desk()
        draft = drafting.draft(desk.situation, text, addresses)
        desk.judge(f"Order to {addresses[:500]}: {text[:2000]}", draft, acknowledged)
        order, situation = drafting.as_sent(draft), desk.situation
        row = Order.objects.create(
            district=desk.district,
            serial=order.serial,
            touched=order.serial,
            number=order.number,
            day=order.day,
            slow=order.slow,
            page=_page(desk, order.slow),
            sent=order.sent,
            by=desk.sitting.initials,
            text=order.text,
            clauses=encode(order.clauses, situation.line),
            letters=" ".join(drafting.form_letters(draft.after, order.clauses)),
            cautions=noted(desk.findings),
        )
        written = _address(desk, row, draft)
        desk.wrote("orders", "numbers")
        outcome = desk.record(
            "order",
            f"{order} to {written}: {order.text}",
            order=order.serial,
            text=draft.wording.reading.text if not order.is_improvised else " ".join(text.split()),
            addresses=written,
            improvised=order.is_improvised,
        )
        outcome.order = order
        return outcome


def _page(desk: Desk, slow: bool) -> int:
    """Each day, and each dispatcher, starts on a fresh page (NP 42(d))."""
    recent = list(
        desk.district.orders.filter(slow=slow).values_list("page", "day", "by").reverse()[:ORDERS_ON_A_PAGE]
    )
    if not recent:
        return 1
    page, day, by = recent[0]
    is_full = sum(each[0] == page for each in recent) == ORDERS_ON_A_PAGE
    is_another_trick = not slow and (day, by) != (desk.sitting.now.date(), desk.sitting.initials)
    return page + (is_full or is_another_trick)


def _address(desk: Desk, row: Order, addition: Addition) -> str:
    placing, line = addition.placed, desk.district.line
    for train, crew in addition.new_trains:
        enter_next_trip(desk.sitting, train, crew)
    if addition.new_trains:
        desk.wrote("trains")
    Address.objects.bulk_create(
        Address(
            order=row,
            serial=desk.sitting.serial,
            to=encode(address.to, line),
            who=address.to.who,
            station=line.name(address.to.station),
            office=line.name(address.to.office),
            form="31" if signals.must_sign(placing, address) else "19",
            signal=signals.indication(placing, address),
            sent=address.sent,
        )
        for address in placing.addresses
    )
    return ", ".join(address.to.written(line) for address in placing.addresses)


def add_address(
    district: District, dispatcher: Person, serial: int, addresses: str, acknowledged: Container[str] = ()
) -> Outcome:
    with at_desk(district, dispatcher) as desk:
        desk.sitting.require_desk()
        order = desk.order(serial)
        addition = drafting.adding(desk.situation, order, addresses)
        desk.judge(f"{order} also to {addresses[:500]}", addition, acknowledged)
        written = _address(desk, desk.books.orders[serial].row, addition)
        desk.change_order(serial)
        desk.wrote("orders")
        outcome = desk.record("address", f"{order} also to {written}", order=serial, addresses=written)
        outcome.order = desk.situation.by_serial[serial]
        outcome.made = len(addition.placed.addresses)
        return outcome


def void_order(district: District, dispatcher: Person, serial: int) -> Outcome:
    with at_desk(district, dispatcher) as desk:
        sitting = desk.sitting
        sitting.require_desk()
        order = desk.order(serial)
        desk.judge(f"Void {order}", Voiding(order, desk.situation))
        desk.change_order(serial, mark="void", marked=sitting.now, marked_by=sitting.initials, live=False)
        desk.wrote("orders")
        return desk.record("void", f"{order} is void", order=serial)


def _put_through(district: District, dispatcher: Person, outcome: Outcome, since: int) -> Outcome:
    """With every office holding its train, the Completes are lawful in any sequence."""
    assert outcome.order is not None
    serial, line = outcome.order.serial, district.line
    offices = dict.fromkeys(line.name(address.to.office) for address in outcome.order.addresses[since:])
    for office in offices:
        display_signal(district, dispatcher, serial, office)
        record_repeat(district, dispatcher, serial, office, Repeat.Way.HEARD)
    for office in offices:
        outcome.findings += make_complete(district, dispatcher, serial, office).findings
    return outcome


@transaction.atomic
def issue_order(district: District, dispatcher: Person, text: str, addresses: str) -> Outcome:
    """Sends an order and has it repeated and made Complete everywhere; all or nothing."""
    return _put_through(
        district, dispatcher, send_order(district, dispatcher, text, addresses, EVERY_CAUTION), 0
    )


@transaction.atomic
def issue_address(district: District, dispatcher: Person, serial: int, addresses: str) -> Outcome:
    outcome = add_address(district, dispatcher, serial, addresses, EVERY_CAUTION)
    return _put_through(district, dispatcher, outcome, -outcome.made)
