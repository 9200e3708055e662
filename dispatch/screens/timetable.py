"""A plan laid out as an employee timetable."""

from typing import Any

from railroad.days import written_days
from railroad.plan import ALWAYS_IN_EFFECT, DAY, Plan, layout_of, parts_of
from rules.model.line import Line
from rules.model.names import ORDINALS
from rules.model.timetable import Schedule


def _figure(line: Line, minutes: int, with_half: bool) -> str:
    hour, minute = divmod(minutes % DAY, 60)
    if line.customs.clock == 24:
        return f"{hour:02}.{minute:02}"
    return f"{hour % 12 or 12}.{minute:02}" + (" AM" if hour < 12 else " PM") * with_half


def _column(line: Line, schedule: Schedule) -> dict[str, Any]:
    cells: list[list[str]] = [[] for _ in line.stations]
    half = -1
    for stop in schedule.stops:
        for minutes in dict.fromkeys((stop.arrive, stop.leave)):
            cells[stop.place].append(
                _figure(line, minutes, minutes // 720 != half or stop.place == schedule.terminal)
            )
            half = minutes // 720
    return {
        "number": schedule.number,
        "name": schedule.name,
        "class": f"{ORDINALS[schedule.class_ - 1]} class",
        "days": written_days(schedule.days).title().replace("Except", "ex."),
        "cells": [each[:: line.step(schedule.direction)] for each in cells],
    }


def timetables_of(plan: Plan) -> list[dict[str, Any]]:
    """A page for each timetable of each district. The best trains stand nearest the stations."""
    pages = []
    for district in parts_of(plan):
        layout = layout_of(district)
        line = layout.line
        for timetable in layout.timetables or [None]:
            ranked = sorted(
                timetable.schedules if timetable else (), key=lambda each: (each.class_, each.stops[0].leave)
            )
            down, up = ([_column(line, s) for s in ranked if s.direction == way] for way in line.directions)
            down.reverse()
            rows = [
                ([c["cells"][n] for c in down], station, [c["cells"][n] for c in up])
                for n, station in enumerate(line.stations)
            ]
            effective = timetable.effective if timetable and timetable.effective > ALWAYS_IN_EFFECT else None
            pages.append(
                {
                    "district": district["name"],
                    "timetable": timetable,
                    "effective": effective,
                    "line": line,
                    "down": down,
                    "up": up,
                    "rows": rows,
                }
            )
    return pages
