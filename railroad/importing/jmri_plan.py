"""A JMRI file's segments and one of its schedules as a plan, with what JMRI lacks filled in and listed."""

import re
from itertools import groupby, pairwise
from typing import TypeVar

from railroad.errors import BadInput
from railroad.importing.fitting import fitted
from railroad.importing.imported import Imported, stop_text
from railroad.importing.jmri import Database, Schedule, Segment, Station, Stop, Train
from railroad.importing.routes import Routes
from railroad.importing.stations import USUAL_SIDING
from railroad.plan import DAY, Plan

Named = TypeVar("Named", Segment, Schedule)
_PASSENGER = re.compile(r"passenger|mail|commuter|express|limited|first", re.IGNORECASE)


def _labels(things: list[Named]) -> dict[str, Named]:
    """By name; with the layout's too where two layouts use one name."""
    names = [thing.name for thing in things]
    return {f"{t.layout.name}: {t.name}" if names.count(t.name) > 1 else t.name: t for t in things}


def _chosen(things: list[Named], wanted: str, kind: str) -> tuple[Named, list[str]]:
    labels: dict[str, Named] = _labels(things)
    matches = [
        label
        for label, t in labels.items()
        if not wanted or wanted.casefold() in (label.casefold(), t.name.casefold())
    ]
    if not matches:
        raise BadInput(f'There is no {kind} "{wanted}". The file has: {", ".join(labels)}.')
    return labels[matches[0]], list(dict.fromkeys([matches[0], *labels]))


def plan_of(database: Database, segment_name: str = "", schedule_name: str = "") -> Imported:
    return fitted(read_segments(database, segment_name, schedule_name))


def read_segments(database: Database, segment_name: str, schedule_name: str) -> Imported:
    """A segment that is named is taken alone. Otherwise those that join the first are its branches."""
    if not database.segments:
        raise BadInput("This JMRI file has no segment.")
    imported = Imported(assumptions=list(database.notes))
    segment, imported.segments = _chosen(database.segments, segment_name, "segment")
    own = sorted((s for s in database.schedules if s.layout is segment.layout), key=lambda s: -len(s.trains))
    schedule, imported.schedules = _chosen(own or [Schedule("1", segment.layout)], schedule_name, "schedule")
    stations = _in_order(segment)
    if len(stations) < 2:
        raise BadInput(f"The segment {segment.name} needs at least two stations.")
    calls: set[str] = set()
    district: Plan = {
        "name": segment.name[:60] or "Main Line",
        "directions": ["west", "east"],
        "stations": [_station(each, 0, calls) for each in stations],
    }
    others = (
        []
        if segment_name
        else [s for s in database.segments if s.layout is segment.layout and s is not segment]
    )
    joined = [segment, *_add_branches(district, others, calls, imported)]
    taken = {
        "segment": [label for label, each in _labels(database.segments).items() if each in joined],
        "schedule": imported.schedules[:1],
    }
    for kind, labels in (("segment", imported.segments), ("schedule", imported.schedules)):
        rest = ", ".join(label for label in labels if label not in taken[kind])
        imported.assume(
            f"Took the {kind}{'s' * (len(taken[kind]) > 1)} {' and '.join(taken[kind])}"
            + (f"; the file also has {rest}." if rest else ".")
        )
    if {b.distance - a.distance for a, b in pairwise(stations)} == {1}:
        imported.assume(
            "The stations are one foot apart, as OperationsPro writes them, so the times may be placeholders."
        )
    imported.assume("Trains run west as the distance rises. Miles are scale miles on the fast clock.")
    imported.assume(
        "Every station has a train order office, and the line is single track without block signals."
    )
    imported.assume(f"A station with a siding, double track or staging has a siding for {USUAL_SIDING} cars.")
    imported.assume(
        "Trains run daily. Passenger, mail and commuter trains are first class, and the rest second."
    )
    number = int(schedule.name) if re.fullmatch(r"[0-9]{1,5}", schedule.name) else schedule.name[:60] or 1
    schedules = _schedules(imported, schedule, Routes(district))
    imported.assemble(segment.layout.name[:60] or "My Railroad", district, number, schedules)
    imported.plan |= {"units": "km"} if segment.layout.metric else {}
    return imported


def _in_order(segment: Segment) -> list[Station]:
    return sorted(segment.stations, key=lambda station: station.distance)


def _add_branches(
    district: Plan, waiting: list[Segment], calls: set[str], imported: Imported
) -> list[Segment]:
    """JMRI's junction is a station of one name on two segments. Returns the segments that joined."""
    known = {station["name"]: station for station in district["stations"]}
    joined: list[Segment] = []
    while segment := next((s for s in waiting if any(each.name in known for each in s.stations)), None):
        waiting.remove(segment)
        stations = _in_order(segment)
        at, *more = (n for n, station in enumerate(stations) if station.name in known)
        if more:
            ends = " and ".join(stations[n].name for n in (at, *more))
            imported.left_out.append(
                f"The segment {segment.name} joins at {ends}, and a branch has one junction."
            )
            continue
        joined.append(segment)
        junction = stations[at]
        if junction.has_siding or junction.has_staging:
            known[junction.name].setdefault("siding", USUAL_SIDING)
        arms = [arm for arm in (stations[at + 1 :], stations[:at][::-1]) if arm]
        for arm in arms:
            rows = [_station(each, junction.distance, calls) for each in arm]
            name = (
                f"{segment.name[:28]} to {arm[-1].name[:28]}"
                if arms[1:] or not segment.name
                else segment.name[:60]
            )
            district.setdefault("branch", []).append(
                {"name": name, "junction": junction.name, "stations": rows}
            )
            known |= {row["name"]: row for row in rows}
    return joined


def _station(station: Station, start: float, calls: set[str]) -> Plan:
    letters = re.sub(r"\W", "", station.name.upper()) or "X"
    possible = (letters[0] + each for each in [*letters[1:], *map(str, range(len(calls) + 1))])
    row: Plan = {
        "name": station.name,
        "mile": round(abs(station.distance - start) / station.segment.layout.unit, 2),
    }
    row |= {"siding": USUAL_SIDING} if station.has_siding or station.has_staging else {}
    row["office"] = next(call for call in possible if call not in calls)
    calls.add(row["office"])
    return row | ({"yard": True} if station.has_staging else {})


def _on_district(train: Train, routes: Routes) -> tuple[list[Stop], str]:
    """The train's stops on the segments taken, and why it cannot be a schedule if it cannot."""
    # Two stops running at one station, as at a junction, are one stay there.
    stays = [list(same) for _, same in groupby(train.stops, key=lambda stop: stop.station.name)]
    stops = [
        Stop(stay[0].station, stay[0].arrive, stay[-1].depart)
        for stay in stays
        if stay[0].station.name in routes.places
    ]
    if len(stops) < 2:
        return stops, "it has only one stop on this segment" if stops else "it does not run on this segment"
    if routes.turns_back([stop.station.name for stop in stops]):
        return stops, "it turns back, so run it as an extra with a return"
    times = [minute for stop in stops for minute in (stop.arrive, stop.depart)]
    return stops, "its times run backwards" if any(
        (b - a) % DAY > DAY // 2 for a, b in pairwise(times)
    ) else ""


def _schedules(imported: Imported, schedule: Schedule, routes: Routes) -> list[Plan]:
    made: list[Plan] = []
    for train in sorted(schedule.trains, key=lambda each: each.stops[0].depart if each.stops else 0):
        stops, why_not = _on_district(train, routes)
        if why_not:
            imported.left_out.append(f"{train.name} cannot be a schedule: {why_not}.")
            continue
        if beyond := dict.fromkeys(
            s.station.name for s in train.stops if s.station.name not in routes.places
        ):
            imported.left_out.append(f"The times of {train.name} at {', '.join(beyond)}, on another segment.")
        found = re.fullmatch(r"(?:no\.? ?|#)?([0-9]{1,5})", train.name.lower())
        passenger = bool(_PASSENGER.search(train.kind))
        made.append(
            {
                "number": int(found[1]) if found else train.name[:60] or "Unnamed",
                "class": 1 if passenger else 2,
                "direction": routes.direction(stops[0].station.name, stops[1].station.name),
                "passenger": passenger,
                "days": "daily",
                "times": {
                    stop.station.name: stop_text(
                        stop.arrive, stop.arrive if stop is stops[-1] else stop.depart
                    )
                    for stop in stops
                },
            }
        )
    return made
