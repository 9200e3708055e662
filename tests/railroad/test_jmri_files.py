import pytest

from dispatch.cli import main
from railroad.errors import BadInput
from railroad.importing import import_railroad
from railroad.plan import read_plan
from tests.railroad.samples import FILES, schedules, stations, text_of

XML, CSV = text_of("jmri.xml"), text_of("jmri.csv")


def test_the_xml_s_times_are_taken_as_stored():
    plan = import_railroad(XML.encode()).plan
    assert {number: each["times"] for number, each in schedules(plan).items()} == {
        11: {"Ashby": "07:00", "Peña": ["07:11", "07:16"], "Dale": "07:27"},
        "COAL": {"Dale": ["23:50", "23:55"], "Ashby": "00:20"},
    }
    assert [(s["name"], s["mile"], "siding" in s) for s in stations(plan)] == [
        ("Ashby", 0, True),
        ("Peña", 3, True),
        ("Dale", 6, False),
    ]


def test_what_jmri_lacks_is_filled_in_and_said():
    imported = import_railroad(XML.replace(">Coal<", ">Coal Drag<").encode())
    assert [(s.get("name"), s["class"], s["direction"]) for s in schedules(imported.plan).values()] == [
        ("Coal Drag", 2, "east"),
        (None, 1, "west"),
    ]
    assert "A schedule needs a number of its own, so Coal Drag is No 2." in imported.assumptions
    assert imported.left_out == [
        "Yard cannot be a schedule: it has only one stop on this segment.",
        "Turn cannot be a schedule: it turns back, so run it as an extra with a return.",
    ]


def test_another_segment_and_schedule_can_be_chosen():
    plan = import_railroad(XML.encode(), "quarry", "winter").plan
    assert schedules(plan)["STONE"]["times"] == {"Peña": ["11:50", "11:55"], "Pit": "12:05"}
    with pytest.raises(BadInput, match=r'no segment "Coast"\. The file has: Main, Quarry'):
        import_railroad(XML.encode(), "Coast")
    with pytest.raises(BadInput, match="only in a JMRI file"):
        import_railroad(text_of("plain.csv").encode(), "Main")


@pytest.mark.parametrize("encoding", ["UTF-16", "ISO-8859-1", "GB18030"])
def test_the_xml_is_read_in_the_encoding_that_it_declares(encoding):
    content = XML.replace("UTF-8", encoding).encode(encoding)
    assert import_railroad(content).plan == import_railroad(XML.encode()).plan


def test_the_record_csv_s_times_are_worked_out_from_its_speeds():
    # A scale mile is 15.155 feet in HO at 4:1, so each leg is three miles: 6 minutes at 30, 12 at 15.
    found = schedules(import_railroad(CSV.encode()).plan)
    assert found[11]["times"] == {"Ashby": "07:00", "Brook": ["07:06", "07:08"], "Dale": "07:20"}
    assert found["COAL"]["times"] == {"Dale": ["23:50", "23:55"], "Ashby": "00:07"}


def test_a_default_that_jmri_would_use_silently_is_reported():
    said = import_railroad(CSV.replace("420", "7:00").encode()).assumptions
    assert 'Cell F9, "7:00", is not a number; 0 was used, as JMRI does.' in said


def test_a_number_that_a_spreadsheet_saved_with_an_exponent_is_read():
    assert (
        import_railroad(CSV.replace("45.5", "4.55E+01").encode()).plan == import_railroad(CSV.encode()).plan
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (XML[:400], "XML cannot be read"),
        ("<layout-config/>", "not JMRI's TimeTableData.xml"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><timetable-data>&b;</timetable-data>', "XML cannot be read"),
        (XML.replace("UTF-8", "morse"), "not in morse"),
        (XML.replace(">431<", ">late<"), 'arrive_time "late"'),
        (CSV.replace("Stop,2", "Stop,9"), "Cell B11.*no such station number"),
        (CSV.replace("Schedule", "Shedule"), "Cell A8.*not one of JMRI's records"),
        (CSV.replace("Station,Dale", "Station,UseSegmentStations"), "what JMRI already holds"),
    ],
    ids=lambda value: value[:24],
)
def test_a_faulty_file_is_refused_with_the_cause(content, message):
    with pytest.raises(BadInput, match=message):
        import_railroad(content.encode())


def test_convert_prints_a_railroad_file_and_keeps_its_remarks_apart(capsys):
    assert main(["convert", str(FILES / "jmri.xml"), "--segment", "Main"]) == 0
    printed, remarks = capsys.readouterr()
    assert read_plan(printed.encode()) == import_railroad(XML.encode(), "Main").plan
    assert "Assumed: Took the schedule 9; the file also has Winter.\n" in remarks
    assert "Left out: Turn cannot be a schedule" in remarks


def test_convert_asks_what_is_ambiguous_and_takes_the_answer(capsys, tmp_path):
    (file := tmp_path / "times.csv").write_text("Station,1\nAshby,08:05\nDale,13:20")
    assert main(["convert", str(file)]) == 0
    assert "Taken as: West. (--answer 'direction=west|east|north|south')" in capsys.readouterr().err
    assert main(["convert", str(file), "--answer", "direction=north"]) == 0
    printed, remarks = capsys.readouterr()
    assert (schedules(read_plan(printed.encode()))[1]["direction"], "--answer" in remarks) == ("north", False)


def test_convert_names_a_file_that_it_cannot_read(capsys, tmp_path):
    assert main(["convert", str(tmp_path / "gone.csv")]) == 2
    printed, remarks = capsys.readouterr()
    assert printed == ""
    assert "gone.csv" in remarks
