"""A district's trains as schedules. One that runs through several tables is one train."""

from dataclasses import replace

from railroad.days import EVERY_DAY, read_days
from railroad.importing.imported import Imported, clock_text, stop_text
from railroad.importing.joining import District
from railroad.importing.routes import Routes
from railroad.importing.trains import Call, Train
from railroad.plan import DAY, Plan
from rules.model.line import OPPOSITE


def schedules_of(district: District, plan: Plan, imported: Imported) -> list[Plan]:
    """Also settles the directions in `plan`, the district's, from those of its trains."""
    routes = Routes(plan)
    for train in district.trains:
        train.calls = [replace(call, station=district.stations[call.station.key]) for call in train.calls]
    runnable = []
    for train in district.trains:
        if routes.turns_back(_names(train)):
            imported.left_out.append(
                f"{train.spot}: {train} turns back, or passes its stations in another order than the rest."
                " Run it as an extra."
            )
        else:
            runnable.append(train)
    _settle_directions(runnable, routes, imported)
    by_number: dict[str, list[Train]] = {}
    for train in runnable:
        _enter(train, by_number.setdefault(train.said.number or train.spot.key, []), routes, imported)
    made = []
    for train in (train for same in by_number.values() for train in same):
        if len(train.calls) > 1:
            made.append(_schedule(train, routes, imported))
        elif train.said.number:
            imported.left_out.append(f"{train.spot}: {train} needs times at two stations at least.")
    return made


def _names(train: Train) -> list[str]:
    return [call.station.name for call in train.calls]


def _settle_directions(trains: list[Train], routes: Routes, imported: Imported) -> None:
    # For each line, and each direction that might run down it, the trains that say so.
    votes: dict[int, dict[str, list[Train]]] = {}
    for train in trains:
        if train.said.direction and len(train.calls) > 1:
            line, step = routes.leaving(*_names(train)[:2])
            down = train.said.direction if step > 0 else OPPOSITE[train.said.direction]
            votes.setdefault(line, {}).setdefault(down, []).append(train)
    for line, ways in votes.items():
        down = max(ways, key=lambda way: len(ways[way]))
        routes.lines[line]["directions"] = [down, OPPOSITE[down]]
        for train in (train for way, each in ways.items() if way != down for train in each):
            why = f"{train} is shown as {train.said.direction}ward, but its times run the other way."
            imported.fault(train.spot, why)
    if 0 not in votes:
        main = routes.lines[0]
        ends = f"{main['stations'][0]['name']} to {main['stations'][-1]['name']}"
        key = f"direction:{len(imported.plan['district']) + 1}" if imported.plan else "direction"
        options = {way: way.capitalize() for way in OPPOSITE}
        down = imported.ask(key, f"No direction is given. Which way is it from {ends}?", options, "west")
        main["directions"] = [down, OPPOSITE[down]]


def _enter(train: Train, same: list[Train], routes: Routes, imported: Imported) -> None:
    """One number may stand twice on other days, or out and back."""
    table = train.spot.table
    for other in (each for each in same if _days(train) & _days(each)):
        calls = [] if other.spot.table is table else _run_together(other.calls, train.calls)
        if calls and not routes.turns_back([call.station.name for call in calls]):
            other.calls, other.said = calls, other.said.filled_from(train.said)
            imported.assume("A number that stands in several tables is one train, which runs through.")
            return
        ways = [routes.direction(*_names(each)[:2]) for each in (train, other) if len(each.calls) > 1]
        if len(ways) == 2 and ways[0] == ways[1]:
            line = "row" if table.shape == "across" else "column"
            elsewhere = f", with other times: {other.spot.name}. Leave one out, or give each its days"
            imported.fault(
                train.spot, f"{train} already has a {line}{elsewhere * (other.spot.table is not table)}."
            )
            return
    same.append(train)


def _days(train: Train) -> frozenset[int]:
    return read_days(train.said.days) or EVERY_DAY


def _run_together(one: list[Call], other: list[Call]) -> list[Call]:
    """The calls of both as those of one run, if they can be."""
    if not one or not other:
        return one or other
    if other[-1].station is one[0].station and one[-1].station is not other[0].station:
        one, other = other, one
    calls = {call.station: call for call in one}
    shared = [call for call in other if call.station in calls]
    # The other's minutes may count from a later midnight.
    since, then = (
        (calls[shared[0].station].arrive, shared[0].leave) if shared else (one[-1].leave, other[0].arrive)
    )
    wait = (then - since) % DAY
    if wait > DAY // 2 and not shared:
        return []
    shift = since + (wait if wait <= DAY // 2 else wait - DAY) - then
    for call in other:
        known, arrive, leave = calls.get(call.station), call.arrive + shift, call.leave + shift
        goes_on = known is one[-1] and call is other[0] and leave >= known.arrive
        if known and not goes_on and not {known.arrive, known.leave} & {arrive, leave}:
            return []
        calls[call.station] = (
            Call(call.station, min(arrive, known.arrive), max(leave, known.leave))
            if known
            else Call(call.station, arrive, leave)
        )
    return sorted(calls.values(), key=lambda call: call.arrive)


def _schedule(train: Train, routes: Routes, imported: Imported) -> Plan:
    said, last = train.said, train.calls[-1]
    if said.class_ is None:
        imported.assume("A train with no class given is second class.")
    if not said.days:
        imported.assume("A train with no days given runs daily.")
    if said.passenger is None:
        imported.assume("First-class trains carry passengers, and others do not.")
    if last.leave != last.arrive:
        imported.left_out.append(
            f"{train} ends at {last.station.name}, so its leaving at {clock_text(last.leave)} is not kept."
        )
    return {
        "number": int(said.number) if said.number.isdecimal() else said.number,
        **({"name": said.name} if said.name else {}),
        "class": said.class_ or 2,
        "direction": routes.direction(*_names(train)[:2]),
        "passenger": said.class_ == 1 if said.passenger is None else said.passenger,
        "days": said.days or "daily",
        "times": {
            call.station.name: stop_text(call.arrive, call.arrive if call is last else call.leave)
            for call in train.calls
        },
    }
