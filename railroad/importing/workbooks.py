"""Excel's workbooks, new and old, as grids of what their cells show."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element

from railroad.errors import BadInput
from railroad.importing.cells import MOST_COLUMNS, Filling, Grid, check_cells, time_shown
from railroad.importing.open_document import read_ods
from railroad.plan import DAY

LARGEST_UNPACKED = 50 * 1024 * 1024
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FIRST_DAY = date(1899, 12, 30)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def workbook_grids(content: bytes) -> list[Grid]:
    filling = Filling()
    try:
        with warnings.catch_warnings(action="ignore"):
            (_read_zipped if content.startswith(_ZIP) else _read_xls)(content, filling)
    except BadInput:
        raise
    # The libraries name no errors of their own for a damaged file; any kind may come.
    except Exception as error:
        raise BadInput(
            f"This cannot be read as an xlsx or ods workbook, or an old xls one: {str(error)[:200]}."
            " Save it again as xlsx, without a password."
        ) from error
    return filling.grids if len(filling.grids) > 1 else [replace(grid, sheet="") for grid in filling.grids]


def _read_zipped(content: bytes, filling: Filling) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            raise BadInput("The file unpacks to more than 50 MB, which is more than any timetable needs.")
        if "content.xml" in archive.namelist():
            read_ods(archive, filling)
            return
        # Counting is far quicker than reading up to the limit.
        parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        check_cells(sum(part.count(b"</c>") for part in parts))
    _read_xlsx(content, filling)


def _read_xlsx(content: bytes, filling: Filling) -> None:
    # Imported here, since they would slow the start of every command.
    import openpyxl
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    # openpyxl's worksheets make every cell up to the furthest. Its parser gives only those that are there.
    class Parser(WorkSheetParser):  # type: ignore[misc]
        def parse_cell(self, element: Element) -> Any:
            cell = super().parse_cell(element)
            if cell["value"] is None and cell["data_type"] != "str":
                formula = element.find(FORMULA_TAG)
                cell["value"] = None if formula is None else f"={formula.text or '...'}"
            return cell

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
    styles: dict[int, tuple[str, bool]] = {}
    for sheet in book.worksheets:
        looks = filling.begin(sheet.title, sheet.sheet_state != "visible")
        parser = Parser(sheet._get_source(), sheet._shared_strings, data_only=True)
        for cell in (cell for _, cells in parser.parse() for cell in cells if cell["value"] is not None):
            if cell["style_id"] not in styles:
                styled = ReadOnlyCell(sheet, **cell)
                styles[cell["style_id"]] = (styled.number_format, bool(styled.font.b))
            number_format, is_bold = styles[cell["style_id"]]
            filling.put(cell["row"] - 1, cell["column"] - 1, _shown(cell["value"], number_format), is_bold)
        for each in parser.merged_cells.mergeCell if parser.merged_cells else ():
            looks.merged.append(((each.min_row - 1, each.min_col - 1), (each.max_row - 1, each.max_col - 1)))
        looks.hidden_rows.update(int(row) - 1 for row, each in parser.row_dimensions.items() if _hides(each))
        for each in filter(_hides, parser.column_dimensions.values()):
            looks.hidden_columns.update(range(int(each["min"]) - 1, min(int(each["max"]), MOST_COLUMNS)))


def _hides(dimension: dict[str, str]) -> bool:
    return dimension.get("hidden") in ("1", "true")


def _read_xls(content: bytes, filling: Filling) -> None:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    for sheet in book:
        looks = filling.begin(sheet.name, bool(sheet.visibility))
        for row in range(sheet.nrows):
            for column, value in enumerate(sheet.row_values(row)):
                if value != "":
                    style, kind = book.xf_list[sheet.cell_xf_index(row, column)], sheet.cell_type(row, column)
                    text = (
                        xlrd.error_text_from_code[value]
                        if kind == xlrd.XL_CELL_ERROR
                        else _shown(
                            bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value,
                            book.format_map[style.format_key].format_str or "",
                        )
                    )
                    filling.put(row, column, text, book.font_list[style.font_index].weight > 500)
        looks.merged.extend(
            ((top, left), (end - 1, right - 1)) for top, end, left, right in sheet.merged_cells
        )
        looks.hidden_rows.update(row for row, each in sheet.rowinfo_map.items() if each.hidden)
        looks.hidden_columns.update(column for column, each in sheet.colinfo_map.items() if each.hidden)
        book.unload_sheet(sheet.name)


@lru_cache(maxsize=256)
def _codes(number_format: str) -> str:
    """A format without its colours, its locale and the text that it quotes."""
    return re.sub(r'"[^"]*"|\\.|[_*].|\[(?!h+\])[^\]]*\]|general', "", number_format.lower().split(";")[0])


def _shown(value: object, number_format: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float):
        return value.isoformat() if isinstance(value, datetime) else str(value)
    if not abs(value) < 1e15:
        return str(value)[:20] + "..." * (len(str(value)) > 20)
    codes = _codes(number_format)
    # Beyond the year 4000 it is no date. 805 typed into a time cell is not the 805th midnight.
    if 0 <= value < 800_000 and "h" in codes and (value % 1 or not 2 < value <= 2400):
        return time_shown(round(value * DAY), "a/p" in codes or "am/pm" in codes, "hh" in codes)
    if 2 < value < 800_000 and "y" in codes:
        return (_FIRST_DAY + timedelta(days=int(value))).isoformat()
    if re.fullmatch(r"0[0:]{2}0+", codes) and value == int(value):
        return f"{int(value):04}"
    return f"{value:.2f}" if codes.endswith(".00") and round(value, 2) == value else f"{value:.10g}"
