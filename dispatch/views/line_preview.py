"""What a line would come to when it is a call or an OS, and no order."""

import json

from django.http import HttpResponse

from dispatch.views.visits import Visit
from orders.books import books_of, situation_of
from orders.call_line import CallLine, read_call
from orders.districts import calls_abroad
from orders.os_line import OsLine, read_os
from railroad.errors import BadInput
from railroad.models import District
from rules import check
from rules.advice.review import Review
from rules.lifecycle.acts import Call
from rules.model.clauses import RunExtra
from rules.model.findings import refuses
from rules.model.situation import Situation
from rules.movement.section_numbers import known_at

Context = dict[str, object]


def line_preview(visit: Visit, text: str) -> HttpResponse | None:
    situation = situation_of(visit.district, visit.now)
    try:
        if call := read_call(situation, text):
            context = _of_a_call(visit.district, situation, call)
        elif report := read_os(situation, text):
            context = _of_an_os(situation, report)
        else:
            return None
    except BadInput as fault:
        context = {"fault": str(fault)}
    return visit.fragment("line-preview.html", 200, typed=text, **context)


def _of_a_call(district: District, situation: Situation, call: CallLine) -> Context:
    given, findings = call.particulars, check(situation, Call(call.name, call.origin))
    for theirs, abroad in calls_abroad(district, books_of(district), call.name, situation.now):
        findings += check(theirs, abroad)
    said = [
        f"at {situation.name(call.origin)}",
        *([] if call.destination is None else [f"for {situation.name(call.destination)}"]),
        *(f"{job} {name}" for job in ("conductor", "engineer") if (name := getattr(given, job))),
        *(f"{n} {what}" for what in ("loads", "empties", "tons", "feet") if (n := getattr(given, what))),
    ]
    return {
        "act": "call-line",
        "button": "Call",
        "train": call.designation,
        "said": ", ".join(said),
        "hint": "" if given.conductor else "Names and cars may follow, after commas.",
        "findings": findings,
        "is_refused": refuses(findings),
    }


def _of_an_os(situation: Situation, report: OsLine) -> Context:
    """The train, station and movement that are shown are the ones that the press will enter."""
    station = situation.name(report.place)
    return {
        "act": "os",
        "button": "OS",
        "train": known_at(situation, report.train, report.place, arriving=report.movement == "arrived"),
        "said": f"{report.movement} {station} {situation.spoken(report.at) if report.at else 'now'}",
        "is_filled_in": report.is_filled_in,
        "values": json.dumps(
            {
                "train": report.train.key,
                "station": station,
                "movement": report.movement,
                "time": situation.spoken(report.at) if report.at else "",
            }
        ),
    }


def call_wanted(visit: Visit, review: Review) -> str:
    """For a running order whose engine is not on the sheet, the call that would put it there."""
    line, unknown = visit.district.line, {name.engine for name in review.draft.naming.unknown}
    runs = (clause for clause in review.draft.wording.reading.clauses if isinstance(clause, RunExtra))
    run = next((each for each in runs if each.train.engine in unknown), None)
    if run is None or not all(0 <= place < len(line.stations) for place in (run.start, run.end)):
        return ""
    kind = "psgr " * run.train.passenger
    return f"call {kind}{run.train.engine} from {line.name(run.start)} to {line.name(run.end)}"
