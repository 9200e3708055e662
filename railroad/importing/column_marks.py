"""What each column of a table is taken for."""

import re
from itertools import pairwise

from railroad.importing.contents import mostly, number_in, runs_one_way
from railroad.importing.headings import plain
from railroad.importing.particulars import half_of, particulars_in, side_of
from railroad.importing.survey import Survey
from railroad.importing.tables import ABOUT_STATIONS, OUT

_SIDINGS = {"siding", "feet"}
_LENGTH = re.compile(r"\b(ft|feet|foot|m|met(er|re)s|in|inches|cm)\b")
_TOO_MANY_CARS = re.compile(r"[1-9],?\d{3}|[3-9]\d\d|ft|'")


def column_marks(survey: Survey) -> dict[int, str]:
    marks = dict.fromkeys(survey.time_columns, "times") | survey.own_columns
    taken = set(marks.values())
    for column in (each for each in survey.table.columns if each not in marks):
        mark = _mark(survey, column)
        # An office may have its call in one column and its hours' sign in another.
        is_second = (mark in taken and mark not in ("office", "sides", "half")) or (
            mark in _SIDINGS and bool(taken & _SIDINGS)
        )
        marks[column] = OUT if is_second and mark != "station" else mark
        taken.add(marks[column])
    for pair in pairwise(survey.time_columns):
        sides = {n: _side(survey, n) for n in pair if marks[n] == "times" and n not in survey.own_columns}
        if (
            set(sides.values()) == {"arrive", "leave"}
            and len({survey.numbers.get(n) for n in pair} - {None}) < 2
        ):
            marks |= sides
    return {column: marks[column] for column in survey.table.columns}


def _side(survey: Survey, column: int) -> str:
    return next(filter(None, (particulars_in(text).side for text in survey.heading(column))), "")


def _mark(survey: Survey, column: int) -> str:
    if column == survey.names:
        return "station"
    is_listed = survey.table.shape == "stops"
    if is_listed and (topic := "number" if column == survey.number_column else survey.topic(column)):
        return topic
    texts, kind, heading = survey.body(column), survey.kind(column), plain(" ".join(survey.heading(column)))
    figures = [number for text in texts if (number := number_in(text)) is not None]
    if mostly(texts, side_of):
        return "sides"
    if column - 1 in survey.time_columns and mostly(texts, half_of):
        return "half"
    if kind == "siding" and (_LENGTH.search(heading) or mostly(texts, _TOO_MANY_CARS.search)):
        return "feet"
    if kind == "mile" and not is_listed and not re.search(r"post|\bm ?p\b", heading) and _are_steps(figures):
        return "between"
    if not survey.heading(column) and len(texts) == len(survey.timed) and runs_one_way(texts):
        # Unless it merely counts the rows.
        return OUT if {abs(b - a) for a, b in pairwise(figures)} == {1} else "mile"
    return kind if kind in ABOUT_STATIONS else OUT


def _are_steps(figures: list[float]) -> bool:
    """Distances from station to station rise and fall at random. One slip among mileposts does not."""
    rises, falls = (sum(sign * (b - a) > 0 for a, b in pairwise(figures)) for sign in (1, -1))
    return len(figures) - 1 - max(rises, falls) > max(1, len(figures) // 5)
