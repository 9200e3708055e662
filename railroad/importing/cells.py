"""A sheet as a grid of tidy text, and the limits on its size."""

import re
import unicodedata
from dataclasses import dataclass, field

from railroad.errors import BadInput
from railroad.plan import DAY

MOST_ROWS, MOST_COLUMNS, MOST_CELLS, MOST_SHEETS = 20_000, 500, 250_000, 100
LONGEST_CELL = 400
_EXPONENT = re.compile(r"-?[0-9](\.[0-9]+)?[Ee][-+]0?[0-9]")
_ERROR = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|ERROR!)|#{3,}|Err:\d{3}")

# A row and a column, counted from 0.
Address = tuple[int, int]


@dataclass(frozen=True)
class Looks:
    """What a workbook shows besides its text."""

    bold: set[Address] = field(default_factory=set)
    # The first and last cell of each merged range.
    merged: list[tuple[Address, Address]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    is_hidden: bool = False


@dataclass(frozen=True)
class Grid:
    rows: list[list[str]]
    sheet: str = ""
    looks: Looks = field(default_factory=Looks)

    def at(self, row: int, column: int) -> str:
        return self.rows[row][column] if column < len(self.rows[row]) else ""

    def name(self, row: int, column: int) -> str:
        """As a spreadsheet shows it: Cell C7."""
        return self.called("cell", cell_name(row, column))

    def called(self, part: str, name: str) -> str:
        return f"Sheet {self.sheet}, {part} {name}" if self.sheet else f"{part.capitalize()} {name}"

    def wrong(self, row: int, column: int, why: str) -> BadInput:
        return BadInput(f'{self.name(row, column)}, "{self.at(row, column)[:40]}": {why}')


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def tidy(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        # Joiners and direction marks cannot be seen, and a terminal's colours come along with a copy.
        text = re.sub(r"\x1b\[[\d;]*m", "", unicodedata.normalize("NFC", text))
        text = "".join(c for c in text if c.isspace() or unicodedata.category(c) not in ("Cf", "Cc"))
        text = re.sub(r"[\uff0e\uff10-\uff1a]", lambda wide: chr(ord(wide[0]) - 0xFEE0), text)
    # Spreadsheets mark text with a leading apostrophe, or save it as ="text".
    return re.sub(r"""^'(?!'?$)|^="(.*)"$""", r"\1", " ".join(text.split()))[:LONGEST_CELL]


def why_unreadable(text: str) -> str:
    """For a cell in which the spreadsheet itself has no value."""
    if text[:1] == "=" and text.strip("="):
        return "this formula was never worked out. Open the file in a spreadsheet and save it again."
    return "the spreadsheet shows an error here." if text[:1] in "#E" and _ERROR.fullmatch(text) else ""


def time_shown(minutes: int, with_half: bool, is_padded: bool = False) -> str:
    """A spreadsheet's time cell. Its seconds tell it from a typed time, which may be of either half."""
    hour, minute = divmod(minutes % DAY, 60)
    if with_half:
        return f"{hour % 12 or 12}:{minute:02} {'AM' if hour < 12 else 'PM'}"
    return f"{hour:0{1 + is_padded}}:{minute:02}:00"


def check_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise BadInput(
            f"The rows and columns in use may make {MOST_CELLS:,} cells, and this file has more."
            " Copy the timetable into a new one."
        )


class Filling:
    """Gathers a file's sheets cell by cell, and refuses at the first cell that is past a limit."""

    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.columns: set[int] = set()
        self.rows = self.earlier_cells = 0

    def begin(self, sheet: str = "", is_hidden: bool = False) -> Looks:
        if len(self.grids) == MOST_SHEETS:
            raise BadInput(f"A workbook may have {MOST_SHEETS} sheets. Copy the timetable into a new one.")
        self.earlier_cells += self.rows * len(self.columns)
        self.rows, self.columns = 0, set()
        self.grids.append(Grid([], sheet, Looks(is_hidden=is_hidden)))
        return self.grids[-1].looks

    def put(self, row: int, column: int, text: str, is_bold: bool = False) -> None:
        if not (text := tidy(text)):
            return
        if _EXPONENT.fullmatch(text):
            text = f"{float(text):.10g}"
        grid = self.grids[-1]
        if row >= MOST_ROWS or column >= MOST_COLUMNS:
            raise BadInput(
                f"{grid.name(row, column)} is too far off: a sheet may have {MOST_ROWS:,} rows and"
                f" {MOST_COLUMNS} columns. Clear that cell, or copy the timetable into a new sheet."
            )
        grid.rows.extend([] for _ in range(row + 1 - len(grid.rows)))
        cells = grid.rows[row]
        self.rows += not cells
        self.columns.add(column)
        check_cells(self.earlier_cells + self.rows * len(self.columns))
        cells.extend([""] * (column + 1 - len(cells)))
        cells[column] = text
        if is_bold:
            grid.looks.bold.add((row, column))
