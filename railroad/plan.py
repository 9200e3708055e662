"""The railroad file: checks a plan, and turns a district's part of it into a line and timetables.

A plan is the file's contents as plain data, with dates as text, so that it can be stored as it is.
"""

import json
import math
import re
import tomllib
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from difflib import get_close_matches
from functools import lru_cache
from itertools import combinations, filterfalse
from pathlib import Path
from typing import Any

from railroad.days import read_days
from railroad.encodings import decode_text
from railroad.errors import BadInput
from railroad.loops import name_the_ends
from rules.language.tokens import spelling_of
from rules.model.customs import AM_AND_PM, Customs
from rules.model.line import OPPOSITE, Line, Place, Signals, Station, segments
from rules.model.rulebooks import RULEBOOKS
from rules.model.timetable import Schedule, Stop, Timetable

Plan = dict[str, Any]

FORMAT = 1
LARGEST_FILE = 5 * 1024 * 1024
MOST_STATIONS = 300
CUSTOMS = ("clock", "units")
LONGEST_NAME = 60
DAY = 24 * 60
# Given to a timetable that names no date.
ALWAYS_IN_EFFECT = datetime(1800, 1, 1, 0, 1)
_TWICE = "A number stands twice only on other days, or for a run back from where the first one ends."
_KINDS: dict[Any, str] = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a table",
}


class BadPlan(BadInput):
    def __init__(self, problems: list[str]) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


@dataclass(frozen=True, eq=False)
class Layout:
    line: Line
    timetables: tuple[Timetable, ...]
    # When each office that is not continuous opens and closes.
    hours: dict[Place, tuple[time, time]]


class _Table:
    """One table of the file. It notes each problem, with where it stands, and carries on."""

    def __init__(self, data: Any, where: str, keys: str, problems: list[str]) -> None:
        self.data: Plan = data if isinstance(data, dict) else {}
        self.where, self.problems = where, problems
        if not isinstance(data, dict):
            problems.append(f"{where}: must be a table.")
        for key in sorted(self.data.keys() - set(keys.split())):
            near = get_close_matches(key.lower(), keys.split(), 1)
            self.wrong(key, "is not a known key." + (f" Is `{near[0]}` meant?" if near else ""))

    def wrong(self, key: str, what: str) -> None:
        self.problems.append(f"{self.where}: `{key}` {what}")

    def get(self, key: str, kind: type, default: Any = ...) -> Any:
        value: Any = self.data.get(key)
        if key not in self.data:
            if default is ...:
                self.wrong(key, "is missing.")
        elif type(value) not in ((int, float) if kind is float else (kind,)):
            self.wrong(key, f"must be {_KINDS[kind]}, not {json.dumps(value, ensure_ascii=False)[:40]}.")
        elif kind is str and not (0 < len(value.strip()) <= LONGEST_NAME and value.isprintable()):
            self.wrong(key, f"must be 1 to {LONGEST_NAME} characters on one line.")
        elif kind in (int, float) and not (math.isfinite(value) and abs(value) < 1e6):
            self.wrong(key, "is out of range.")
        else:
            return value.strip() if kind is str else value
        return kind() if default is ... else default

    def one_of(self, key: str, choices: Any, default: Any = ...) -> Any:
        value = self.get(key, str, default)
        if value and value.lower() not in choices:
            self.wrong(key, f'must be {" or ".join(choices)}, not "{value}".')
            return next(iter(choices))
        return value.lower()


def read_limited(path: Path) -> bytes:
    """No more of a file than shows it to be over the limit."""
    try:
        with path.open("rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise BadPlan([f"Cannot read {path}: {error.strerror}."]) from error


def load_plan(path: Path) -> Plan:
    return read_plan(read_limited(path))


def read_plan(content: bytes) -> Plan:
    if len(content) > LARGEST_FILE:
        raise BadPlan(["A railroad file may be 5 MB at most."])
    # Text copied from a web page or a word processor brings spaces that cannot be seen.
    text = re.sub("[\u200b-\u200d\ufeff]", "", re.sub("[\xa0\u202f]", " ", decode_text(content, guess=False)))
    try:
        data = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise BadPlan([f"This is not valid TOML: {error}."]) from error
    plan: Plan = json.loads(json.dumps(data, default=lambda moment: moment.isoformat()))
    name_the_ends(plan)
    check_plan(plan)
    return plan


def check_plan(plan: Plan) -> None:
    problems: list[str] = []
    top = _Table(plan, "The railroad", "format name rulebook superintendent clock units district", problems)
    if top.get("format", int, FORMAT) != FORMAT or "format" not in plan:
        top.wrong("format", f"must be {FORMAT}, the only format that this release reads.")
    top.get("name", str)
    top.get("superintendent", str)
    top.one_of("rulebook", RULEBOOKS)
    if top.get("clock", int, 12) not in (12, 24):
        top.wrong("clock", "must be 12 or 24.")
    top.one_of("units", ("miles", "km"), "miles")
    districts = top.get("district", list)
    if plan.get("district") == []:
        top.wrong("district", "needs at least one entry.")
    names = [str(district.get("name", "")).casefold() for district in districts if isinstance(district, dict)]
    if len(set(names)) < len(names):
        top.wrong("district", "has two entries of one name.")
    for number, district in enumerate(districts, 1):
        _district(district, number, problems)
    if problems:
        raise BadPlan(problems)


def parts_of(plan: Plan) -> list[Plan]:
    """Each district's part as the books keep it, with what the file says of the whole railroad's customs."""
    customs = {key: plan[key] for key in CUSTOMS if key in plan}
    return [district | customs for district in plan["district"]]


def as_filed(part: Plan) -> Plan:
    return {key: value for key, value in part.items() if key not in CUSTOMS}


def layout_of(district: Plan) -> Layout:
    """The same object for the same plan, so that what is worked out from it can be kept."""
    return _layout(json.dumps(district))


@lru_cache(maxsize=64)
def _layout(text: str) -> Layout:
    problems: list[str] = []
    part = json.loads(text)
    customs = Customs(part.get("clock", 12), part.get("units", "miles").strip().lower())
    layout = _district(as_filed(part), 1, problems, customs)
    if problems or layout is None:
        raise BadPlan(problems)
    return layout


def _label(data: Any, key: str, number: int) -> str:
    name = data.get(key) if isinstance(data, dict) else None
    return str(name)[:LONGEST_NAME] if name not in (None, "") else f"#{number}"


def _district(data: Any, number: int, problems: list[str], customs: Customs = AM_AND_PM) -> Layout | None:
    where = f"District {_label(data, 'name', number)}"
    table = _Table(data, where, "name directions superior stations stretches branch timetable", problems)
    if "branch" in table.data:
        table.wrong("branch", "cannot be run yet. Make the branch a district that ends at the junction.")
    table.get("name", str)
    known = len(problems)
    directions = tuple(str(each).lower() for each in table.get("directions", list))
    if "directions" in table.data and (len(directions) != 2 or OPPOSITE.get(directions[0]) != directions[1]):
        table.wrong("directions", 'must be two opposite directions, such as ["west", "east"].')
    has_directions = len(problems) == known
    superior = table.one_of("superior", directions if has_directions else OPPOSITE)
    stations, hours = _stations(table)
    if not has_directions or len(stations) < 2:
        return None
    tracks, signals = _stretches(table, stations)
    line = Line(stations, (directions[0], directions[1]), superior, tracks, signals)
    timetables = [
        _timetable(each, n, table, line) for n, each in enumerate(table.get("timetable", list, []), 1)
    ]
    if len({timetable.effective for timetable in timetables}) < len(timetables):
        table.wrong("timetable", "has two entries that take effect at the same time.")
    numbers = (schedule.number for timetable in timetables for schedule in timetable.schedules)
    customs = replace(customs, lettered=frozenset(filterfalse(str.isdecimal, numbers)))
    return Layout(replace(line, customs=customs), tuple(timetables), hours)


def _stations(district: _Table) -> tuple[tuple[Station, ...], dict[Place, tuple[time, time]]]:
    stations: list[Station] = []
    hours, before = {}, len(district.problems)
    rows = district.get("stations", list)
    if "stations" in district.data and not 2 <= len(rows) <= MOST_STATIONS:
        district.wrong("stations", f"must list 2 to {MOST_STATIONS} stations.")
    for number, row in enumerate(rows[:MOST_STATIONS], 1):
        where = f"{district.where}, station {_label(row, 'name', number)}"
        table = _Table(row, where, "name mile siding office register yard hours", district.problems)
        known = len(district.problems)
        station = Station(
            table.get("name", str),
            table.get("mile", float),
            table.get("siding", int, None),
            table.get("office", str, ""),
            table.get("register", bool, False),
            table.get("yard", bool, False),
        )
        if len(district.problems) == known:
            _check_station(
                table, station, stations, closes_a_loop=number == len(rows) and _is_loop(stations, station)
            )
        if opening := table.get("hours", list, None):
            times = [_minutes(each) for each in opening]
            if len(times) != 2 or times[0] is None or times[1] is None or not station.office:
                table.wrong("hours", 'must be when its office opens and closes, such as ["07:00", "18:00"].')
            else:
                hours[Place(number - 1)] = (time(*divmod(times[0], 60)), time(*divmod(times[1], 60)))
        stations.append(station)
    if len(stations) > 1 and not any("`mile`" in each for each in district.problems[before:]):
        _check_mileposts(district, stations)
    return tuple(stations), hours


def _is_loop(earlier: list[Station], last: Station) -> bool:
    lines = (Line((*earlier, last), (way, back), way, (), ()) for way, back in OPPOSITE.items())
    return any(line.loop for line in lines)


def _check_station(table: _Table, station: Station, earlier: list[Station], closes_a_loop: bool) -> None:
    if not any(word.isalnum() for word in spelling_of(station.name)):
        table.wrong("name", "needs a letter or a figure.")
    if any(spelling_of(other.name) == spelling_of(station.name) for other in earlier):
        table.wrong("name", "reads the same as an earlier station's.")
    calls = (other.office.casefold() for other in earlier[closes_a_loop:])
    if station.office and station.office.casefold() in calls:
        table.wrong("office", f'"{station.office}" is also an earlier station\'s call.')
    if station.siding is not None and station.siding < 1:
        table.wrong("siding", "must be at least 1 car. Leave it out where there is none.")
    if earlier and station.mile == earlier[-1].mile:
        table.wrong("mile", f"{station.mile:g} is out of sequence after {earlier[-1].name} at the same mile.")


def _check_mileposts(district: _Table, stations: list[Station]) -> None:
    """They may start again, but one station out of its turn is a slip of the pen."""
    line = Line(tuple(stations), ("", ""), "", (1,) * (len(stations) - 1), ())
    posts = [station.mile * line.rising for station in stations]
    for n in filter(line.starts_again, range(len(stations) - 1)):
        last, first = posts[n : n + 2]
        # A new series begins well back, and does not leap at once past where the old one stopped.
        if not (
            n > 0 and first <= posts[n - 1] and all(first < each <= last for each in posts[n + 2 : n + 3])
        ):
            district.problems.append(
                f"{district.where}, station {stations[n + 1].name}: `mile` {stations[n + 1].mile:g} is out of"
                f" sequence after {stations[n].name} at {stations[n].mile:g}."
            )


def _places(stations: tuple[Station, ...]) -> dict[tuple[str, ...], Place]:
    return {spelling_of(each.name): Place(n) for n, each in reversed(list(enumerate(stations)))}


def _stretches(
    district: _Table, stations: tuple[Station, ...]
) -> tuple[tuple[int, ...], tuple[Signals, ...]]:
    found: dict[int, tuple[int, Signals]] = {}
    places = _places(stations)
    for number, row in enumerate(district.get("stretches", list, []), 1):
        where = f"{district.where}, stretch from {_label(row, 'from', number)}"
        table = _Table(row, where, "from to tracks signals", district.problems)
        ends = []
        for key in ("from", "to"):
            name = table.get(key, str)
            if (place := places.get(spelling_of(name))) is not None:
                ends.append(place)
            elif name:
                table.wrong(key, f'names "{name}", which is not a station.')
        tracks = table.get("tracks", int, 1)
        if tracks not in (1, 2):
            table.wrong("tracks", "must be 1 or 2.")
        track = (tracks, table.one_of("signals", ("none", "abs", "ctc"), "none"))
        covered = segments(*ends) if len(ends) == 2 else range(0)
        if len(ends) == 2 and (not covered or found.keys() & set(covered)):
            table.wrong("to", "makes a stretch that is empty or overlaps another.")
        found |= dict.fromkeys(covered, track)
    plain: tuple[int, Signals] = (1, "none")
    each = [found.get(segment, plain) for segment in range(len(stations) - 1)]
    return tuple(tracks for tracks, _ in each), tuple(signals for _, signals in each)


def _timetable(data: Any, number: int, district: _Table, line: Line) -> Timetable:
    where = f"{district.where}, timetable {_label(data, 'number', number)}"
    table = _Table(data, where, "number effective schedule", district.problems)
    name = table.get("number", str if isinstance(table.data.get("number"), str) else int)
    effective = datetime.min
    try:
        effective = (
            datetime.fromisoformat(text).replace(tzinfo=None)
            if (text := table.get("effective", str))
            else effective
        )
    except ValueError:
        table.wrong("effective", "must be a date and time, such as 1946-05-07T00:01:00.")
    if effective != datetime.min and not date(1800, 1, 1) <= effective.date() <= date(2999, 1, 1):
        table.wrong("effective", "must be between the years 1800 and 2999.")
    schedules = [_schedule(each, n, table, line) for n, each in enumerate(table.get("schedule", list, []), 1)]
    by_number = defaultdict(list)
    # One whose number or times could not be read has had its own message.
    for schedule in (each for each in schedules if each.stops and (each.number != "0" or not table.problems)):
        by_number[schedule.number].append(schedule)
    backs = set()
    for alike in by_number.values():
        for pair in combinations(sorted(alike, key=lambda each: each.stops[0].leave), 2):
            if _is_out_and_back(*pair):
                backs.add(pair[1])
            elif pair[0].days & pair[1].days:
                table.wrong("schedule", f"has No {pair[0].number} twice. {_TWICE}")
                break
    schedules = [replace(each, is_back=True) if each in backs else each for each in schedules]
    return Timetable(str(name), effective, tuple(schedules))


def _is_out_and_back(out: Schedule, back: Schedule) -> bool:
    turns = out.terminal == back.initial and out.direction != back.direction
    return bool(out.days & back.days) and turns and out.stops[-1].arrive <= back.stops[0].leave


def _number(table: _Table) -> str:
    if not isinstance(table.data.get("number"), str):
        if (number := table.get("number", int)) < 0:
            table.wrong("number", "cannot be negative.")
        return str(number)
    word: str = table.get("number", str).upper()
    if word and not re.fullmatch(r"[A-Z0-9]{1,8}", word):
        table.wrong("number", 'must be a number, or up to 8 letters and figures such as "BN703".')
    return str(int(word)) if word.isascii() and word.isdecimal() else word or "0"


def _schedule(data: Any, number: int, timetable: _Table, line: Line) -> Schedule:
    where = f"{timetable.where}, schedule No {_label(data, 'number', number)}"
    table = _Table(data, where, "number name class direction passenger days times", timetable.problems)
    name, class_ = _number(table), table.get("class", int)
    title = table.get("name", str, "")
    if type(table.data.get("class")) is int and not 1 <= class_ <= 9:
        table.wrong("class", "must be 1 to 9.")
    direction = table.one_of("direction", line.directions)
    days = read_days(table.get("days", str, "daily"))
    if not days:
        table.wrong("days", 'must be like "daily", "daily except sunday" or "mon wed fri".')
    stops = _stops(table, line, line.step(direction))
    return Schedule(name, class_, direction, table.get("passenger", bool, False), days, stops, name=title)


def _minutes(text: Any) -> int | None:
    found = re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])(:00)?", text.strip()) if isinstance(text, str) else None
    return (int(found[1]) * 60 + int(found[2])) % DAY if found and int(found[1]) <= 24 else None


def _stops(table: _Table, line: Line, step: int) -> tuple[Stop, ...]:
    times: dict[Place, list[int]] = {}
    known, places = len(table.problems), _places(line.stations)
    for name, value in table.get("times", dict).items():
        place = places.get(spelling_of(name))
        both = [_minutes(each) for each in (value if isinstance(value, list) else [value, value])]
        if place is None:
            table.wrong("times", f'names "{name}", which is not a station.')
        elif len(both) != 2 or None in both:
            table.wrong("times", f'at {name} must be a 24-hour time such as "14:05", or [arrive, leave].')
        else:
            times[place] = [minute for minute in both if minute is not None]
    if len(times) < 2 and len(table.problems) == known:
        table.wrong("times", "needs at least two stations.")
    stops: list[Stop] = []
    latest = 0
    for place in sorted(times, key=lambda each: each * step):
        both_days: list[int] = []
        for minute in times[place]:
            later = latest + (minute - latest) % DAY
            if later - latest > DAY // 2 and (stops or both_days):
                table.wrong(
                    "times",
                    f"at {line.name(place)} is earlier than the time before it. Is the direction right?",
                )
                return ()
            both_days.append(latest := later)
        stops.append(Stop(place, *both_days))
    return tuple(stops)
