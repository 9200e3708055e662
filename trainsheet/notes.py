"""What else the sheet records: weather, watches, delays, failures, occurrences and register tickets."""

from railroad.errors import BadInput, limited
from railroad.journal import sitting_at
from railroad.models import District, Person
from trainsheet.models import Note

LONGEST_NOTE = 1000
# What an operator may report from an office. The rest are the dispatcher's own.
FROM_OFFICES = (Note.Kind.WEATHER, Note.Kind.DELAY, Note.Kind.TICKET)
NEEDS = {
    Note.Kind.WEATHER: ("station",),
    Note.Kind.DELAY: ("train", "station"),
    Note.Kind.TICKET: ("train", "station"),
    Note.Kind.FAILURE: ("told",),
}
_ASKED = {"station": "The station", "train": "The train", "told": "Who was told"}


def enter_note(
    district: District,
    actor: Person,
    kind: str,
    text: str,
    station: str = "",
    train: str = "",
    told: str = "",
    minutes: int | None = None,
) -> Note:
    if kind not in Note.Kind.values:
        raise BadInput("Choose the kind of entry.")
    given = {"station": station, "train": train, "told": told}
    given = {
        name: limited(
            value, _ASKED[name], 200 if name == "told" else 60, name in NEEDS.get(Note.Kind(kind), ())
        )
        for name, value in given.items()
    }
    text = limited(text, "The entry", LONGEST_NOTE, required=True)
    if minutes is not None and not 0 < minutes <= 24 * 60:
        raise BadInput("A delay is from 1 to 1440 minutes.")
    with sitting_at(district, actor) as sitting:
        place = sitting.place(station) if given["station"] else None
        if kind in FROM_OFFICES and place is not None:
            sitting.require_office(place)
        else:
            sitting.require_desk()
        given["station"] = "" if place is None else sitting.district.line.name(place)
        note = Note.objects.create(
            district=sitting.district,
            serial=sitting.serial,
            at=sitting.now,
            kind=kind,
            text=text,
            minutes=minutes,
            by=sitting.initials,
            stands=kind == Note.Kind.FAILURE,
            **given,
        )
        sitting.record("note", f"{note.get_kind_display()}: {note}")
    return note


def close_note(district: District, dispatcher: Person, note_id: int, strike: bool) -> Note:
    """Strikes a mistaken entry through, or else records that a failure has been put right."""
    with sitting_at(district, dispatcher) as sitting:
        sitting.require_desk()
        note = sitting.district.notes.filter(
            pk=note_id, struck=None, **({} if strike else {"stands": True})
        ).first()
        if note is None:
            raise BadInput("That entry has already been dealt with.")
        Note.objects.filter(pk=note.pk).update(
            stands=False, **{"struck" if strike else "restored": sitting.now}
        )
        sitting.record("strike" if strike else "note", f"{'Struck out' if strike else 'Restored'}: {note}")
    return note


def set_student(district: District, dispatcher: Person, initials: str) -> None:
    """A student's initials follow the dispatcher's on every entry, until taken off or the desk passes."""
    initials = limited(initials, "The initials", 5).lower()
    with sitting_at(district, dispatcher) as sitting:
        sitting.require_desk()
        District.objects.filter(pk=district.pk).update(student=initials)
        sitting.record(
            "student",
            f"Student {initials} is working the desk" if initials else "The student has left the desk",
        )
