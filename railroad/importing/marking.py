"""Settles which way a table lies, and has its rows and columns marked."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice, pairwise
from statistics import median

from railroad.importing.column_marks import column_marks
from railroad.importing.columns import HALF_DAY
from railroad.importing.contents import could_be_a_place, minutes_in, mostly
from railroad.importing.particulars import names_a_train, particulars_in, side_of
from railroad.importing.row_marks import row_marks
from railroad.importing.survey import Survey
from railroad.importing.tables import MOST_TRAINS, Table

_SAMPLE = 30


def mark(table: Table, answers: Mapping[str, str]) -> bool:
    """Returns whether it looks like a timetable: it has numbered trains, or says that it lists stations."""
    surveys = {shape: Survey(replace(table, shape=shape), answers) for shape in ("down", "across", "stops")}
    shape = answers.get(table.key, "")
    if shape not in surveys:
        shape = (
            "stops"
            if _lists_stops(surveys["stops"])
            else max(("down", "across"), key=lambda each: _fit(surveys[each]))
        )
    survey = surveys[shape]
    table.shape, table.column_marks = shape, column_marks(survey)
    table.row_marks = row_marks(survey, table.column_marks)
    # A list of crews or of industries may be headed "Name" or "Location" too.
    has_facts = not {"mile", "between", "office"}.isdisjoint(table.column_marks.values())
    is_of_stations = survey.is_headed and (
        has_facts or any("station" in text.lower() for text in survey.heading(survey.names or 0))
    )
    return survey.names is not None and bool(survey.numbers or is_of_stations or shape == "stops")


def _lists_stops(survey: Survey) -> bool:
    """Each train's number comes again and again, down a column."""
    if len(survey.table.columns) > _SAMPLE or survey.names is None or survey.number_column is None:
        return False
    names, trains = survey.body(survey.names), set(survey.body(survey.number_column))
    is_listed = bool(survey.topic(survey.number_column)) or (
        len(set(names)) < len(names) and not survey.numbers
    )
    return is_listed and 0 < len(survey.time_columns) <= 2 and 0 < 2 * len(trains) <= len(names)


def _fit(survey: Survey) -> float:
    """How well it reads with the stations running down. Each sign counts for 1 at most."""
    if len(survey.table.columns) > 3 * MOST_TRAINS or len(survey.timed) < 2 or survey.names is None:
        return 0
    names, columns = survey.body(survey.names), survey.time_columns
    if not mostly(names, could_be_a_place):
        return 0
    places = {text for text in names if could_be_a_place(text) and not particulars_in(text).number}
    # A train's times go by small steps, and a station's by leaps.
    steps = [
        min((b - a) % HALF_DAY, (a - b) % HALF_DAY)
        for column in islice(columns, _SAMPLE)
        for a, b in pairwise(minute for text in survey.body(column)[:_SAMPLE] for minute in minutes_in(text))
    ]
    signs = (
        survey.is_headed,
        len(places) / len(survey.timed),
        len(set(survey.numbers.values())) / max(len(columns), 1),
        any(names_a_train(text) or side_of(text) for n in columns for text in survey.heading(n)),
        1 / (1 + median(steps) / 30) if steps else 0,
    )
    return sum(signs)
