"""Lists every cell that holds something and was not used."""

from collections.abc import Container, Iterator

from railroad.importing.cells import Address
from railroad.importing.columns import NO_TIME
from railroad.importing.tables import OUT, STATION_ROWS, Table

_QUOTED = 4


def unused(table: Table) -> set[Address]:
    """Dots and dashes that only fill a space hold nothing."""
    return {
        (row, column)
        for row in table.sheet_rows
        for column in table.sheet_columns
        if (text := table.grid.at(row, column))
        and (table.is_left_out or (row, column) not in table.used)
        and (not NO_TIME.fullmatch(text) or text[0].isalpha())
    }


def leavings(table: Table, answers: Container[str]) -> Iterator[str]:
    left = {table.address(*each) for each in unused(table)}
    hidden_rows, hidden_columns = table.hidden
    stations = table.rows_marked(*STATION_ROWS)
    for column in table.columns_marked(OUT):
        if any((row, column) in left for row in stations):
            rows = [
                row
                for row in table.rows
                if (row, column) in left and table.row_marks[row] not in ("title", OUT)
            ]
            if len(rows) <= _QUOTED and rows[0] in stations:
                continue
            left -= {(row, column) for row in rows}
            is_own = table.column_key(column) in answers
            why = (
                "is marked as left out"
                if is_own
                else "is hidden"
                if column in hidden_columns
                else "was not understood"
            )
            line = "row" if table.shape == "across" else "column"
            yield f"{table.spot(rows[0], column).name} heads a {line} that {why}."
    by_row: dict[int, list[int]] = {}
    for row, column in sorted(left):
        by_row.setdefault(row, []).append(column)
    for row, columns in by_row.items():
        mark = table.row_marks[row]
        if len(columns) == 1 or mark not in (OUT, "title", "between"):
            yield from (f"{table.spot(row, column)}, is not used." for column in columns)
        else:
            quoted = ", ".join(f'"{table.at(row, column)[:40]}"' for column in columns[:_QUOTED])
            why = "is hidden" if row in hidden_rows else "is not a station"
            yield f"{table.row_name(row)} {why}: {quoted}{' and more' * (len(columns) > _QUOTED)}."
