"""Who holds a desk, and how it passes from one dispatcher to the next (NP 28, ICG 29)."""

from collections.abc import Iterator
from datetime import timedelta
from typing import TypedDict

from django.db.models import QuerySet

from dispatch.models import Review, Transfer
from orders.books import books_of
from orders.desk import Desk, Outcome, at_desk
from orders.districts import approaching
from railroad.districts import read_districts
from railroad.errors import BadInput, Forbidden, limited
from railroad.models import District, Person
from rules.lifecycle import marking_off
from rules.model.situation import Situation, listed

LONGEST_REMARK = 2000
WEATHER_KEEPS = timedelta(hours=8)


class Item(TypedDict):
    key: str
    kind: str
    number: int
    title: str
    text: str
    note: str


def items_of(district: District, situation: Situation) -> list[Item]:
    """What the book says that a relieving dispatcher must know."""
    return [
        *_dangers(district),
        *_orders(situation),
        *_cleared(situation),
        *_closed_offices(situation),
        *_records(district, situation),
        *_approaching(district, situation),
    ]


def _dangers(district: District) -> Iterator[Item]:
    """In the words that each began with, or every report of its trains would make the page stale."""
    for row in books_of(district).dangers.values():
        title = f"Danger, standing since {district.line.customs.spoken(row.began)}"
        yield Item(key=f"danger-{row.pk}", kind="danger", number=0, title=title, text="", note=row.message)


def _approaching(district: District, situation: Situation) -> Iterator[Item]:
    """Without its whereabouts, or each OS on the next district would make the page stale."""
    districts = read_districts(district.railroad_id)
    for each in approaching(district, situation, districts):
        title = f"{each.train} is coming to {situation.name(each.boundary)} from the {each.neighbour}"
        key = f"coming-{each.neighbour.pk}-{each.train.key}"
        yield Item(key=key, kind="coming", number=0, title=title, text="", note="")


def _orders(situation: Situation) -> Iterator[Item]:
    for order in situation.orders:
        waiting = dict.fromkeys(
            situation.name(c.address.to.office) for c in marking_off.unfinished(situation, order)
        )
        if waiting or not marking_off.mark_of(situation, order):
            dated = "" if order.day == situation.now.date() else f" of {order.day:%b} {order.day.day}"
            to = ", ".join(address.to.written(situation.line) for address in order.addresses)
            yield Item(
                key=f"order-{order.serial}",
                kind="order",
                number=order.number,
                title=f"{order}{dated}, to {to}",
                text=order.text,
                note=f"Not Complete at {listed(waiting)}" if waiting else "",
            )


def _cleared(situation: Situation) -> Iterator[Item]:
    latest = {(c.train, c.place): c for c in situation.clearances if not c.void}
    for (key, place), clearance in latest.items():
        train = situation.trains.get(key)
        is_out = train and train.is_work and train.last_report and train.last_report.at >= clearance.at
        if train and not situation.is_gone(train) and not train.has_passed(place) and not is_out:
            title = f"{train} cleared at {situation.name(place)}, {situation.spoken(clearance.at)}"
            yield Item(
                key=f"cleared-{key}-{place}", kind="cleared", number=0, title=title, text="", note="No OS yet"
            )


def _closed_offices(situation: Situation) -> Iterator[Item]:
    for place, office in sorted(situation.offices.items()):
        if not office.open:
            title = f"{situation.name(place)} office is closed"
            yield Item(key=f"closed-{place}", kind="office", number=0, title=title, text="", note="")


def _records(district: District, situation: Situation) -> Iterator[Item]:
    def item(key: str, title: str, text: str = "", note: str = "") -> Item:
        return Item(key=key, kind=key.partition("-")[0], number=0, title=title, text=text, note=note)

    books = books_of(district)
    for row in (each for each in books.line_ups.values() if each.until > situation.now):
        shown = {each["key"] for each in row.trains}
        missing = [train for train in situation.in_play if not train.run and train.key not in shown]
        title = f"Line-up No {row.number}, {row.start} to {row.end} until {situation.spoken(row.until)}"
        yield item(f"lineup-{row.pk}", title, note=f"Does not show {listed(missing)}" if missing else "")
    for general in books.general_orders.values():
        yield item(f"general-{general.pk}", f"General Order No {general.number}", "; ".join(general.items))
    for grant in books.grants.values():
        yield item(
            f"grant-{grant.pk}",
            f"M-{grant.number} to {grant.who}" if grant.number else "Track and time",
            grant.words,
        )
    for failure in district.notes.filter(stands=True):
        yield item(f"failure-{failure.pk}", "Failure not yet restored", str(failure))
    today = district.notes.filter(kind="weather", struck=None, at__gte=situation.now - WEATHER_KEEPS)
    for weather in {each.station: each for each in today}.values():
        yield item(
            f"weather-{weather.pk}",
            f"Weather at {weather.station}, {situation.spoken(weather.at)}",
            weather.text,
        )
    for train in situation.in_play:
        if not train.run and not train.authorised:
            yield item(
                f"called-{train.key}",
                f"{train} is called at {situation.name(train.origin)}",
                note="No authority yet",
            )
    for alarm in (each for each in books.alarms.values() if not each.noted and not each.lapses):
        yield item(f"alarm-{alarm.pk}", "Alarm", alarm.message)


def is_stale(transfer: Transfer, district: District, situation: Situation) -> bool:
    return transfer.is_open and transfer.items != items_of(district, situation)


def open_transfers(district: District) -> QuerySet[Transfer]:
    return district.transfers.filter(relieving_signed=None, withdrawn=None).select_related(
        "relieved", "relieving"
    )


def _seat(desk: Desk, dispatcher: Person) -> None:
    desk.district.holder, desk.district.student = dispatcher, ""
    desk.district.save(update_fields=["holder", "student"])


def take_desk(district: District, dispatcher: Person) -> Outcome:
    """For the first trick only. After that a desk passes by transfer."""
    with at_desk(district, dispatcher) as desk:
        if not dispatcher.dispatches:
            raise Forbidden("Only a dispatcher may take the desk.")
        if desk.district.holder:
            raise Forbidden(f"{desk.district.holder} holds the desk. It passes by transfer.")
        _seat(desk, dispatcher)
        return desk.record("desk", f"{dispatcher} took the desk")


def _write(desk: Desk, relieving: Person, notes: str) -> Transfer:
    """Initials carry over from a page made stale, on the items that have not changed."""
    sitting, relieved = desk.sitting, desk.district.holder
    if relieved is None:
        raise BadInput("Nobody holds the desk, so any dispatcher may take it.")
    if not (relieving.dispatches and relieving.is_active) or relieving == relieved:
        raise BadInput("The desk passes to another dispatcher.")
    items = items_of(desk.district, desk.situation)
    earlier = open_transfers(desk.district).first()
    open_transfers(desk.district).update(withdrawn=sitting.now)
    same = earlier.items if earlier and earlier.relieving == relieving else []
    return Transfer.objects.create(
        district=desk.district,
        serial=sitting.serial,
        prepared=sitting.now,
        relieved=relieved,
        relieving=relieving,
        items=items,
        notes=notes,
        checked=[
            item["key"] for item in items if earlier and item in same and item["key"] in earlier.checked
        ],
    )


def _outcome(desk: Desk, transfer: Transfer, kind: str, summary: str, **data: object) -> Outcome:
    outcome = desk.record(kind, summary, transfer=transfer.pk, **data)
    outcome.orders = sorted(item["number"] for item in transfer.items if item["kind"] == "order")
    outcome.made = transfer.pk
    return outcome


def prepare_transfer(district: District, dispatcher: Person, relieving: Person, notes: str = "") -> Outcome:
    notes = limited(notes, "The notes", LONGEST_REMARK)
    with at_desk(district, dispatcher) as desk:
        desk.sitting.require_desk()
        transfer = _write(desk, relieving, notes)
        return _outcome(desk, transfer, "transfer-written", f"Transfer {transfer} written")


def hand_over_desk(district: District, chief: Person, relieving: Person, reason: str) -> Outcome:
    """The chief signs for a dispatcher who has left. The relieving dispatcher still checks and signs."""
    reason = limited(reason, "The reason", LONGEST_REMARK, required=True)
    with at_desk(district, chief) as desk:
        desk.sitting.require_chief()
        transfer = _write(desk, relieving, reason)
        transfer.relieved_signed, transfer.handed_over_by = desk.sitting.now, chief
        transfer.save(update_fields=["relieved_signed", "handed_over_by"])
        return _outcome(desk, transfer, "handed-over", f"{chief} handed over the desk, {transfer}: {reason}")


def _open(desk: Desk, transfer_id: int, fresh: bool = True) -> Transfer:
    transfer = open_transfers(desk.district).filter(pk=transfer_id).first()
    if transfer is None:
        raise BadInput("That transfer has been signed or withdrawn.")
    if fresh and is_stale(transfer, desk.district, desk.situation):
        raise BadInput("The book has changed since this transfer was written. It must be made up again.")
    return transfer


def check_item(district: District, dispatcher: Person, transfer_id: int, key: str) -> Outcome:
    with at_desk(district, dispatcher) as desk:
        transfer = _open(desk, transfer_id)
        item = next((item for item in transfer.items if item["key"] == key), None)
        if dispatcher != transfer.relieving:
            raise Forbidden(f"{transfer.relieving}, who is relieving, checks the items.")
        if item is None:
            raise BadInput("That item is not on the transfer.")
        transfer.checked = list(dict.fromkeys([*transfer.checked, key]))
        transfer.save(update_fields=["checked"])
        return _outcome(desk, transfer, "transfer-checked", f"Checked: {item['title']}")


def sign_transfer(district: District, dispatcher: Person, transfer_id: int) -> Outcome:
    """The relieved dispatcher signs first. Authority passes at the second signature, and only then."""
    with at_desk(district, dispatcher) as desk:
        transfer, now = _open(desk, transfer_id), desk.sitting.now
        if dispatcher == transfer.relieved and not transfer.relieved_signed:
            transfer.relieved_signed = now
            transfer.save(update_fields=["relieved_signed"])
            return _outcome(desk, transfer, "transfer-signed", f"Transfer {transfer} signed by {dispatcher}")
        if dispatcher != transfer.relieving or not dispatcher.dispatches:
            raise Forbidden("This transfer is not waiting for your signature.")
        if not transfer.relieved_signed:
            raise BadInput(f"{transfer.relieved} signs first.")
        if unchecked := [item["title"] for item in transfer.items if item["key"] not in transfer.checked]:
            raise BadInput(f"Check each item before you sign. Next: {unchecked[0]}.")
        transfer.relieving_signed = now
        transfer.save(update_fields=["relieving_signed"])
        _seat(desk, dispatcher)
        return _outcome(
            desk, transfer, "transfer", f"{dispatcher} relieved {transfer.relieved}", act="transfer"
        )


def withdraw_transfer(district: District, dispatcher: Person, transfer_id: int) -> Outcome:
    with at_desk(district, dispatcher) as desk:
        transfer = _open(desk, transfer_id, fresh=False)
        if dispatcher not in (transfer.relieved, transfer.relieving) and not dispatcher.is_chief:
            raise Forbidden("Only the two dispatchers, or the chief, may withdraw a transfer.")
        transfer.withdrawn = desk.sitting.now
        transfer.save(update_fields=["withdrawn"])
        return _outcome(desk, transfer, "transfer-withdrawn", f"Transfer {transfer} withdrawn")


def review_transfer(district: District, chief: Person, transfer_id: int, remark: str = "") -> Outcome:
    remark = limited(remark, "The remark", LONGEST_REMARK)
    with at_desk(district, chief) as desk:
        desk.sitting.require_chief()
        transfer = desk.district.transfers.filter(pk=transfer_id).exclude(relieving_signed=None).first()
        if transfer is None:
            raise BadInput("Only a transfer that both have signed is reviewed.")
        Review.objects.create(transfer=transfer, chief=chief, at=desk.sitting.now, remark=remark)
        return _outcome(
            desk, transfer, "review", f"Transfer {transfer} reviewed" + f": {remark}" * bool(remark)
        )
