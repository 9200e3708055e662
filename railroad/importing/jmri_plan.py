"""One segment and one schedule of a JMRI file, as a plan, with what JMRI lacks filled in and listed."""

import re
from itertools import count, groupby, pairwise
from typing import TypeVar

from railroad.errors import BadInput
from railroad.importing.imported import Imported, stop_text
from railroad.importing.jmri import Database, Schedule, Segment, Station, Stop, Train
from railroad.importing.spreadsheet import USUAL_SIDING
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
    if not database.segments:
        raise BadInput("This JMRI file has no segment.")
    imported = Imported(assumptions=list(database.notes))
    segment, imported.segments = _chosen(database.segments, segment_name, "segment")
    own = sorted((s for s in database.schedules if s.layout is segment.layout), key=lambda s: -len(s.trains))
    schedule, imported.schedules = _chosen(own or [Schedule("1", segment.layout)], schedule_name, "schedule")
    stations = sorted(segment.stations, key=lambda station: station.distance)
    if len(stations) < 2:
        raise BadInput(f"The segment {segment.name} needs at least two stations.")
    for others, kind in ((imported.segments, "segment"), (imported.schedules, "schedule")):
        imported.assume(
            f"Took the {kind} {others[0]}"
            + (f"; the file also has {', '.join(others[1:])}." if others[1:] else ".")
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
    district = {
        "name": segment.name[:60] or "Main Line",
        "directions": ["west", "east"],
        "stations": _stations(stations),
    }
    number = int(schedule.name) if re.fullmatch(r"[0-9]{1,5}", schedule.name) else schedule.name[:60] or 1
    return imported.assemble(
        segment.layout.name[:60] or "My Railroad", district, number, _schedules(imported, schedule, stations)
    )


def _stations(stations: list[Station]) -> list[Plan]:
    rows: list[Plan] = []
    for station in stations:
        letters = re.sub(r"\W", "", station.name.upper()) or "X"
        calls = (letters[0] + each for each in [*letters[1:], *map(str, range(len(stations)))])
        row: Plan = {"name": station.name, "mile": round(station.distance / station.segment.layout.unit, 2)}
        row |= {"siding": USUAL_SIDING} if station.has_siding or station.has_staging else {}
        row["office"] = next(call for call in calls if all(call != other["office"] for other in rows))
        rows.append(row | ({"yard": True} if station.has_staging else {}))
    return rows


def _on_segment(train: Train, stations: list[Station]) -> tuple[list[Stop], str]:
    """The train's stops on the segment, and why it cannot be a schedule if it cannot."""
    places = {station.name: n for n, station in enumerate(stations)}
    # Two stops running at one station, as at a junction, are one stay there.
    stays = [list(same) for _, same in groupby(train.stops, key=lambda stop: stop.station.name)]
    stops = [
        Stop(stay[0].station, stay[0].arrive, stay[-1].depart)
        for stay in stays
        if stay[0].station.name in places
    ]
    steps = {places[b.station.name] > places[a.station.name] for a, b in pairwise(stops)}
    if len(stops) < 2:
        return stops, "it has only one stop on this segment" if stops else "it does not run on this segment"
    if len(steps) > 1 or len({stop.station.name for stop in stops}) < len(stops):
        return stops, "it turns back, so run it as an extra with a return"
    times = [minute for stop in stops for minute in (stop.arrive, stop.depart)]
    return stops, "its times run backwards" if any(
        (b - a) % DAY > DAY // 2 for a, b in pairwise(times)
    ) else ""


def _schedules(imported: Imported, schedule: Schedule, stations: list[Station]) -> list[Plan]:
    names = [station.name for station in stations]
    own_numbers = {
        train: re.fullmatch(r"(?:no\.? ?|#)?([0-9]{1,5})", train.name.lower()) for train in schedule.trains
    }
    taken = {int(found[1]) for found in own_numbers.values() if found}
    made: list[Plan] = []
    for train in sorted(schedule.trains, key=lambda each: each.stops[0].depart if each.stops else 0):
        stops, why_not = _on_segment(train, stations)
        if why_not:
            imported.left_out.append(f"{train.name} cannot be a schedule: {why_not}.")
            continue
        is_west = names.index(stops[0].station.name) < names.index(stops[1].station.name)
        found = own_numbers[train]
        if found and all(each["number"] != int(found[1]) for each in made):
            entry: Plan = {"number": int(found[1])}
        else:
            entry = {
                "number": next(n for n in count(1 if is_west else 2, 2) if n not in taken),
                "name": train.name[:60] or "Unnamed",
            }
            taken.add(entry["number"])
        passenger = bool(_PASSENGER.search(train.kind))
        times = {
            stop.station.name: stop_text(stop.arrive, stop.arrive if stop is stops[-1] else stop.depart)
            for stop in stops
        }
        made.append(
            entry
            | {
                "class": 1 if passenger else 2,
                "direction": "west" if is_west else "east",
                "passenger": passenger,
                "days": "daily",
                "times": times,
            }
        )
    if numbered := [f"{each['name']} is No {each['number']}" for each in made if "name" in each]:
        imported.assume(f"A schedule needs a number of its own, so {', '.join(numbered)}.")
    return made
