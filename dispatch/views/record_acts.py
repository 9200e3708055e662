"""The buttons and forms for the dispatcher's other records."""

from datetime import timedelta

from dispatch.forms import acts as forms
from dispatch.forms.pages import Opening
from dispatch.views.acts import act
from dispatch.views.dialogs import Context, dialog
from dispatch.views.visits import Visit
from orders import calls, grants, line_ups
from orders.books import books_of
from orders.desk import Outcome
from orders.general_orders import issue_general_order
from railroad.errors import BadInput
from rules.lifecycle.line_ups_and_grants import GRANTS, showings
from rules.model.situation import Situation
from trainsheet import notes
from trainsheet.models import Note

USUAL_LINE_UP = timedelta(hours=4)


@act
def line_up(v: Visit) -> Outcome:
    f = v.read(forms.NewLineUp)
    return line_ups.issue_line_up(v.district, v.person, f.until, f.start, f.end, f.later(), f.remarks)


@act
def repeat_line_up(v: Visit) -> Outcome:
    f = v.read(forms.LineUpCopy)
    return line_ups.repeat_line_up(v.district, v.person, f.lineup, f.station, f.name)


@act
def sign_line_up(v: Visit) -> Outcome:
    f = v.read(forms.LineUpCopy)
    return line_ups.sign_for_line_up(v.district, v.person, f.lineup, f.station, f.name)


@act
def track_and_time(v: Visit) -> Outcome:
    f = v.read(forms.TrackAndTime)
    return grants.grant_track_and_time(v.district, v.person, f.who, f.start, f.end, f.until)


@act
def past_signal(v: Visit) -> Outcome:
    f = v.read(forms.PastSignal)
    return grants.authorise_past_signal(v.district, v.person, f.kind, f.train, f.station)


@act
def message(v: Visit) -> Outcome:
    f = v.read(forms.Message)
    return grants.send_message(v.district, v.person, f.train, f.station, f.message)


@act
def release(v: Visit) -> Outcome:
    return grants.release_grant(v.district, v.person, v.read(forms.Grant).grant)


@act
def general_order(v: Visit) -> Outcome:
    f = v.read(forms.GeneralOrder)
    return issue_general_order(v.district, v.person, f.number, f.items)


@act
def enter(v: Visit) -> Outcome:
    f = v.read(forms.NewEntry)
    note = notes.enter_note(v.district, v.person, f.kind, f.entry, f.station, f.name, f.told, f.minutes)
    return Outcome(f"{note.get_kind_display()} entered")


@act
def close_entry(v: Visit) -> Outcome:
    f = v.read(forms.Entry)
    note = notes.close_note(v.district, v.person, f.entry, f.strike)
    return Outcome(f"{'Struck out' if f.strike else 'Restored'}: {note}")


@act
def student(v: Visit) -> Outcome:
    f = v.read(forms.Student)
    notes.set_student(v.district, v.person, f.initials)
    return Outcome("Student's initials " + ("set" if f.initials else "taken off"))


@act
def take_over(v: Visit) -> Outcome:
    f = v.read(forms.TakeOver)
    return calls.take_over_train(v.district, v.person, f.neighbour, f.train)


@dialog()
def records(visit: Visit, situation: Situation) -> Context:
    """Offers only what this district has a use for."""
    line = situation.line
    has_register = any(station.register for station in line.stations)
    return {
        "kinds": [
            (kind, label) for kind, label in Note.Kind.choices if kind != Note.Kind.TICKET or has_register
        ],
        "has_signals": any(signals != "none" for signals in line.signals),
        "has_general_orders": "annul-item" in situation.book.letters,
        "failures": visit.district.notes.filter(stands=True),
    }


@dialog(for_offices=True)
def entry(visit: Visit, situation: Situation) -> Context:
    f = visit.read(Opening)
    if f.kind not in Note.Kind.values:
        raise BadInput("Choose the kind of entry.")
    trains = [train for train in situation.trains.values() if train.reports or train.called]
    return {"kind": f.kind, "label": Note.Kind(f.kind).label, "station": f.station, "trains": trains}


@dialog()
def new_line_up(visit: Visit, situation: Situation) -> Context:
    until = (situation.now + USUAL_LINE_UP).replace(minute=1)
    return {"until": until, "showings": showings(situation, until)}


@dialog(for_offices=True)
def line_up_copy(visit: Visit, situation: Situation) -> Context:
    f = visit.read(forms.LineUpCopy)
    row = books_of(visit.district).line_ups.get(f.lineup)
    if row is None:
        raise BadInput("That line-up has expired.")
    return {
        "line_up": row,
        "station": f.station,
        "is_repeated": row.receipts.filter(station=f.station, kind="repeated").exists(),
    }


@dialog()
def signals(visit: Visit, situation: Situation) -> Context:
    line = situation.line
    track = range(len(line.tracks))

    def stations(segments: list[int]) -> list[str]:
        return [line.name(place) for place in line.places if set(line.beside(place)) & set(segments)]

    return {
        "in_ctc": stations([n for n in track if line.is_ctc(n)]),
        "signalled": stations([n for n in track if line.is_signalled(n)]),
        "double": stations([n for n in track if line.is_signalled(n) and line.is_double(n)]),
        "kinds": [(kind, GRANTS[kind]) for kind in ("pass-stop", "pass-stop-in-doubt", "back-into-block")],
    }


@dialog()
def general_order_(visit: Visit, situation: Situation) -> Context:
    return {"current": next(iter(books_of(visit.district).general_orders.values()), None)}
