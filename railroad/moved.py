"""Released import paths, and where each now leads. Nothing of ours uses the old ones.

The functions import what they need when they are called, since this runs as the package is imported.
"""

from dataclasses import dataclass, field, replace
from functools import reduce
from typing import TYPE_CHECKING

from rules.old_names import MovedNames, keep_old_names

if TYPE_CHECKING:
    from railroad.importing.cells import Grid
    from railroad.importing.columns import Figure
    from railroad.importing.imported import Imported
    from railroad.importing.titles import Titles

MODULES: dict[str, str] = {}

NAMES: MovedNames = {
    "railroad.importing.cells": {
        "railroad.importing.workbooks": "LARGEST_UNPACKED is_workbook workbook_grids",
        "railroad.moved": "text_grids",
    },
    "railroad.importing.columns": {"railroad.moved": "figures_in"},
    "railroad.importing.headings": {
        "railroad.importing.titles": "Titles",
        "railroad.moved": "titles_above train_number",
    },
    "railroad.importing.spreadsheet": {
        "railroad.importing.stations": "OFFICE_MARKS USUAL_SIDING",
        "railroad.moved": "HEADING_WITHIN TrainColumn best_of",
    },
}

# A heading is now found wherever it stands.
HEADING_WITHIN = 60


@dataclass
class TrainColumn:
    column: int
    number: int
    class_: int | None = None
    direction: str = ""
    days: str = ""
    passenger: bool | None = None
    half: str = ""
    figures: "dict[int, list[Figure]]" = field(default_factory=dict)


def text_grids(text: str) -> "list[Grid]":
    """One reading for each separator, the likeliest first."""
    from railroad.importing.text_sheets import SEPARATORS, likeliest_separator, text_grid

    return [text_grid(text, each) for each in dict.fromkeys([likeliest_separator(text), *SEPARATORS])]


def best_of(grids: "list[Grid]") -> "Imported":
    """The first sheet, or reading of a text, that holds a timetable."""
    from railroad.importing.fitting import fitted
    from railroad.importing.imported import Imported
    from railroad.importing.spreadsheet import read_sheets

    readings = [read_sheets([grid], Imported()) for grid in grids] or [read_sheets([], Imported())]
    return fitted(next((each for each in readings if each.plan), readings[0]).settled())


def figures_in(grid: "Grid", row: int, column: int) -> "list[Figure]":
    from railroad.importing.columns import NO_TIME, NoSuchTime, read_times

    try:
        figures = [] if NO_TIME.fullmatch(text := grid.at(row, column)) else read_times(text)[0]
    except NoSuchTime as wrong:
        raise grid.wrong(row, column, str(wrong)) from wrong
    return [
        replace(each, row=row, is_certain=each.is_certain or each.is_padded or each.is_time_cell)
        for each in figures
    ]


def titles_above(grid: "Grid", heading_row: int) -> "Titles":
    from railroad.importing.titles import Titles, titles_in

    lines = [cell for row in grid.rows[:heading_row] for cell in row if cell]
    return reduce(Titles.filled_from, map(titles_in, lines), Titles())


def train_number(text: str) -> int | None:
    from railroad.importing.particulars import particulars_in

    number = particulars_in(text).number
    return int(number) if number.isdecimal() else None


keep_old_names("railroad", MODULES, NAMES)
