"""The set-up form's fields, and the plan that they make.

The form is a tree of the text typed, so that whatever is wrong with it can be shown again as it was.
Text that is not what its key needs passes into the plan unchanged, for the plan's own check to name.
"""

import re
from collections.abc import Mapping
from datetime import datetime
from itertools import groupby
from typing import Any

from railroad.errors import BadInput
from railroad.plan import ALWAYS_IN_EFFECT, DAY, FORMAT, Plan
from railroad.times import read_time
from rules.language.tokens import spelling_of
from rules.model.line import OPPOSITE

Form = dict[str, Any]
TRACKS = {
    "1 none": "Single",
    "1 abs": "Single, block signals",
    "1 ctc": "Single, CTC",
    "2 none": "Double",
    "2 abs": "Double, block signals",
    "2 ctc": "Double, CTC",
}
_PARTS = ("district", "station", "timetable", "schedule", "time")
_NAME = re.compile(rf"(?:(?:{'|'.join(_PARTS)})\.[0-9]{{1,4}}\.)*[a-z]+")
# Past this many, a train's times are the lines of one field, so that the page stays quick and can be sent.
MOST_TIME_FIELDS = 4000
# Within the server's limits on what one request may carry.
MOST_FIELDS, MOST_TIMES = 45_000, 300_000
FIELDS_IN_A_ROW = 9


def blank_district() -> Form:
    return {
        "name": "",
        "down": "west",
        "superior": "down",
        "station": [{}, {}, {}],
        "timetable": [{"number": "1", "schedule": []}],
    }


def blank_form() -> Form:
    return {"rulebook": "np1945", "district": [blank_district()]}


def form_of(plan: Plan) -> Form:
    return {key: plan.get(key, "") for key in ("name", "superintendent", "clock", "units")} | {
        "rulebook": plan["rulebook"].strip().lower(),
        "district": [_district_form(each) for each in plan["district"]],
    }


def _effective_text(moment: datetime) -> str:
    return "" if moment == ALWAYS_IN_EFFECT else f"{moment:%Y-%m-%d %H:%M}"


def _station_rows(line: Plan, above: list[Form]) -> list[Form]:
    """`above` is the row that heads a branch. It stands for the junction, where a stretch may begin."""
    rows = above + [station | {"hours": "-".join(station.get("hours", ()))} for station in line["stations"]]
    names = [spelling_of(row.get("junction") or row["name"]) for row in rows]
    for stretch in line.get("stretches", ()):
        first, last = sorted(names.index(spelling_of(stretch[end])) for end in ("from", "to"))
        for row in rows[first:last]:
            row["track"] = f"{stretch.get('tracks', 1)} {stretch.get('signals', 'none').lower()}"
    return rows


def _district_form(district: Plan) -> Form:
    """The branches are in the list of stations, each under a row of its own, so a train has one column."""
    stations = _station_rows(district, [])
    for branch in district.get("branch", ()):
        heading = {"kind": "branch", "branch": branch["name"], "junction": branch["junction"]}
        ways = {
            "away": branch.get("directions", [""])[0].lower(),
            "superior": branch.get("superior", "").lower(),
        }
        stations += _station_rows(branch, [heading | ways])
    names = [spelling_of(row.get("name", "")) for row in stations]
    down = district["directions"][0].lower()
    ways = {down: "down", OPPOSITE[down]: "up"}

    def schedule_form(schedule: Plan) -> Form:
        times = {
            spelling_of(name): "/".join(at) if isinstance(at, list) else at
            for name, at in schedule["times"].items()
        }
        way = schedule["direction"].lower()
        return schedule | {"way": ways.get(way, way), "time": [{"at": times.get(name, "")} for name in names]}

    timetables = [
        {
            "number": timetable["number"],
            "effective": _effective_text(datetime.fromisoformat(timetable["effective"])),
            "schedule": [schedule_form(each) for each in timetable.get("schedule", ())],
        }
        for timetable in district.get("timetable", ())
    ]
    superior = "down" if district["superior"].lower() == down else "up"
    return {
        "name": district["name"],
        "down": down,
        "superior": superior,
        "station": stations,
        "timetable": timetables,
    }


def count_times(form: Form) -> int:
    """Refuses a form too large to be sent back."""
    sizes = [
        (len(district["station"]), sum(len(timetable["schedule"]) for timetable in district["timetable"]))
        for district in form["district"]
    ]
    times = sum(stations * trains for stations, trains in sizes)
    if times > MOST_TIMES or FIELDS_IN_A_ROW * sum(map(sum, sizes)) > MOST_FIELDS:
        raise BadInput(
            f"The form can hold {MOST_FIELDS // FIELDS_IN_A_ROW:,} stations and trains,"
            f" and {MOST_TIMES:,} times. Change this railroad in its file, and import that."
        )
    return times


def _numbered(node: Form) -> Form:
    return {
        key: dict(enumerate(map(_numbered, value))) if key in _PARTS else value for key, value in node.items()
    }


def posted_form(fields: Mapping[str, Any], over: Form | None = None) -> Form:
    """Names like district.0.station.3.mile make the tree, or change the one that is given."""
    tree = _numbered(over or {})
    for name in filter(_NAME.fullmatch, fields):
        *path, leaf = name.split(".")
        if leaf in _PARTS:
            continue
        node = tree
        for kind, index in zip(path[::2], path[1::2], strict=True):
            node = node.setdefault(kind, {}).setdefault(int(index), {})
        if leaf == "lines":
            lines = str(fields[name]).rstrip().splitlines()
            node["time"] = {n: {"at": line.strip()} for n, line in enumerate(lines)}
        else:
            node[leaf] = str(fields[name]).strip()

    def listed(node: Form) -> Form:
        return {
            key: [listed(value[n]) for n in sorted(value)] if key in _PARTS else value
            for key, value in node.items()
        }

    return squared(listed(tree))


def squared(form: Form) -> Form:
    """Gives every schedule a time for every station."""
    for district in form.setdefault("district", []):
        count = len(district.setdefault("station", []))
        for timetable in district.setdefault("timetable", []):
            for schedule in timetable.setdefault("schedule", []):
                times: list[Form] = [*schedule.get("time", ()), *({} for _ in range(count))]
                # Lines typed past the last station stay in sight, for the check to name.
                if count and (surplus := [each["at"] for each in times[count:] if each.get("at")]):
                    times[count - 1] = {"at": " ".join([times[count - 1].get("at", ""), *surplus]) + " ?"}
                schedule["time"] = times[:count]
    return form


def rearranged(form: Form, command: str) -> Form:
    """Carries out a button such as "add district.0.station.3" or "drop district.0.timetable.1".

    "branch district.0.station.9" starts a branch under the last station.
    """
    verb, _, path = command.partition(" ")
    try:
        *above, kind, index = path.split(".")
        node = form
        for name, number in zip(above[::2], above[1::2], strict=True):
            node = node[name][int(number)]
        at = int(index)
        lists = (
            [node[kind], *(s["time"] for t in node["timetable"] for s in t["schedule"])]
            if kind == "station"
            else [node[kind]]
        )
        if verb == "branch" and kind == "station":
            node[kind] += [{"kind": "branch"}, {}, {}]
            return squared(form)
        for each in lists:
            each[at : at + (verb == "drop")] = [blank_district() if kind == "district" else {}] * (
                verb == "add"
            )
    except (KeyError, IndexError, ValueError, TypeError) as error:
        raise BadInput("That part of the form is no longer there.") from error
    return squared(form)


def _number(text: Any) -> Any:
    text = str(text)
    if re.fullmatch(r"-?[0-9]{1,9}", text):
        return int(text)
    return float(text.replace(",", ".")) if re.fullmatch(r"-?[0-9]{0,9}[.,][0-9]{1,9}", text) else text


def _clock(text: str) -> str:
    try:
        return f"{read_time(text):%H:%M}"
    except BadInput:
        return text


def _given(table: Plan) -> Plan:
    return {key: value for key, value in table.items() if value not in ("", None, []) and value is not False}


def plan_from(form: Form) -> Plan:
    heading = _given({key: form.get(key) for key in ("name", "rulebook", "superintendent", "units")})
    heading |= _given({"clock": _number(form.get("clock", ""))})
    return {"format": FORMAT, **heading, "district": [_district_plan(each) for each in form["district"]]}


def _station_plan(row: Form) -> Plan:
    return _given(
        {
            "name": row.get("name"),
            "mile": _number(row.get("mile", "")),
            "siding": _number(row.get("siding", "")),
            "office": row.get("office"),
            "register": bool(row.get("register")),
            "yard": bool(row.get("yard")),
            "hours": [_clock(each) for each in re.split(r"-|\u2013| to ", row.get("hours", "")) if each],
        }
    )


def _branch_plan(heading: Form, rows: list[Form]) -> Plan:
    away = heading.get("away", "")
    said = {
        "name": heading.get("branch"),
        "junction": heading.get("junction"),
        "directions": [away, OPPOSITE.get(away, "")] if away else None,
        "superior": heading.get("superior"),
    }
    stretches = _stretches([heading | {"name": heading.get("junction", "")}, *rows])
    return _given(said) | {"stations": list(map(_station_plan, rows))} | _given({"stretches": stretches})


def _district_plan(district: Form) -> Plan:
    down = district.get("down") or "west"
    ways = {"down": down, "up": OPPOSITE.get(down, "")}
    rows: dict[int, Form] = {}
    lines: list[list[Form]] = [[]]
    for n, row in enumerate(district["station"]):
        if row.get("kind") == "branch":
            lines.append([row])
        # A row left wholly empty is only room to type in.
        elif any(row.get(key, "") != "" for key in ("name", "mile", "siding", "office")):
            lines[-1].append(rows.setdefault(n, row))
    main, *branches = lines
    timetables = [
        {
            "number": _number(timetable.get("number", "")),
            "effective": _effective(timetable.get("effective", "")),
            "schedule": [
                _schedule_plan(each, rows, ways, bool(branches))
                for each in timetable["schedule"]
                if each.get("number", "") != "" or any(t.get("at") for t in each["time"])
            ],
        }
        for timetable in district["timetable"]
    ]
    heading = {
        "name": district.get("name"),
        "directions": list(ways.values()),
        "superior": ways.get(district.get("superior", "")),
    }
    return (
        _given(heading)
        | {"stations": list(map(_station_plan, main))}
        | _given(
            {
                "stretches": _stretches(main),
                "branch": [_branch_plan(first, rest) for first, *rest in branches],
                "timetable": timetables,
            }
        )
    )


def _effective(text: str) -> str:
    if found := re.fullmatch(r"(\d{4}-\d\d-\d\d)(?:[ T](.+))?", text):
        return f"{found[1]}T{_clock(found[2] or '0:01')}:00"
    return text or ALWAYS_IN_EFFECT.isoformat()


def _stretches(rows: list[Form]) -> list[Plan]:
    found = []
    for track, same in groupby(range(len(rows) - 1), key=lambda n: rows[n].get("track", "")):
        if track in TRACKS and track != "1 none":
            span, (tracks, signals) = list(same), track.split()
            found.append(
                {
                    "from": rows[span[0]].get("name", ""),
                    "to": rows[span[-1] + 1].get("name", ""),
                    "tracks": int(tracks),
                    "signals": signals,
                }
            )
    return found


def _schedule_plan(schedule: Form, rows: dict[int, Form], ways: dict[str, str], has_branches: bool) -> Plan:
    way = schedule.get("way", "down")
    times = {}
    for n in sorted(rows, reverse=way == "up"):
        if both := [
            _clock(each.strip()) for each in schedule["time"][n].get("at", "").split("/") if each.strip()
        ]:
            times[rows[n].get("name", "")] = both if len(both) > 1 else both[0]
    particulars = {
        "number": _number(schedule.get("number", "")),
        "name": schedule.get("name"),
        "class": _number(schedule.get("class", "")),
        "direction": ways.get(way, way),
    }
    return _given(particulars) | {
        "passenger": bool(schedule.get("passenger")),
        "days": schedule.get("days") or "daily",
        "times": _in_order_of_time(times) if has_branches else times,
    }


def _in_order_of_time(times: Plan) -> Plan:
    """Over a junction the rows are not in running order. The run begins after its longest wait."""
    try:
        clocks = {name: read_time(at[0] if isinstance(at, list) else at) for name, at in times.items()}
    except BadInput:
        return times
    names = sorted(clocks, key=clocks.__getitem__)
    minutes = [clocks[name].hour * 60 + clocks[name].minute for name in names]
    first = max(range(len(names)), key=lambda n: (minutes[n] - minutes[n - 1]) % DAY, default=0)
    return {name: times[name] for name in names[first:] + names[:first]}
