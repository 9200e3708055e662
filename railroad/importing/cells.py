"""Workbooks and separated text, as grids of tidy text."""

import csv
import io
import re
import unicodedata
import zipfile
import zlib
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineError, CalamineWorkbook

from railroad.errors import BadInput

LARGEST_UNPACKED = 50 * 1024 * 1024
MOST_ROWS, MOST_COLUMNS = 20_000, 500
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TOO_BIG = (
    f"A sheet may have {MOST_ROWS:,} rows and {MOST_COLUMNS} columns. Copy the timetable into a new one."
)


@dataclass(frozen=True)
class Grid:
    rows: list[list[str]]
    sheet: str = ""

    def at(self, row: int, column: int) -> str:
        return self.rows[row][column] if column < len(self.rows[row]) else ""

    def name(self, row: int, column: int) -> str:
        """As a spreadsheet shows it: Cell C7."""
        letters = chr(64 + column // 26) * (column >= 26) + chr(65 + column % 26)
        return f"{f'Sheet {self.sheet}, cell' if self.sheet else 'Cell'} {letters}{row + 1}"

    def wrong(self, row: int, column: int, why: str) -> BadInput:
        return BadInput(f'{self.name(row, column)}, "{self.at(row, column)[:40]}": {why}')


def tidy(text: str) -> str:
    visible = "".join(c for c in text if unicodedata.category(c) != "Cf")
    # Spreadsheets mark text with a leading apostrophe, or save it as ="text".
    bare = re.sub(r"""^'|^="(.*)"$""", r"\1", " ".join(visible.split()))
    return re.sub(r"[\uff0e\uff10-\uff1a]", lambda wide: chr(ord(wide[0]) - 0xFEE0), bare)


def text_grids(text: str) -> list[Grid]:
    """One reading for each separator in the text. The one that makes a timetable is the right one."""
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    text = "\n" + text[declared.end() :] if declared else text
    grids = []
    for separator in declared[1] if declared else sorted("\t;,|", key=text.count, reverse=True):
        try:
            rows = list(
                csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
            )
        except csv.Error as error:
            raise BadInput(f"This is neither a spreadsheet nor separated text: {error}.") from error
        grids.append(_grid(rows))
    return grids


def _grid(rows: list[list[str]], sheet: str = "") -> Grid:
    for row in rows:
        while row and not row[-1]:
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    if len(rows) > MOST_ROWS or any(len(row) > MOST_COLUMNS for row in rows):
        raise BadInput(_TOO_BIG)
    return Grid([[tidy(cell) for cell in row] for row in rows], sheet)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def workbook_grids(content: bytes) -> list[Grid]:
    try:
        if content.startswith(_ZIP):
            _check_size(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names
        }
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        NotImplementedError,
        RuntimeError,
        EOFError,
    ) as error:
        raise BadInput(f"This cannot be read as an xlsx or ods workbook: {error}.") from error
    return [
        _grid([[_text(cell) for cell in row] for row in rows], name * (len(sheets) > 1))
        for name, rows in sheets.items()
    ]


def _check_size(content: bytes) -> None:
    """The reader makes every cell up to the furthest, so a small file can stand for billions."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            raise BadInput("The file unpacks to more than 50 MB, which is more than any timetable needs.")
        for member in archive.infolist():
            xml = archive.read(member)
            filled = re.findall(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)([0-9]{1,9})"[^>]*(?<!/)>', xml)
            if any(len(column) > 2 or int(row) > MOST_ROWS for column, row in filled):
                raise BadInput(_TOO_BIG)
            for table in xml.split(b"</table:table>"):
                rows = _up_to_last_value(table)
                if _repeats(rows, b"rows") > MOST_ROWS or any(
                    _repeats(_up_to_last_value(row), b"columns") > MOST_COLUMNS
                    for row in rows.split(b"<table:table-row")[1:]
                ):
                    raise BadInput(_TOO_BIG)


def _up_to_last_value(xml: bytes) -> bytes:
    """An ods sheet ends in a million empty rows, and each row in empty cells, which cost nothing."""
    last = xml.rfind(b"office:value-type")
    return xml[: xml.find(b">", last)] if last >= 0 else b""


def _repeats(xml: bytes, what: bytes) -> int:
    return sum(map(int, re.findall(rb'number-%s-repeated="([0-9]{1,12})"' % what, xml)))


def _text(cell: object) -> str:
    if isinstance(cell, datetime | time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, timedelta):
        # With seconds, it is known for a 24-hour time.
        return "{:02}:{:02}:00".format(*divmod(round(cell.total_seconds() / 60) % 1440, 60))
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:.10g}"
    return cell.isoformat() if isinstance(cell, date) else str(cell)
