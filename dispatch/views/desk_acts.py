"""The buttons of a dispatcher who works alone, and those that take a mistaken press back."""

from contextlib import suppress

from clearances import slips, telephone
from dispatch.forms import acts as forms
from dispatch.views.acts import act
from dispatch.views.visits import Visit
from orders import calls, drafts
from orders.books import situation_of
from orders.call_line import read_call
from orders.desk import Outcome, at_desk
from railroad.errors import BadInput


def mark_used(v: Visit, draft: int | None, engine: str = "") -> None:
    """The act is done by now, and stands even if its draft has been discarded meanwhile."""
    if draft:
        with suppress(BadInput):
            drafts.mark_draft(v.district, v.person, draft, "used", engine)


@act
def call_line(v: Visit) -> Outcome:
    with at_desk(v.district, v.person) as desk:
        desk.sitting.require_desk()
    f = v.read(forms.Send)
    call, line = read_call(situation_of(v.district), f.text), v.district.line
    if call is None:
        raise BadInput('That is not a call. Begin it with "call".')
    outcome = calls.call_train(
        v.district,
        v.person,
        call.designation,
        line.name(call.origin),
        call.particulars,
        "" if call.destination is None else line.name(call.destination),
        ask_first=not f.confirmed,
    )
    mark_used(v, f.draft, call.name.engine)
    return outcome


@act
def strike_call(v: Visit) -> Outcome:
    return calls.strike_call(v.district, v.person, v.read(forms.Subject).train)


@act
def telephone_order(v: Visit) -> Outcome:
    f = v.read(forms.Telephoned)
    return telephone.telephone_order(v.district, v.person, f.order, f.station, f.complete, f.acknowledged)


@act
def telephone_clearance(v: Visit) -> Outcome:
    f = v.read(forms.NewClearance)
    return telephone.telephone_clearance(v.district, v.person, f.train, f.station, f.orders, f.acknowledged)


@act
def telephone_delivery(v: Visit) -> Outcome:
    return telephone.telephone_delivery(v.district, v.person, v.read(forms.Handover).handover)


@act
def strike_clearance(v: Visit) -> Outcome:
    return slips.strike_clearance(v.district, v.person, v.read(forms.Clearance).clearance)


@act
def mark_draft(v: Visit) -> Outcome:
    f = v.read(forms.Draft)
    return drafts.mark_draft(v.district, v.person, f.draft, f.mark)
