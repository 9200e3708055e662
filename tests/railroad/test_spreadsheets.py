import csv
import io
import re
import zipfile
from datetime import datetime, time

import openpyxl
import pytest
from odf import opendocument, table, text

from railroad.errors import BadInput
from railroad.importing import import_railroad, read_railroad
from tests.railroad.samples import saved, schedules, stations, text_of

PLAIN = text_of("plain.csv")
TIME = r"\d+:\d\d [AP]M"


def read(content):
    return import_railroad(content.encode() if isinstance(content, str) else content)


def rows_of(source=PLAIN):
    return list(csv.reader(io.StringIO(source)))


def respelled(spell):
    return re.sub(TIME, lambda found: spell(datetime.strptime(found[0], "%I:%M %p")), PLAIN)


def typed(cell):
    if re.fullmatch(TIME, cell):
        return datetime.strptime(cell, "%I:%M %p").time()
    return float(cell) if re.fullmatch(r"[\d.]+", cell) else cell or None


def xlsx(source=PLAIN, **cells):
    book = openpyxl.Workbook()
    book.active.append(["Bring sandwiches"])
    sheet = book.create_sheet("Times")
    for row in rows_of(source):
        sheet.append([typed(cell) for cell in row])
    for name, value in cells.items():
        sheet[name] = value
    return saved(book)


def ods_cell(cell, **repeats):
    value = typed(cell)
    if isinstance(value, time):
        made = table.TableCell(valuetype="time", timevalue=f"PT{value:%HH%MM}00S")
    elif isinstance(value, float):
        made = table.TableCell(valuetype="float", value=value, **repeats)
    else:
        made = table.TableCell(**({"valuetype": "string"} if value else {}), **repeats)
    if value is not None:
        made.addElement(text.P(text=cell))
    return made


def ods(last_cell="", rows=1_048_000, columns=16_000):
    """It ends, as LibreOffice's do, with one cell repeated to the edges of the sheet."""
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Times")
    for cells in rows_of():
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            row.addElement(ods_cell(cell))
    sheet.addElement(row := table.TableRow(numberrowsrepeated=rows))
    row.addElement(ods_cell(last_cell, numbercolumnsrepeated=columns))
    book.spreadsheet.addElement(sheet)
    return saved(book)


def test_the_plain_layout_is_read_cell_for_cell():
    plan = read(PLAIN).plan
    assert stations(plan)[1:4] == [
        {"name": "Brook", "mile": 6.5, "siding": 35},
        {"name": "Peña Jct.", "mile": 14.2, "siding": 50, "office": "PJ"},
        {"name": "Dale", "mile": 21.0},
    ]
    assert schedules(plan)[41] == {
        "number": 41,
        "class": 2,
        "direction": "west",
        "passenger": False,
        "days": "daily except sunday",
        "times": {
            "Ashby": "23:20",
            "Brook": "23:41",
            "Peña Jct.": "00:06",
            "Dale": "00:29",
            "Elk Park": "00:50",
        },
    }
    assert schedules(plan)[1]["times"]["Peña Jct."] == ["08:30", "08:50"]
    assert schedules(plan)[2]["direction"] == "east"


def test_an_employee_timetable_gives_the_same_stations_and_times_and_its_titles():
    plain, employee = read(PLAIN).plan, read(text_of("employee.csv")).plan
    assert (stations(employee), schedules(employee)) == (stations(plain), schedules(plain))
    district = employee["district"][0]
    assert (employee["name"], district["name"]) == ("Elk River Railway", "Hill District")
    assert district["timetable"][0]["number"] == 4
    assert district["timetable"][0]["effective"] == "1948-06-13T00:01:00"


AS_SAVED = {
    "byte-order mark": lambda: PLAIN.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda: PLAIN.replace(",", "\t").encode("utf-16"),
    "Windows": lambda: PLAIN.replace("\n", "\r\n").encode("cp1252"),
    "decimal commas": lambda: re.sub(r"(\d)\.(\d)", r"\1,\2", PLAIN.replace(",", ";")),
    "declared separator": lambda: "sep=|\n" + PLAIN.replace(",", "|"),
    "title and empty rows": lambda: "Saturday's session,,\n\n" + PLAIN.replace("\n", "\n,,,\n"),
    "capitals": PLAIN.upper,
    "small letters": PLAIN.lower,
    "other headings": lambda: PLAIN.replace(
        "Station,Mile,Office,Siding,No 1", "Town,M.P.,Call,Cars,Train #1"
    ),
    "24-hour times": lambda: respelled(lambda at: f"{at:%H%M}"),
    "times like 8.05a": lambda: respelled(lambda at: f"{at:%I.%M%p}".lstrip("0").lower()[:-1]),
    "fractions of a day": lambda: respelled(lambda at: f"{(at.hour * 60 + at.minute) / 1440:.6f}").replace(
        "0.354167/0.368056", "08:30/08:50"
    ),
    "arriving and leaving rows": lambda: PLAIN.replace(
        "/8:50 AM,12:06 AM,8:45 AM", ",12:06 AM,8:45 AM\n,,,,8:50 AM"
    ),
    "xlsx": xlsx,
    "accents apart from their letters": lambda: xlsx(PLAIN.upper().replace("Ñ", "N\u0303")),
    "ods": ods,
}


@pytest.mark.parametrize("way", AS_SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(way):
    assert read(AS_SAVED[way]()).plan == read(PLAIN).plan


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("8:17 AM", "soon", 'Cell E6, "soon": this is not a time'),
        ("8:17 AM", "8:71 AM", "Cell E6.*no such time"),
        ("9:02 AM", "8:02 AM", "Cell E8.*earlier than the one before"),
        ("6.5", "six", "Cell B6.*Brook needs its mile"),
        (",35,", ",long,", "Cell D6.*length in cars"),
        ("No 41", "No 1", "Cell F1.*No 1 already has a column"),
        ("No 41", "Coal", "Cell F1.*headed by a train's number"),
        ("west,west", "west,east", "Cell F1.*times run the other way"),
        ("daily except sunday", "sometimes", "Cell F4.*days of No 41"),
        ("Dale", "BROOK", "Cell A8.*listed twice"),
        ("8:17 AM", "#DIV/0!", "Cell E6.*spreadsheet shows an error"),
        ("PJ", "#REF!", "Cell C7.*spreadsheet shows an error"),
        ("8:17 AM", "9" * 5000, "Cell E6.*not a time"),
        ("6.5", "1e99", "Cell B6.*Brook needs its mile"),
        ("21.0", "2.1", "Dale.*2.1 is out of sequence"),
    ],
    ids=lambda value: value[:24],
)
def test_a_doubtful_cell_is_named_with_the_cause(old, new, message):
    with pytest.raises(BadInput, match=message):
        read(PLAIN.replace(old, new))


def test_a_column_with_no_am_or_pm_among_others_that_have_them_is_not_guessed():
    with pytest.raises(BadInput, match=r"Cell C2.*no time of No 3 says am or pm"):
        read("Station,No 1,No 3\nAshby,8:05 AM,2:05\nBrook,8:17,2:17\n")


def test_a_workbook_s_message_names_the_sheet():
    with pytest.raises(BadInput, match='Sheet Times, cell E6, "soon"'):
        read(xlsx(E6="soon"))


def test_what_a_sheet_does_not_say_is_listed():
    imported = read("Station,1,Remarks\nPeña,8:05,\nBrook,8:17,water\n".encode("cp1252"))
    said = " ".join(imported.assumptions)
    for words in ("a mile apart", "every station has an office", "24-hour", "second class", "Windows-1252"):
        assert words in said
    assert imported.left_out == ["Cell C1 heads a column that was not understood."]


def test_kilometres_are_not_passed_off_as_miles():
    assert (read(PLAIN.replace("Mile", "km")).plan["units"], "units" in read(PLAIN).plan) == ("km", False)


def test_a_mark_in_the_office_column_is_not_taken_for_a_call():
    marked = read("Station,Office\nAshby,DN\nBrook,\nDale,D\nElk,DN\n").plan
    assert [each.get("office") for each in stations(marked)] == ["ASHBY", None, "DALE", "ELK"]
    called = read("Station,Office\nAshby,A\nDale,D\n").plan
    assert [each["office"] for each in stations(called)] == ["A", "D"]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("mac-roman", "Peña"),
        ("cp437", "Peña"),
        ("cp1252", "Müller\u2019s"),
        ("cp1251", "Тверь"),
        ("cp932", "表参道"),
    ],
)
def test_a_code_page_is_told_by_which_gives_words_and_can_be_overruled(encoding, name):
    content = f"Station,Mile\n{name},0\nDale,5".encode(encoding)
    imported = read(content)
    assert (stations(imported.plan)[0]["name"], imported.questions["encoding"].taken) == (name, encoding)
    other = list(imported.questions["encoding"].options)[1]
    assert name not in str(read_railroad(content, answers={"encoding": other}).plan)


def packed(size):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("content.xml", b" " * size)
    return file.getvalue()


REFUSED = {
    "large": (lambda: PLAIN + "\n" * 5 * 2**20, "over 5 MB"),
    "unpacks large": (lambda: packed(50 * 2**20 + 1), "more than 50 MB"),
    "a far cell": (lambda: xlsx(XFD1000000="x"), "20,000 rows"),
    "many cells": (lambda: ",x" * 499 + "\nx" * 501, "250,000 cells"),
    "a PDF": (lambda: b"%PDF-1.7", "This is a PDF"),
    "repeated rows": (lambda: ods("1", columns=1), "20,000 rows"),
    "repeated cells": (lambda: ods("1", rows=1), "500 columns"),
    "many stations": (lambda: "Station,Mile\n" + "".join(f"S{n},{n}\n" for n in range(301)), "300 stations"),
    "cut short": (lambda: xlsx()[:900], "cannot be read as an xlsx or ods"),
    "another kind of zip": (lambda: packed(10), "cannot be read as an xlsx or ods"),
    "empty": (lambda: " \n", "empty"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_a_file_that_is_too_big_or_no_timetable_is_refused(kind):
    make, message = REFUSED[kind]
    with pytest.raises(BadInput, match=message):
        read(make())
