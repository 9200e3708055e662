"""A table on a sheet: what each of its rows and columns is taken for, and which of its cells were used.

It is always seen with its stations running down. A table with a train to each row is turned on its side.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from railroad.importing.cells import Address, Grid, cell_name, column_letters

MOST_TRAINS = 1000
OUT = "out"
SHAPES = {
    "down": "A column for each train",
    "across": "A row for each train",
    "stops": "A row for each stop",
    OUT: "Left out",
}
ABOUT_TRAINS = {
    "number": "Train number",
    "name": "Train name",
    "class": "Class",
    "direction": "Direction",
    "days": "Days",
    "passenger": "Passenger or freight",
}
ABOUT_STATIONS = {
    "mile": "Mile",
    "between": "Miles between",
    "office": "Office",
    "hours": "Office hours",
    "siding": "Siding, cars",
    "feet": "Siding, length",
    "register": "Register",
    "yard": "Yard limits",
}
TIMES = {"times": "Times", "arrive": "Arriving times", "leave": "Leaving times"}
COLUMN_MARKS = {
    "station": "Station",
    **TIMES,
    **ABOUT_STATIONS,
    "sides": "Ar and Lv",
    "half": "AM or PM",
    OUT: "Left out",
}
ROW_MARKS = {
    "station": "Station",
    "above": "Same station as before",
    "below": "Same station as next",
    "between": "Miles between",
    **ABOUT_TRAINS,
    "half": "AM or PM",
    "heading": "Headings",
    "title": "Title or note",
    OUT: "Left out",
}
STATION_ROWS = ("station", "above", "below")
# A row's mark that cuts the table in two.
ANOTHER = "another"


def row_marks_for(shape: str) -> dict[str, str]:
    if shape == "stops":
        return {"station": "Stop"} | {mark: ROW_MARKS[mark] for mark in ("heading", "title", OUT)}
    return ROW_MARKS


def column_marks_for(shape: str) -> dict[str, str]:
    return ABOUT_TRAINS | COLUMN_MARKS if shape == "stops" else COLUMN_MARKS


def key_of(part: str, sheet: int, row: int, column: int) -> str:
    """Names a cell, or a row, column or table by its first cell: "cell:E6", and "cell:2!E6" on sheet 2."""
    return f"{part}:{f'{sheet + 1}!' if sheet else ''}{cell_name(row, column)}"


@dataclass(eq=False)
class Table:
    grid: Grid
    sheet: int
    # Those of the sheet that hold something here. The rows may begin with the headings of the table above.
    sheet_rows: list[int]
    sheet_columns: list[int]
    corner: Address
    shape: str = "down"
    row_marks: dict[int, str] = field(default_factory=dict)
    column_marks: dict[int, str] = field(default_factory=dict)
    used: set[Address] = field(default_factory=set)
    is_left_out: bool = False

    @property
    def rows(self) -> list[int]:
        return self.sheet_columns if self.shape == "across" else self.sheet_rows

    @property
    def columns(self) -> list[int]:
        return self.sheet_rows if self.shape == "across" else self.sheet_columns

    @property
    def hidden(self) -> tuple[set[int], set[int]]:
        """The rows and the columns that the workbook does not show."""
        rows, columns = self.grid.looks.hidden_rows, self.grid.looks.hidden_columns
        return (columns, rows) if self.shape == "across" else (rows, columns)

    def address(self, row: int, column: int) -> Address:
        return (column, row) if self.shape == "across" else (row, column)

    def at(self, row: int, column: int) -> str:
        return self.grid.at(column, row) if self.shape == "across" else self.grid.at(row, column)

    def cells(self, row: int) -> Iterator[tuple[int, str]]:
        return ((column, text) for column in self.columns if (text := self.at(row, column)))

    def spot(self, row: int, column: int) -> "Spot":
        return Spot(self, row, column)

    def rows_marked(self, *marks: str) -> list[int]:
        return [row for row in self.rows if self.row_marks[row] in marks]

    def columns_marked(self, *marks: str) -> list[int]:
        return [column for column in self.columns if self.column_marks[column] in marks]

    @cached_property
    def _merged(self) -> dict[int, list[tuple[int, int, Address]]]:
        """For each row of the sheet, the columns that each merged cell covers."""
        found: dict[int, list[tuple[int, int, Address]]] = {}
        for (top, left), (bottom, right) in self.grid.looks.merged:
            if top < len(self.grid.rows) and self.grid.at(top, left):
                for row in range(top, min(bottom + 1, len(self.grid.rows), top + 500)):
                    found.setdefault(row, []).append((left, right, (top, left)))
        return found

    def covering(self, row: int, column: int) -> "Spot":
        """The cell itself, or the merged one that lies over it."""
        down, across = self.address(row, column)
        merged = () if self.at(row, column) else self._merged.get(down, ())
        first = next((first for left, right, first in merged if left <= across <= right), (down, across))
        return self.spot(*self.address(*first))

    @property
    def key(self) -> str:
        return key_of("table", self.sheet, *self.corner)

    def sheet_row_key(self, row: int) -> str:
        return key_of("row", self.sheet, row, self.corner[1])

    def sheet_column_key(self, column: int) -> str:
        return key_of("column", self.sheet, self.corner[0], column)

    def row_key(self, row: int) -> str:
        return self.sheet_column_key(row) if self.shape == "across" else self.sheet_row_key(row)

    def column_key(self, column: int) -> str:
        return self.sheet_row_key(column) if self.shape == "across" else self.sheet_column_key(column)

    def row_name(self, row: int) -> str:
        if self.shape == "across":
            return self.grid.called("column", column_letters(row))
        return self.grid.called("row", str(row + 1))

    def __str__(self) -> str:
        cells = f"{cell_name(*self.corner)} to {cell_name(self.sheet_rows[-1], self.sheet_columns[-1])}"
        return self.grid.called("cells", cells)


@dataclass(frozen=True)
class Spot:
    """A cell of a table."""

    table: Table
    row: int
    column: int

    @property
    def address(self) -> Address:
        return self.table.address(self.row, self.column)

    @property
    def text(self) -> str:
        return self.table.at(self.row, self.column)

    @property
    def key(self) -> str:
        return self.key_for("cell")

    def key_for(self, part: str) -> str:
        return key_of(part, self.table.sheet, *self.address)

    def use(self) -> None:
        self.table.used.add(self.address)

    @property
    def name(self) -> str:
        return self.table.grid.name(*self.address)

    def __str__(self) -> str:
        return f'{self.name}, "{self.text[:40]}"'
