"""Checks a district's journal against its hashes, and the orders and reports against the journal."""

import re
from collections.abc import Iterator

from railroad.journal import digest_of
from railroad.models import District
from rules.model.customs import Customs
from trainsheet.models import Report


def faults_in(district: District) -> Iterator[str]:
    """While a server runs, call it within a snapshot in which `district` was also read."""
    previous, expected = "", 1
    orders, reports = {}, {}
    for entry in district.journal.iterator():
        if entry.serial != expected:
            yield _missing(expected, entry.serial - 1)
        elif digest_of(entry, previous) != entry.digest:
            yield f"Entry {entry.serial} has been altered, or the one before it was replaced."
        previous, expected = entry.digest, entry.serial + 1
        if entry.kind == "order":
            orders[entry.serial] = entry.summary
        elif entry.kind in ("os", "correction"):
            reports[entry.serial] = entry.summary
    if expected <= district.serial:
        yield _missing(expected, district.serial)
    elif expected > district.serial + 1:
        yield f"The journal goes on past entry {district.serial}, which is recorded as its last."
    elif previous != district.head:
        yield f"Entry {district.serial}, the last, has been replaced."
    yield from _orders_differing(district, orders)
    yield from _reports_differing(district, reports)


def _missing(first: int, last: int) -> str:
    return f"Entry {first} is missing." if first == last else f"Entries {first} to {last} are missing."


def _orders_differing(district: District, entered: dict[int, str]) -> Iterator[str]:
    for serial, number, text in district.orders.values_list("serial", "number", "text").iterator():
        summary = entered.pop(serial, "")
        if not (summary.startswith(f"Order No {number} to ") and summary.endswith(f": {text}")):
            yield f"Order No {number} in the book is not what entry {serial} recorded."
    yield from (f"The order of entry {serial} is missing from the book." for serial in entered)


def _reports_differing(district: District, entered: dict[int, str]) -> Iterator[str]:
    rows = Report.objects.filter(train__district=district)
    for serial, movement, station, at in rows.values_list("serial", "movement", "station", "at").iterator():
        # The railroad may have changed its clock since.
        summary, times = entered.pop(serial, ""), (each.spoken(at) for each in (Customs(12), Customs(24)))
        if not any(
            re.search(re.escape(f" {movement} {station} {time}") + "(?! [ap]m)", summary) for time in times
        ):
            yield f"An OS at {station} on the sheet is not what entry {serial} recorded."
    yield from (f"The OS of entry {serial} is missing from the sheet." for serial in entered)
