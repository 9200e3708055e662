"""What is lawful in a timetable but probably a mistake."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, pairwise

from railroad.plan import DAY, Layout, Plan, layout_of, parts_of
from railroad.shared_track import UNSEEN, shared_track_in
from rules.lifecycle.doubtful_reports import FASTEST_MPH
from rules.model.line import OPPOSITE, Line, segments, stations
from rules.model.timetable import Schedule

MOST_WARNINGS = 100


def warnings_for(plan: Plan) -> list[str]:
    found = dict.fromkeys(f"{each} {UNSEEN}" for each in shared_track_in(plan))
    for warning in (each for district in parts_of(plan) for each in _warnings(layout_of(district))):
        if len(found) == MOST_WARNINGS and warning not in found:
            return [*found, f"There are more; these are the first {MOST_WARNINGS}."]
        found[warning] = None
    return list(found)


def _warnings(layout: Layout) -> Iterator[str]:
    line = layout.line
    for place in (line.places[0], line.places[-1]):
        if not line.stations[place].office:
            yield f"{line.name(place)} has no office, so trains that start there are cleared by telephone."
    for segment in filter(line.starts_again, range(len(line.tracks))):
        between = f"{line.name(segment)} and {line.name(segment + 1)}"
        yield f"The posts start again between {between}. An order's posts that occur twice mean both places."
    for timetable in layout.timetables:
        for schedule in timetable.schedules:
            yield from _impossible(line, schedule)
        for one, other in _close_together(line, timetable.schedules):
            yield from _crossings(line, timetable.schedules[one], timetable.schedules[other])


def _can_meet(line: Line, place: int) -> bool:
    return line.stations[place].can_hold_a_train or any(map(line.is_double, line.beside(place)))


def _close_together(line: Line, schedules: Sequence[Schedule]) -> Iterator[tuple[int, int]]:
    """Opposing schedules that are between the same two sidings at once. It saves trying every pair."""
    has_room = [_can_meet(line, place) for place in line.places]
    # Numbered by the meeting places behind them, so that track with no room to meet has one number.
    stretches = list(accumulate(has_room))
    spells: dict[int, list[tuple[float, float, int]]] = defaultdict(list)
    for n, schedule in enumerate(schedules):
        held = [
            (stretches[stop.place], stop.arrive - 0.5, stop.leave + 0.5)
            for stop in schedule.stops
            if not has_room[stop.place]
        ]
        for stop, later in pairwise(schedule.stops):
            low, high = sorted((stop.place, later.place))
            if stretches[low] == stretches[high - 1] and not line.is_double(low):
                held.append((stretches[low], stop.leave, later.arrive))
        for stretch, start, end in held:
            shift = start // DAY * DAY
            spells[stretch].append((start - shift, end - shift, n))
            if end - shift > DAY:
                spells[stretch].append((start - shift - DAY, end - shift - DAY, n))
    seen = set()
    for each in spells.values():
        present: dict[str, list[tuple[float, int]]] = {way: [] for way in line.directions}
        for start, end, n in sorted(each):
            way = schedules[n].direction
            opposing = present[OPPOSITE[way]] = [held for held in present[OPPOSITE[way]] if held[0] > start]
            present[way].append((end, n))
            for pair in ((min(n, other), max(n, other)) for _, other in opposing):
                if pair not in seen:
                    seen.add(pair)
                    yield pair


def _impossible(line: Line, schedule: Schedule) -> Iterator[str]:
    for stop, later in pairwise(schedule.stops):
        minutes = later.arrive - stop.leave
        if line.miles(stop.place, later.place) * 60 > FASTEST_MPH * minutes:
            yield (
                f"No {schedule.number} has {minutes} minute{'s' * (minutes != 1)} for the"
                f" {line.distance(stop.place, later.place):g} {line.customs.units}"
                f" from {line.name(stop.place)} to {line.name(later.place)}."
            )


def _crossings(line: Line, one: Schedule, other: Schedule) -> Iterator[str]:
    both = f"No {one.number} and No {other.number}"
    theirs = {stop.place: stop for stop in other.stops}
    shared = [stop for stop in one.stops if stop.place in theirs]
    can_meet = partial(_can_meet, line)
    # A schedule that runs past midnight can cross the next day's, or the last day's.
    for days in (each for each in (-1, 0, 1) if {(day + each) % 7 for day in one.days} & other.days):
        shift = days * DAY
        for stop in shared:
            there = theirs[stop.place]
            if max(stop.arrive, there.arrive + shift) <= min(
                stop.leave, there.leave + shift
            ) and not can_meet(stop.place):
                yield f"{both} are due to meet at {line.name(stop.place)}, which has no siding."
        for stop, later in pairwise(shared):
            overlap = max(stop.leave, theirs[later.place].leave + shift) < min(
                later.arrive, theirs[stop.place].arrive + shift
            )
            has_room = any(map(can_meet, stations(stop.place, later.place)[1:-1])) or any(
                map(line.is_double, segments(stop.place, later.place))
            )
            if overlap and not has_room:
                between = f"{line.name(stop.place)} and {line.name(later.place)}"
                yield f"{both} cross between {between}, away from a siding."
