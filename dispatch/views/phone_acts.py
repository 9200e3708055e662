"""The buttons that offices and crews have, and the desk's list of who has which train."""

from clearances import slips
from dispatch.forms import acts as forms
from dispatch.views.acts import act
from dispatch.views.dialogs import Context, dialog
from dispatch.views.visits import Visit
from orders import crews
from orders.books import books_of
from orders.desk import Outcome
from orders.screen_copies import confirm_copy
from railroad.errors import BadInput
from rules.model.situation import Situation


@act
def copy(v: Visit) -> Outcome:
    f = v.read(forms.Copy)
    conductor = f.conductor
    if f.signer and not (conductor or f.engineer):
        if not v.person.train:
            raise BadInput("Enter the name of the conductor, the engineer, or both.")
        conductor = v.person.name
    return confirm_copy(v.district, v.person, f.order, f.station, f.signer, conductor, f.engineer)


@act
def strike_delivery(v: Visit) -> Outcome:
    return slips.strike_delivery(v.district, v.person, v.read(forms.Clearance).clearance)


@act
def take_train(v: Visit) -> Outcome:
    return crews.take_train(v.district, v.person, v.read(forms.Subject).train)


@act
def release_train(v: Visit) -> Outcome:
    f = v.read(forms.Crew)
    return crews.release_train(v.district, v.person, f.crew, f.held)


@dialog()
def crews_(visit: Visit, situation: Situation) -> Context:
    held = crews.trains_held(visit.district, books_of(visit.district), situation)
    return {"crews": [(train, situation.whereabouts(train), each) for train in held for each in held[train]]}
