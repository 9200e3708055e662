"""What a workbook shows besides its text: formats, type faces, merged and hidden cells, and errors."""

from datetime import datetime, time, timedelta

import openpyxl
import pytest
from odf import opendocument, style, table, text
from openpyxl.styles import Font

from railroad.errors import BadInput
from railroad.importing import import_railroad
from railroad.importing.workbooks import workbook_grids
from tests.railroad.samples import FILES, saved, schedules, stations

DAY_TRAINS = [["Station", 1, 2], ["Ashby", "8:05", "3:40"], ["Peña", "8:17", "3:18"]]
BY_DAY = {1: ["08:05", "08:17"], 2: ["15:18", "15:40"]}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def read(book, **answers):
    return import_railroad(saved(book), answers=answers)


def times(imported):
    return {number: list(each["times"].values()) for number, each in schedules(imported.plan).items()}


@pytest.mark.parametrize(
    ("cells", "number_format"),
    [
        ((time(23, 50), time(0, 0), time(0, 10)), "h:mm"),
        ((time(23, 50), time(0, 0), time(0, 10)), "h:mm AM/PM"),
        (
            tuple(datetime(1948, 6, 13, 23, 50) + timedelta(minutes=n) for n in (0, 10, 20)),
            "yyyy-mm-dd hh:mm",
        ),
        ((1430 / 1440, 1, 1450 / 1440), "[h]:mm"),
        ((1430 / 1440, 0, 10 / 1440), "General"),
        ((2350, 0, 10), "0000"),
        ((2350, 0, 10), "General"),
        ((23.5, 0, 0.1), "General"),
    ],
)
def test_midnight_is_a_time_however_the_cell_holds_it(cells, number_format):
    book = workbook(Times=[["Station", "No 1"], *zip(("Ashby", "Brook", "Dale"), cells, strict=True)])
    for cell in book.active["B"][1:]:
        cell.number_format = number_format
    assert times(read(book)) == {1: ["23:50", "00:00", "00:10"]}


def test_bold_is_taken_for_pm_with_a_question_unless_the_sheet_says_so():
    book = workbook(Times=DAY_TRAINS)
    book.active["C2"].font = book.active["C3"].font = Font(bold=True)
    assert (times(read(book)), read(book).questions["clock"].taken) == (BY_DAY, "bold")
    assert times(read(book, clock="24"))[2] == ["03:18", "03:40"]
    book.active["A5"] = "Light figures P.M., dark figures A.M."
    assert (times(read(book))[1], "clock" in read(book).questions) == (["20:05", "20:17"], False)


def test_a_time_cell_takes_the_pm_over_its_column():
    rows = [
        DAY_TRAINS[0],
        ["", "AM", "PM"],
        ["Ashby", time(8, 5), time(3, 40)],
        ["Peña", time(8, 17), time(3, 18)],
    ]
    assert times(read(workbook(Times=rows))) == BY_DAY


def test_each_direction_may_have_a_sheet_of_its_own_name():
    book = workbook(
        Northbound=[["Station", 1], ["Ashby", "08:05"], ["Peña", "08:17"]],
        Crews=[["Name", "Phone"], ["Smith", "555-0101"], ["Jones", "555-0102"]],
        Southbound=[["Station", 2], ["Peña", "15:18"], ["Ashby", "15:40"]],
    )
    imported = read(book)
    assert (times(imported), imported.plan["district"][0]["directions"]) == (BY_DAY, ["north", "south"])
    assert imported.left_out == ['Sheet Crews, cells A1 to B3, from "Name" on: not a timetable.']


def test_what_is_hidden_is_left_out_until_it_is_asked_for():
    rows = [["Station", 1, 3], ["Ashby", "08:05", "09:05"], ["Old Mill", "08:10"], ["Peña", "08:17", "09:17"]]
    book = workbook(Draft=DAY_TRAINS, Times=rows)
    book.active = 1
    book["Draft"].sheet_state = "hidden"
    book["Times"].row_dimensions[3].hidden = book["Times"].column_dimensions["C"].hidden = True
    assert times(read(book)) == {1: ["08:05", "08:17"]}
    assert [each.count("hidden") for each in read(book).left_out] == [1, 1, 1]
    assert list(times(read(book, **{"column:2!C1": "times"}))) == [1, 3]


def test_a_merged_heading_covers_its_own_columns_only():
    rows = [["", "Daily ex. Sun."], ["Station", 1, 3, 5], ["Ashby", 805, 905, 1305], ["Dale", 815, 915, 1315]]
    book = workbook(Times=rows)
    book.active.merge_cells("B1:C1")
    days = [each["days"] for each in schedules(read(book).plan).values()]
    assert days == ["daily except sunday", "daily except sunday", "daily"]


@pytest.mark.parametrize(
    ("value", "message"),
    [("#N/A", "shows an error"), ("=B2+TIME(0,12,0)", "formula was never worked out"), (1e300, "not a time")],
)
def test_a_cell_with_no_time_in_it_is_named(value, message):
    book = workbook(Times=DAY_TRAINS)
    book.active["B3"] = value
    book.active["B3"].number_format = "h:mm"
    with pytest.raises(BadInput, match=f"Cell B3.*{message}"):
        read(book)


def test_a_far_cell_within_the_limits_is_listed_and_fills_no_grid():
    book = workbook(Times=DAY_TRAINS)
    book.active["SF20000"] = "stray"
    assert read(book).left_out == ['Cell SF20000, "stray", is not used.']
    assert sum(map(len, workbook_grids(saved(book))[0].rows)) == 9 + 500


def test_an_old_workbook_keeps_its_bold_its_merged_cells_and_its_errors():
    imported = import_railroad((FILES / "old.xls").read_bytes())
    assert (times(imported), stations(imported.plan)[1]["name"]) == (BY_DAY, "Peña")
    assert imported.tables[0].grid.looks.merged == [((0, 2), (0, 3))]
    assert imported.tables[0].grid.at(2, 4) == "#DIV/0!"


def test_an_ods_workbook_keeps_its_bold_and_its_errors():
    def ods(rows):
        book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Times")
        book.automaticstyles.addElement(bold := style.Style(name="heavy", family="table-cell"))
        bold.addElement(style.TextProperties(fontweight="bold"))
        for cells in rows:
            sheet.addElement(row := table.TableRow())
            for column, words in enumerate(cells):
                row.addElement(cell := table.TableCell(**({"stylename": bold} if column == 2 else {})))
                cell.addElement(text.P(text=words))
        book.spreadsheet.addElement(sheet)
        return book

    assert times(read(ods(DAY_TRAINS))) == BY_DAY
    with pytest.raises(BadInput, match=r'Cell B4, "Err:502": the spreadsheet shows an error'):
        read(ods([*DAY_TRAINS, ["Dale", "Err:502", "3:05"]]))
