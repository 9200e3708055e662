"""The user's own sheet, with what each row and column was taken for."""

import re
from dataclasses import dataclass
from typing import Any

from railroad.importing import Imported
from railroad.importing.cells import column_letters
from railroad.importing.imported import MOST_LISTED, abridged
from railroad.importing.leavings import unused
from railroad.importing.tables import ANOTHER, OUT, SHAPES, Table, column_marks_for, key_of, row_marks_for

# Enough for every station of a district, with its headings. Rows with a fault are shown besides.
MOST_ROWS_SHOWN = 700
# Of a table that is left out, or that comes after all those rows.
FEW_ROWS = 5


@dataclass(frozen=True)
class Choice:
    key: str
    label: str
    options: dict[str, str]
    taken: str


def shown_import(imported: Imported) -> dict[str, Any]:
    tables, room = [], MOST_ROWS_SHOWN
    texts: dict[str, str] = {}
    for table in imported.tables:
        count = FEW_ROWS if table.is_left_out else max(room, FEW_ROWS)
        tables.append(_table(table, imported, count, texts))
        room -= len(tables[-1]["rows"])
    faults = list(imported.faults.items())
    return {
        "tables": tables,
        "faults": [(key, why, texts.get(key)) for key, why in faults[:MOST_LISTED]],
        "more_faults": max(len(faults) - MOST_LISTED, 0),
        "questions": [
            Choice(each.key, each.text, each.options, each.taken) for each in imported.questions.values()
        ],
        "left_out": abridged(imported.left_out),
        "doubts": abridged(list(imported.doubts.values())),
    }


def _table(table: Table, imported: Imported, count: int, texts: dict[str, str]) -> dict[str, Any]:
    """Also enters in `texts` what each faulty cell holds, for mending."""
    ways = [
        (table.row_marks, row_marks_for(table.shape)),
        (table.column_marks, column_marks_for(table.shape)),
    ]
    (row_marks, row_options), (column_marks, column_options) = ways[:: -1 if table.shape == "across" else 1]
    row_options = row_options | {ANOTHER: "Starts another table"}
    left, bold = unused(table), table.grid.looks.bold
    letters = [column_letters(column) for column in table.sheet_columns]
    prefix = key_of("cell", table.sheet, 0, 0).removesuffix("A1")
    flagged = dict.fromkeys(imported.doubts, "doubt") | dict.fromkeys(imported.faults, "fault")
    rows = []
    for n, row in enumerate(table.sheet_rows):
        keys = [f"{prefix}{each}{row + 1}" for each in letters]
        if n >= count and (len(texts) >= MOST_LISTED or flagged.keys().isdisjoint(keys)):
            continue
        cells = []
        for key, column in zip(keys, table.sheet_columns, strict=True):
            text = table.grid.at(row, column)
            if key in imported.faults:
                texts[key] = text
            kind = flagged.get(key) or ("unused" if (row, column) in left else "")
            kind += " mended" * (key in imported.answers) + " bold" * ((row, column) in bold)
            cells.append((re.sub(r"^(\d\d?:\d\d):00$", r"\1", text), kind))
        choice = Choice(table.sheet_row_key(row), f"Row {row + 1}", row_options, row_marks[row])
        rows.append((row + 1, choice, cells))
    return {
        "title": str(table),
        "prefix": prefix,
        "is_left_out": table.is_left_out,
        "shape": Choice(
            table.key, f"How {table} are laid out", SHAPES, OUT if table.is_left_out else table.shape
        ),
        "columns": [
            (each, Choice(table.sheet_column_key(n), f"Column {each}", column_options, column_marks[n]))
            for each, n in zip(letters, table.sheet_columns, strict=True)
        ],
        "rows": rows,
        "more": len(table.sheet_rows) - len(rows),
    }
