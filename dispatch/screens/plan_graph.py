"""A plan's schedules as a train graph. The plan need not be lawful: a wrong time is what it is to show."""

from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from statistics import median
from typing import NamedTuple

from dispatch.screens.graph import LETTER_WIDTH, LONGEST_NAME, Shape
from railroad.plan import DAY, Plan
from railroad.times import read_time
from rules.language.tokens import spelling_of
from rules.lifecycle.doubtful_reports import FASTEST_MPH
from rules.model.customs import KM_TO_A_MILE

WIDTH, RIGHT, TOP, BOTTOM = 500, 14, 34, 18
USUAL_GAP, LEAST_GAP, LEAST_HEIGHT, TALLEST = 30, 13, 170, 440
HOUR_WIDTH, CROWD = 30, 40
# A run between stations that takes this many times the train's usual pace, and at least this long.
SLOW_PACE, SLOW_MINUTES = 4, 30


@dataclass(frozen=True)
class _Row:
    station: Plan
    line: int
    mile: float


class _Leg(NamedTuple):
    """From one row to another, with the stay at the first."""

    start: int
    end: int
    arrive: int
    leave: int
    reached: int


@dataclass
class _Run:
    title: str
    number: str
    # The minutes of arriving and of leaving at each station.
    stops: list[tuple[tuple[str, ...], int, int]] = field(default_factory=list)


def graphs_of(plan: Plan) -> list[Shape]:
    return [
        _graph(district, runs, KM_TO_A_MILE if plan.get("units") == "km" else 1)
        for district in plan.get("district", ())
        for timetable in district.get("timetable", ())[-1:]
        if (runs := [_run(each, _in_order(each, district)) for each in timetable.get("schedule", ())])
    ]


def _in_order(schedule: Plan, district: Plan) -> list[str]:
    """A railroad file may list a schedule's stations in any order."""
    places = {spelling_of(station["name"]): n for n, station in enumerate(district["stations"])}
    names = list(schedule["times"])
    if all(spelling_of(name) in places for name in names):
        is_up = schedule["direction"].lower() != district["directions"][0].lower()
        names.sort(key=lambda name: places[spelling_of(name)], reverse=is_up)
    return names


def _run(schedule: Plan, names: list[str]) -> _Run:
    """Each time is placed nearest the one before it, so that one which is too early goes backwards."""
    number = str(schedule["number"])
    run, latest = _Run(f"No {number} {schedule.get('name', '')}".strip(), number), None
    for name in names:
        at, both = schedule["times"][name], []
        for text in at if isinstance(at, list) else [at]:
            clock = read_time(text)
            minute = clock.hour * 60 + clock.minute
            latest = minute if latest is None else latest + (minute - latest + DAY // 2) % DAY - DAY // 2
            both.append(latest)
        run.stops.append((spelling_of(name), both[0], both[-1]))
    return run


def _rows(district: Plan) -> list[_Row]:
    """Each branch is drawn under the main line, from its junction."""
    rows = [_Row(station, 0, station["mile"]) for station in district["stations"]]
    for line, branch in enumerate(district.get("branch", ()), 1):
        rows.append(_Row({"name": branch["junction"]}, line, 0))
        rows += [_Row(station, line, station["mile"]) for station in branch["stations"]]
    return rows


def _heights(rows: list[_Row]) -> list[float]:
    gaps = [abs(b.mile - a.mile) if a.line == b.line else 0 for a, b in pairwise(rows)]
    height = min(TALLEST, max(LEAST_HEIGHT, USUAL_GAP * len(gaps)))
    least = min(LEAST_GAP, height / len(gaps))
    gaps = [gap or median(gaps) or 1 for gap in gaps]
    scale = (height - least * len(gaps)) / sum(gaps)
    return [round(y, 1) for y in accumulate((least + gap * scale for gap in gaps), initial=TOP)]


def _hours_shown(runs: list[_Run]) -> range:
    """The day without its longest quiet spell."""
    spans = ((min(s[1] for s in run.stops), max(s[2] for s in run.stops)) for run in runs)
    busy = sorted(
        {hour % 24 for first, last in spans for hour in range(first // 60, min(last, first + DAY) // 60 + 1)}
    )
    last, first = max(pairwise([busy[-1] - 24, *busy]), key=lambda gap: gap[1] - gap[0])
    return range(first, last + 24 + 2)


def _legs(run: _Run, places: dict[tuple[str, ...], dict[int, int]]) -> list[_Leg]:
    """A junction has a row on each of its lines, and a leg keeps to one line if it can."""
    legs = []
    for (name, arrive, leave), (beyond, reached, _) in pairwise(run.stops):
        line = max(places[name].keys() & places[beyond].keys(), default=-1)
        start, end = (rows.get(line, min(rows.values())) for rows in (places[name], places[beyond]))
        legs.append(_Leg(start, end, arrive, leave, reached))
    return legs


def _odd_legs(legs: list[_Leg], rows: list[_Row], to_a_mile: float) -> list[int]:
    """Those that go backwards, impossibly fast, or far slower than the rest of the run."""
    ends = ((leg.reached - leg.leave, rows[leg.start], rows[leg.end]) for leg in legs)
    runs = [(minutes, abs(a.mile - b.mile) / to_a_mile * (a.line == b.line)) for minutes, a, b in ends]
    pace = median([minutes / miles for minutes, miles in runs if miles] or [0])
    return [
        n
        for n, (minutes, miles) in enumerate(runs)
        if miles * 60 > FASTEST_MPH * minutes
        or (miles and minutes > max(SLOW_MINUTES, SLOW_PACE * pace * miles))
    ]


def _graph(district: Plan, runs: list[_Run], to_a_mile: float) -> Shape:
    rows, hours = _rows(district), _hours_shown(runs)
    heights, start, end = _heights(rows), 60 * hours[0], 60 * hours[-1]
    left = 12 + LETTER_WIDTH * min(LONGEST_NAME, max(len(row.station["name"]) for row in rows))
    per_minute = (WIDTH - left - RIGHT) / (end - start)
    places: dict[tuple[str, ...], dict[int, int]] = {}
    for n, row in enumerate(rows):
        places.setdefault(spelling_of(row.station["name"]), {})[row.line] = n

    def x(minute: int) -> float:
        return round(left + (minute - start) * per_minute, 1)

    lines, labels = [], []
    for run in runs:
        legs = _legs(run, places)
        odd, first = _odd_legs(legs, rows, to_a_mile), legs[0]
        today = -((first.arrive - start) // DAY) * DAY
        # A run that goes off one edge comes back at the other.
        for shift in (today, today - DAY, today + DAY):
            paths = {
                n: f"M{x(leg.arrive + shift)} {heights[leg.start]}H{x(leg.leave + shift)}"
                f"L{x(leg.reached + shift)} {heights[leg.end]}"
                for n, leg in enumerate(legs)
                if min(leg.arrive, leg.reached) + shift <= end
                and start <= max(leg.leave, leg.reached) + shift
            }
            if paths:
                dashed = "".join(paths.get(n, "") for n in odd)
                lines.append({"title": run.title, "path": "".join(paths.values()), "odd": dashed})
        y = heights[first.start] + (-4 if first.end > first.start else 12)
        labels.append((y, x(first.leave + today), run.number))
    every = next(n for n in (1, 2, 3, 4, 6) if n * 60 * per_minute >= HOUR_WIDTH)
    return {
        "district": district["name"],
        "width": WIDTH,
        "height": heights[-1] + BOTTOM,
        "left": left,
        "right": WIDTH - RIGHT,
        "plot": WIDTH - RIGHT - left,
        "top": TOP - 16,
        "stations": _with_room(
            [(y, left, row.station["name"]) for y, row in zip(heights, rows, strict=True)]
        ),
        "hours": [(x(60 * n), f"{(n - 1) % 12 + 1}{'ap'[n // 12 % 2]}") for n in hours if n % every == 0],
        "lines": lines,
        "labels": _with_room(labels),
        "has_odd": any(line["odd"] for line in lines),
        "is_crowded": len(runs) > CROWD,
    }


def _with_room(labels: list[tuple[float, float, str]]) -> list[tuple[float, float, str]]:
    """Without those that would fall on the one before."""
    kept: list[tuple[float, float, str]] = []
    for y, x, words in sorted(labels):
        if (
            not kept
            or y - kept[-1][0] >= LEAST_GAP - 1
            or abs(x - kept[-1][1]) > LETTER_WIDTH * (len(words) + 1)
        ):
            kept.append((y, x, words))
    return kept
