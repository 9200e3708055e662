"""Branches, lettered trains and numbers that stand twice, from spreadsheets and from JMRI."""

import pytest

from railroad.importing import import_railroad, jmri, jmri_plan
from railroad.importing.imported import Imported
from railroad.importing.spreadsheet import read_sheets
from railroad.importing.text_sheets import text_grid
from tests.railroad.samples import schedules, text_of

MAIN = """Station,Mile,No 1 WB,No 31
Ashby,0,08:00,13:00
Brook,5,08:10,13:15
Dale,9,08:20,
"""
QUAY = "Quay Branch\nStation,Mile,31,32\nBrook,0,13:20,15:00\nPit,3,13:30,14:50\nQuay,7,13:45,14:35\n"
BRANCHES = {
    "under a title": f"{MAIN}\n{QUAY}",
    "before the main line": f"{QUAY}\n{MAIN}",
    "towards the junction": MAIN
    + "\nStation,Mile,31,32\nQuay,12,13:45,14:35\nPit,8,13:30,14:50\nBrook,5,13:20,15:00",
    "in the same columns": MAIN.replace("No 31", "No 31,No 32")
    + "\nBrook,0,,13:20,15:00\nPit,3,,13:30,14:50\nQuay,7,,13:45,14:35",
}


def plan_of(text, **answers):
    return read_sheets([text_grid(text, "comma")], Imported(answers=answers)).settled().plan


def branches(plan):
    return [
        (each["name"], each["junction"], [(s["name"], s["mile"]) for s in each["stations"]])
        for each in plan["district"][0].get("branch", ())
    ]


@pytest.mark.parametrize("layout", BRANCHES)
def test_a_table_that_leaves_the_line_is_a_branch_and_trains_run_through(layout):
    plan = plan_of(BRANCHES[layout])
    assert branches(plan) == [("Quay Branch", "Brook", [("Pit", 3), ("Quay", 7)])]
    found = schedules(plan)
    assert found[31]["times"] == {
        "Ashby": "13:00",
        "Brook": ["13:15", "13:20"],
        "Pit": "13:30",
        "Quay": "13:45",
    }
    assert (found[31]["direction"], found[32]["direction"]) == ("west", "east")


def test_a_branch_has_its_own_directions_and_may_be_told_its_junction():
    text = MAIN + "\nQuay Branch\nStation,Mile,No 41 Southward\nPit,3,13:30\nQuay,7,13:45"
    assert branches(plan_of(text)) == []
    plan = plan_of(text, **{"joins:A8": "at Dale"})
    assert branches(plan) == [("Quay Branch", "Dale", [("Pit", 3), ("Quay", 7)])]
    assert plan["district"][0]["branch"][0]["directions"] == ["south", "north"]


def test_jmri_s_segments_are_branches_where_they_join():
    plan = jmri_plan.read_segments(jmri.read_xml(text_of("jmri.xml")), "", "Winter").plan
    assert branches(plan) == [("Quarry", "Peña", [("Pit", 1.98)])]
    assert schedules(plan)["Stone"]["times"] == {"Ashby": "11:40", "Peña": ["11:50", "11:55"], "Pit": "12:05"}


TWICE = (
    "Station,BN703,82,82,82\nDays,,ex Sun,Sun,\nAshby,08:05,10:00,11:00,14:30\nDale,08:20,10:30,11:30,14:00"
)


def test_a_lettered_number_is_kept_and_one_may_stand_on_other_days_or_out_and_back():
    found = plan_of(TWICE)["district"][0]["timetable"][0]["schedule"]
    assert [(each["number"], each["direction"], each["days"]) for each in found] == [
        (82, "west", "daily except sunday"),
        (82, "west", "sun"),
        (82, "east", "daily"),
        ("BN703", "west", "daily"),
    ]


def test_what_a_railroad_file_cannot_hold_is_said():
    assert import_railroad(BRANCHES["under a title"].encode()).left_out == [
        "Quay Branch, from Brook to Pit, Quay: a district cannot have branches.",
        "The times of No 31 on a branch.",
        "No 32 runs only on a branch.",
    ]
    said = import_railroad(TWICE.encode()).assumptions
    assert "A schedule needs a number of its own, so 82 is No 1, 82 is No 2, BN703 is No 3." in said
