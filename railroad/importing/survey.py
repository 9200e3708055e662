"""Where a table's times, stations and train numbers are, judged by what its cells hold."""

import re
from collections.abc import Callable, Container, Mapping
from functools import cached_property

from railroad.importing import headings
from railroad.importing.columns import looks_like_a_time
from railroad.importing.contents import (
    could_be_a_place,
    is_blank,
    is_figures,
    is_label,
    minutes_in,
    mostly,
    number_in,
    runs_one_way,
    times_among,
    times_are_digits,
)
from railroad.importing.particulars import Particulars, names_a_train, particulars_in, side_of
from railroad.importing.tables import OUT, STATION_ROWS, TIMES, Table, column_marks_for, row_marks_for
from railroad.importing.titles import titles_in

MOST_HEADING_ROWS = 30


class Survey:
    """Of a table in one shape. The user's own marks, and what the workbook hides, are taken as given."""

    def __init__(self, table: Table, answers: Mapping[str, str]) -> None:
        def given(
            lines: list[int], key: Callable[[int], str], marks: Container[str], hidden: set[int]
        ) -> dict[int, str]:
            own = {n: mark for n in lines if (mark := answers.get(key(n), "")) in marks} if answers else {}
            return dict.fromkeys(hidden.intersection(lines), OUT) | own

        self.table = table
        self.own_rows = given(table.rows, table.row_key, row_marks_for(table.shape), table.hidden[0])
        self.own_columns = given(
            table.columns, table.column_key, column_marks_for(table.shape), table.hidden[1]
        )

    @cached_property
    def cells(self) -> dict[int, dict[int, str]]:
        return {row: dict(self.table.cells(row)) for row in self.table.rows}

    @cached_property
    def as_digits(self) -> bool:
        return times_are_digits(
            [cells.get(n, "") for n in self.table.columns] for cells in self.cells.values()
        )

    @cached_property
    def timed(self) -> list[int]:
        """The rows that have times; in a table with none, those under the heading of the stations."""
        rows = {
            row: list(cells.values())
            for row, cells in self.cells.items()
            if self.own_rows.get(row, "station") in STATION_ROWS
        }
        found = [
            row
            for row, texts in rows.items()
            if row in self.own_rows or (texts[1:] and times_among(texts, self.as_digits))
        ]
        if len(found) > 1:
            return found
        heads = (
            row for row, cells in self.cells.items() if any(map(headings.heads_stations, cells.values()))
        )
        if (head := next(heads, None)) is None:
            return found
        return [row for row, texts in rows.items() if row > head and not any(map(is_label, texts[:1]))]

    @cached_property
    def above(self) -> list[int]:
        return [row for row in self.table.rows if not self.timed or row < self.timed[0]]

    @cached_property
    def under(self) -> list[int]:
        return [row for row in self.table.rows if self.timed and row > self.timed[-1]]

    def body(self, column: int) -> list[str]:
        return [text for row in self.timed if not is_blank(text := self.cells[row].get(column, ""))]

    @cached_property
    def heading_rows(self) -> list[int]:
        """Nearest first. A line by itself is a title, and the first stations may have no times."""
        rows, names = [], -1
        for row in self.above:
            cells = self.cells[row]
            is_station = could_be_a_place(name := cells.get(names, "")) and not is_label(name)
            if len(cells) > 1 and self.own_rows.get(row) != OUT and not is_station:
                rows.append(row)
            names = next((n for n, text in cells.items() if headings.heads_stations(text)), names)
        return rows[::-1][:MOST_HEADING_ROWS]

    def heading(self, column: int) -> list[str]:
        return [text for row in self.heading_rows if (text := self.table.covering(row, column).text)]

    def kind(self, column: int) -> str:
        """What its heading says that it holds of each station. That may take two lines."""
        lines = self.heading(column)
        return next(filter(None, map(headings.column_kind, [" ".join(lines[1::-1]), *lines])), "")

    def topic(self, column: int) -> str:
        """What its heading says that it holds of each train."""
        return "".join(map(headings.row_label, self.heading(column)[:1]))

    @cached_property
    def names(self) -> int | None:
        """The column of stations."""

        def score(column: int) -> tuple[float, bool, int]:
            places = list(filter(could_be_a_place, set(self.body(column))))
            weight = {"name": 3, "": 1}.get(self.kind(column), 0.1)
            if self.topic(column) == "number" and any(particulars_in(text).number for text in places):
                weight = 0.1
            return len(places) * weight, mostly(places, lambda text: len(text) > 4), -column

        if own := [column for column, mark in self.own_columns.items() if mark == "station"]:
            return own[0]
        free = [column for column in self.table.columns if column not in self.own_columns]
        if free and score(best := max(free, key=score))[0] >= 1:
            return best
        return next((column for column in free if self.kind(column) == "name"), None)

    @property
    def is_headed(self) -> bool:
        return self.names is not None and self.kind(self.names) == "name"

    def name(self, row: int) -> str:
        return "" if self.names is None else self.cells[row].get(self.names, "")

    @cached_property
    def time_columns(self) -> dict[int, None]:
        return dict.fromkeys(filter(self._has_times, self.table.columns))

    def _has_times(self, column: int) -> bool:
        if column in self.own_columns or column == self.names:
            return self.own_columns.get(column) in TIMES
        texts, kind, heading = self.body(column), self.kind(column), self.heading(column)
        if kind in ("hours", "minutes") or (self.table.shape == "stops" and self.topic(column)):
            return False
        if any(map(names_a_train, heading)) or mostly(
            texts, lambda t: looks_like_a_time(t) and number_in(t) is None
        ):
            return True
        # What is left could be miles, such as 6.50, or a siding, such as 1750.
        if kind:
            return False
        if not texts:
            return any(side_of(text) or text.isdecimal() for text in heading)
        if any(particulars_in(text).number or side_of(text) for text in heading):
            return any(map(minutes_in, texts)) or mostly(texts, is_figures)
        if self.as_digits:
            return mostly(texts, re.compile(r"\d{3,4}").fullmatch)
        return mostly(texts, looks_like_a_time) and not (runs_one_way(texts) and 0 in map(number_in, texts))

    def in_trains(self, row: int) -> list[str]:
        return [text for n, text in self.cells[row].items() if n in self.time_columns and not is_blank(text)]

    def about_trains(self, row: int) -> list[Particulars]:
        return list(map(particulars_in, self.in_trains(row)))

    def label(self, row: int) -> str:
        """What the row calls itself, beside its trains' columns."""
        texts = [text for column, text in self.cells[row].items() if column not in self.time_columns]
        # Among the columns' own headings, "Name" is that of the stations.
        return next(
            (each for each in map(headings.row_label, texts) if each and (each != "name" or len(texts) == 1)),
            "",
        )

    def has_strange_label(self, row: int) -> bool:
        return could_be_a_place(self.name(row)) and not is_label(self.name(row)) and not self.label(row)

    @cached_property
    def number_row(self) -> int | None:
        if own := [row for row, mark in self.own_rows.items() if mark == "number"]:
            return own[0]
        for rows in (self.above, [row for row in self.under if self.label(row) == "number"]):
            free = [row for row in rows if row not in self.own_rows]
            if free and self._as_numbers(best := max(free, key=self._as_numbers)):
                return best
        return None

    def _as_numbers(self, row: int) -> float:
        """How much a row is like that of the trains' numbers, and unlike their classes or engines."""
        label, texts = self.label(row), list(self.cells[row].values())
        if label not in ("", "number") or (len(texts) == 1 and len(self.time_columns) > 2):
            return 0
        if len(texts) == 1 and titles_in(texts[0]).timetable:
            return 0
        count = len({said.number for said in self.about_trains(row)} - {""}) / (1 if texts[1:] else 10)
        if label or any(map(names_a_train, texts)):
            return 3 * count
        if any(map(headings.column_kind, texts)):
            return 2 * count
        if self.has_strange_label(row):
            return 0 if any(map(headings.is_about_crews, texts)) else count / 2
        return count

    @cached_property
    def numbers(self) -> dict[int, str]:
        """Each train's, by its column."""
        if self.number_row is None:
            return {}
        texts = {n: self.table.covering(self.number_row, n).text for n in self.time_columns}
        return {n: number for n, text in texts.items() if (number := particulars_in(text).number)}

    @cached_property
    def number_column(self) -> int | None:
        """In a list of stops, the column of train numbers."""
        columns = [n for n in self.table.columns if n != self.names and n not in self.time_columns]
        labelled = [n for n in columns if self.topic(n) == "number"]
        bare = [
            n
            for n in columns
            if not self.heading(n) and mostly(self.body(n), lambda t: particulars_in(t).number)
        ]
        return next(iter(labelled + bare), None)
