"""What the dispatcher does to an order as a whole: send it, add to its address, void it."""

from collections.abc import Container

from django.db import transaction
from django.db.models import Subquery

from orders.books import situation_of
from orders.desk import Desk, Outcome, at_desk
from orders.models import Address, Order, Repeat
from orders.sharing import read_order, shares_of
from orders.transmission import display_signal, make_complete, record_repeat
from railroad.districts import read_district, read_districts
from railroad.journal import EVERY_CAUTION, noted
from railroad.models import District, Person
from rules import check
from rules.language.reader import LONGEST_ORDER
from rules.lifecycle import drafting, order_signals
from rules.lifecycle.acts import Addition, Draft, Voiding
from rules.model.codec import encode
from rules.model.findings import Finding, refuses
from trainsheet.sheet import enter_from_neighbour, enter_next_trip

ORDERS_ON_A_PAGE = 4


def send_order(
    district: District, dispatcher: Person, text: str, addresses: str, acknowledged: Container[str] = ()
) -> Outcome:
    """An order that reaches into the next district is judged and entered in both books, or in neither."""
    attempt = f"order to {addresses[: LONGEST_ORDER + 1].replace(':', ' ')}: {text[: LONGEST_ORDER + 1]}"
    others = [each for each in read_districts(district.railroad_id) if each.pk != district.pk]
    with at_desk(district, dispatcher, also=others) as desk:
        desk.sitting.require_desk()
        reading, neighbour = read_order(desk.district, desk.situation, text, others)
        if neighbour is None:
            draft = drafting.draft_of(desk.situation, reading, addresses)
            desk.judge(attempt, draft, acknowledged)
            return _write(desk, draft)
        with at_desk(neighbour, dispatcher) as other:
            own, theirs = shares_of(
                reading, addresses, (desk.district, desk.situation), (other.district, other.situation)
            )
            for share in (own, theirs):
                desk.judge(attempt, share.draft, acknowledged, share.situation)
            for share, at, home in ((own, desk, other), (theirs, other, desk)):
                for train, key in share.incoming:
                    enter_from_neighbour(at.sitting, train, home.books.columns[key].row)
                at.wrote("trains")
            outcome = _write(desk, own.draft, shared_with=other.district, shared_serial=other.sitting.serial)
            assert outcome.order is not None
            _write(
                other, theirs.draft, shared_with=desk.district, shared_serial=outcome.order.serial, guest=True
            )
            return outcome


def _write(desk: Desk, draft: Draft, **sharing: object) -> Outcome:
    # Both books of a shared order must have the very same words.
    order = draft.order if sharing else drafting.as_sent(draft)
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
        clauses=encode(order.clauses, desk.district.line),
        letters=" ".join(drafting.form_letters(draft.after, order.clauses)),
        cautions=noted(desk.findings),
        **sharing,
    )
    written = _address(desk, row, draft)
    desk.wrote("orders", "numbers")
    outcome = desk.record(
        "order", f"{order} to {written}: {order.text}", order=order.serial, improvised=order.is_improvised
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
            form="31"
            if order_signals.must_sign(placing, address)
            else "AB"
            if placing.order.is_card
            else "19",
            signal=order_signals.indication(placing, address),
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
        desk.judge(
            f"address {desk.numbered(order)} to {addresses[: LONGEST_ORDER + 1]}", addition, acknowledged
        )
        written = _address(desk, desk.books.orders[serial].row, addition)
        desk.change_order(serial)
        desk.wrote("orders")
        outcome = desk.record("address", f"{order} also to {written}", order=serial, addresses=written)
        outcome.order = desk.situation.by_serial[serial]
        return outcome


def void_order(district: District, dispatcher: Person, serial: int) -> Outcome:
    """An order in two books is void in both, or in neither."""
    row = district.orders.filter(serial=serial).select_related("shared_with").first()
    others = [row.shared_with] if row and row.shared_with else []
    with at_desk(district, dispatcher, also=others) as desk:
        desk.sitting.require_desk()
        order = desk.order(serial)
        desk.judge(f"void {desk.numbered(order)}", Voiding(order, desk.situation))
        if row and row.shared_with and row.shared_serial:
            with at_desk(row.shared_with, dispatcher) as other:
                twin = other.order(row.shared_serial)
                desk.judge(desk.sitting.attempt, Voiding(twin, other.situation), situation=other.situation)
                _void(other, twin.serial)
        return _void(desk, serial)


def _void(desk: Desk, serial: int) -> Outcome:
    order = desk.situation.by_serial[serial]
    desk.change_order(
        serial, mark="void", marked=desk.sitting.now, marked_by=desk.sitting.initials, live=False
    )
    desk.wrote("orders")
    return desk.record("void", f"{order} is void", order=serial)


def put_through(district: District, dispatcher: Person, serial: int) -> list[Finding]:
    """Has an order repeated and made Complete at the offices to which it was last addressed."""
    offices, findings = have_repeated(district, dispatcher, serial), []
    while offices:
        office = _next_to_complete(district, serial, offices)
        findings += make_complete(district, dispatcher, serial, office).findings
        offices.remove(office)
    return findings


def have_repeated(district: District, dispatcher: Person, serial: int) -> list[str]:
    """At each office to which an order was last addressed, unless it has been. Returns those offices."""
    lines = Address.objects.filter(
        order__district=district, order__serial=serial, serial=_last_addressing(district, serial)
    )
    repeated = dict(lines.values_list("office", "repeated"))
    for office in (each for each, at in repeated.items() if not at):
        display_signal(district, dispatcher, serial, office)
        record_repeat(district, dispatcher, serial, office, Repeat.Way.HEARD)
    return list(repeated)


def _next_to_complete(district: District, serial: int, offices: list[str]) -> str:
    """An office that holds its train may take Complete at any time, but an operator who is to strike an
    order must have done so before another train is freed of it."""
    situation = situation_of(read_district(district.pk))
    order = situation.by_serial.get(serial)
    for office in offices[:-1] if order and order.annuls else ():
        assert order is not None
        if not refuses(
            check(situation, drafting.completion(situation, order, situation.line.place_of(office)))
        ):
            return office
    return offices[-1 if order and order.annuls else 0]


def _last_addressing(district: District, serial: int) -> Subquery:
    return Subquery(
        Address.objects.filter(order__district=district, order__serial=serial).reverse().values("serial")[:1]
    )


@transaction.atomic
def issue_order(district: District, dispatcher: Person, text: str, addresses: str) -> Outcome:
    """Sends an order and has it repeated and made Complete everywhere; all or nothing."""
    outcome = send_order(district, dispatcher, text, addresses, EVERY_CAUTION)
    assert outcome.order is not None
    outcome.findings += put_through(district, dispatcher, outcome.order.serial)
    return outcome


@transaction.atomic
def issue_address(district: District, dispatcher: Person, serial: int, addresses: str) -> Outcome:
    outcome = add_address(district, dispatcher, serial, addresses, EVERY_CAUTION)
    outcome.findings += put_through(district, dispatcher, serial)
    return outcome
