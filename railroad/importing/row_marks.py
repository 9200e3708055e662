"""What each row of a table is taken for."""

import re
from collections import Counter

from railroad.importing import headings
from railroad.importing.cells import why_unreadable
from railroad.importing.columns import DITTO
from railroad.importing.contents import (
    could_be_a_place,
    distance_in,
    is_figures,
    is_label,
    minutes_in,
    mostly,
)
from railroad.importing.particulars import half_of, side_of
from railroad.importing.station_names import bare_name
from railroad.importing.survey import Survey
from railroad.importing.tables import ABOUT_STATIONS, ABOUT_TRAINS, OUT

_NOTES = re.compile(r"(foot ?)?notes?|remarks|legend|key|special instructions|symbols|signs")


def row_marks(survey: Survey, column_marks: dict[int, str]) -> dict[int, str]:
    return _Rows(survey, column_marks).marks()


class _Rows:
    def __init__(self, survey: Survey, column_marks: dict[int, str]) -> None:
        self.survey, self.cells, self.column_marks = survey, survey.cells, column_marks
        self.is_listed = survey.table.shape == "stops"
        self.has_miles = "mile" in column_marks.values()
        self.known = set(survey.numbers.values())
        self.timed = set(survey.timed)
        self.last_name = ""
        self.has_names = "name" in survey.own_rows.values()

    def marks(self) -> dict[int, str]:
        survey = self.survey
        body = range(0)
        if survey.timed:
            body = range(
                self._end(survey.timed[0], survey.above[::-1]), self._end(survey.timed[-1], survey.under) + 1
            )
        marks = {}
        for row in survey.table.rows:
            if row in survey.own_rows:
                marks[row] = survey.own_rows[row]
            elif row == survey.number_row and not self.is_listed:
                marks[row] = "number"
            elif row in body:
                marks[row] = self._among_stations(row)
            else:
                marks[row] = self._beside_stations(row, is_above=not body or row < body[0])
            if marks[row] == "station":
                self.last_name = headings.plain(bare_name(self._name(row))) or "?"
        return marks

    def _name(self, row: int) -> str:
        text = self.survey.name(row)
        return text if re.search(r"[^\W_]|#", text) and not DITTO.fullmatch(text) else ""

    def _end(self, end: int, beyond: list[int]) -> int:
        """The stations at the ends may have no times, or none that are plainly so."""
        for row in beyond:
            if (row != self.survey.number_row or self.is_listed) and self._is_station(
                row, abs(row - end) == 1
            ):
                end = row
            elif self._name(row) or not mostly(list(self.cells[row].values()), is_figures):
                break
        return end

    def _is_station(self, row: int, is_next: bool) -> bool:
        name, times = self._name(row), self.survey.in_trains(row)
        if not could_be_a_place(name) or is_label(name) or headings.is_footer(name):
            return False
        facts = (
            text for n, text in self.cells[row].items() if self.column_marks[n] in (*ABOUT_STATIONS, "number")
        )
        if any(re.search(r"\d", text) and not headings.column_kind(text) for text in facts):
            return True
        if self.has_miles or not is_next or len(name.split()) > 3:
            return False
        if times:
            return not all(map(self._names_trains, times)) and all(
                minutes_in(text) or why_unreadable(text) or (self.survey.as_digits and text.isdecimal())
                for text in times
            )
        return (
            row > self.survey.timed[-1]
            and not _NOTES.fullmatch(headings.plain(name))
            and not re.search(r"[:=*]", name)
        )

    def _names_trains(self, text: str) -> bool:
        """Whether a cell gives nothing but numbers of the table's trains."""
        words = set(re.findall(r"\w+", text.upper())) - {"NO", "NOS", "MEET", "MEETS", "PASS", "AND"}
        return bool(words) and words <= self.known and not re.search(r"\d[:.]\d\d", text)

    def _among_stations(self, row: int) -> str:
        survey, name, cells = self.survey, self._name(row), self.cells[row]
        if row not in self.timed:
            if headings.is_footer(name) or any(
                cells == self.cells[n] for n in survey.heading_rows if n != row
            ):
                return OUT
            if survey.label(row) not in ("", "number") and survey.in_trains(row) and not self.is_listed:
                return survey.label(row)
        if self.is_listed:
            return "station" if (name and len(cells) > 1) or row in self.timed else OUT
        if len(cells) == 1 and not survey.in_trains(row) and distance_in(*cells.values()) is not None:
            return "between"
        if not name:
            return self._with_no_name(row)
        if headings.plain(bare_name(name)) == self.last_name or side_of(name):
            return "above"
        return OUT if len(cells) == 1 and self.has_miles else "station"

    def _with_no_name(self, row: int) -> str:
        texts = self.survey.in_trains(row)
        if texts and all(map(half_of, texts)):
            return "half"
        if all(
            self._names_trains(text) or not (re.search(r"\d", text) or why_unreadable(text)) for text in texts
        ):
            return OUT
        # In a column that begins "Lv", a row marked "Ar" has its station's name on the next.
        top = self.cells[self.survey.timed[0]]
        sides = ((_side(text), _side(top.get(n, "")) or "leave") for n, text in self.cells[row].items())
        is_first_of_two = next((own != first for own, first in sides if own), False)
        return "below" if is_first_of_two or not self.last_name else "above"

    def _beside_stations(self, row: int, is_above: bool) -> str:
        survey, texts = self.survey, list(self.cells[row].values())
        if self.is_listed:
            return "title" if len(texts) == 1 else "heading" if is_above else OUT
        if any(map(headings.is_footer, texts)):
            return OUT
        said = [each for each in survey.about_trains(row) if each.given()]
        if said and (label := survey.label(row)):
            return "heading" if label == "number" else label
        has_headings = len(texts) > 1 and any(map(headings.column_kind, texts))
        topics = Counter("days" if each.days else each.given()[0].rstrip("_") for each in said)
        topic = max(topics, key=topics.__getitem__, default="")
        if topic not in ("", "number", "name"):
            return topic if topic in (*ABOUT_TRAINS, "half") else "heading"
        if topic and len(texts) > 1 and survey.has_strange_label(row) and not has_headings:
            return OUT
        # Words over one or two of the columns may be titles that begin there.
        is_under_numbers = survey.number_row is not None and row > survey.number_row
        is_full = len(said) > 2 or len(texts) == len(survey.time_columns) > 1
        if (
            topic == "name"
            and is_above
            and not self.has_names
            and (is_under_numbers or has_headings or is_full)
        ):
            self.has_names = True
            return "name"
        return "heading" if has_headings or (topic and not is_above and len(texts) > 1) else "title"


def _side(text: str) -> str:
    """Of a cell that is, or begins with, Ar or Lv."""
    return side_of(text.partition(" ")[0])
