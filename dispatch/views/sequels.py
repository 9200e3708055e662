"""What the desk offers once an act is done: the press that takes it back, and the order to write next."""

from collections.abc import Callable
from typing import Any

from dispatch.forms import acts as forms
from dispatch.views.visits import Visit
from orders.desk import Outcome
from orders.earlier_runs import as_typed
from trainsheet.models import Train

Sequel = dict[str, Any]


def _back(label: str, act: str, **values: object) -> Sequel:
    return {"back": {"label": label, "act": act, "values": values}}


def _after_order(visit: Visit, outcome: Outcome) -> Sequel:
    return _back("Void it", "void", order=outcome.order.serial) if outcome.order else {}


def _after_answer(visit: Visit, outcome: Outcome) -> Sequel:
    """An order that an office has answered is never taken back. It is annulled by another."""
    order = visit.district.orders.filter(serial=visit.read(forms.Order).order, mark="").first()
    if order is None:
        return {}
    dated = "" if order.slow or order.day == visit.now.date() else f" of {order.day:%b} {order.day.day}"
    return {"back": {"label": "Annul…", "text": f"{order}{dated} is annulled"}}


def _after_call(visit: Visit, outcome: Outcome) -> Sequel:
    row = Train.objects.get(pk=outcome.made)
    is_schedule = bool(row.number) and row.section <= 1
    return _back("Strike it", "strike-call" if is_schedule else "cancel", train=row.key) | {"called": row.key}


def _after_cancelling(visit: Visit, outcome: Outcome) -> Sequel:
    row = visit.district.trains.filter(key=visit.read(forms.Subject).train, number="").first()
    return {"back": {"label": "Call again…", "text": f"call {as_typed(row)}"}} if row else {}


def _after_clearance(visit: Visit, outcome: Outcome) -> Sequel:
    is_authority = bool(visit.read(forms.Authority).to)
    return {} if is_authority else _back("Strike it", "strike-clearance", clearance=outcome.made)


def _after_os(visit: Visit, outcome: Outcome) -> Sequel:
    return _back("Strike it", "strike", report=outcome.made, confirmed=1) if outcome.made else {}


def _after_closing(visit: Visit, outcome: Outcome) -> Sequel:
    return _back("Reopen", "open", station=visit.read(forms.Office).station)


def _after_skipping(visit: Visit, outcome: Outcome) -> Sequel:
    is_skipped = visit.read(forms.Draft).mark == "skipped"
    return _back("Bring it back", "mark-draft", draft=outcome.made, mark="due") if is_skipped else {}


_AFTER: dict[str, Callable[[Visit, Outcome], Sequel]] = {
    name: sequel
    for names, sequel in (
        ("send", _after_order),
        ("x repeat complete telephone-order", _after_answer),
        ("call call-line", _after_call),
        ("ok clear telephone-clearance telephone-delivery", _after_clearance),
        ("cancel", _after_cancelling),
        ("os", _after_os),
        ("close", _after_closing),
        ("mark-draft", _after_skipping),
    )
    for name in names.split()
}


def sequel_to(visit: Visit, act: str, outcome: Outcome) -> Sequel:
    return _AFTER[act](visit, outcome) if act in _AFTER and visit.person.dispatches else {}
