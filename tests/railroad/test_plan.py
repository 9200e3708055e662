from datetime import datetime, time

import pytest

from railroad.days import read_days
from railroad.errors import BadInput
from railroad.importing import import_railroad
from railroad.plan import BadPlan, check_plan, load_plan, read_plan
from railroad.plan_text import plan_text
from railroad.plan_warnings import warnings_for
from railroad.times import read_coming, read_recent, read_time
from rules.examples import FOLDER
from tests.railroad.samples import schedules, small_plan, stations

FILE = plan_text(small_plan())


@pytest.mark.parametrize("name", ["single.toml", "double.toml"])
def test_a_railroad_file_written_out_reads_back_the_same(name):
    plan = load_plan(FOLDER / name)
    assert read_plan(plan_text(plan).encode()) == plan


@pytest.mark.parametrize(
    "content",
    [
        FILE.encode("utf-16"),
        FILE.replace("\n", "\r\n").encode("utf-8-sig"),
        FILE.replace(" ", "\xa0").encode(),
    ],
    ids=["UTF-16", "Notepad", "no-break spaces"],
)
def test_a_railroad_file_as_editors_save_it_is_the_same_railroad(content):
    assert import_railroad(content).plan == small_plan()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "`format` must be 1"),
        ("np1945", "gcor", '`rulebook` must be np1945 or .*not "gcor"'),
        ("siding = 35", "sidings = 35", "station Brook: `sidings` is not a known key. Is `siding` meant"),
        ("mile = 6.5", 'mile = "6.5"', 'station Brook: `mile` must be a number, not "6.5"'),
        ("mile = 6.5", "mile = nan", "`mile` is out of range"),
        ("mile = 21.0", "mile = 12", "station Dale: `mile` 12 is out of sequence"),
        ('office = "EP"', 'office = "as"', "also an earlier station's call"),
        ("siding = 35", 'hours = ["07:00", "18:00"]', "station Brook: `hours` must be when its office opens"),
        ('"west", "east"]', '"west", "north"]', "two opposite directions"),
        ('Brook = "08:17"', 'Brok = "08:17"', 'No 1: `times` names "Brok"'),
        ('"08:17"', '"8:17 am"', "No 1: `times` at Brook must be a 24-hour time"),
        ('"08:17"', '"08:01"', "No 1: `times` at Brook is earlier than the time before it"),
        ("number = 41", "number = 1", "has No 1 twice"),
        ("daily except sunday", "daily except", "No 41: `days` must be like"),
        ("stations = [", 'stretches = [{ from = "Ashby", to = "Elm" }]\nstations = [', '`to` names "Elm"'),
        ("class = 2", "class = ", r"not valid TOML.*line \d+"),
    ],
)
def test_a_fault_in_a_railroad_file_is_named_with_its_place(old, new, message):
    with pytest.raises(BadPlan, match=message):
        read_plan(FILE.replace(old, new).encode())


def test_every_fault_is_reported_at_once_and_none_is_invented():
    with pytest.raises(BadPlan) as wrong:
        read_plan(
            FILE.replace("number = 1\n", "number = 1.5\n").replace("number = 2", "number = 2.5").encode()
        )
    problems = [problem.partition(": ")[2] for problem in wrong.value.problems]
    assert sorted(set(problems)) == [
        "`number` must be a whole number, not 1.5.",
        "`number` must be a whole number, not 2.5.",
    ]


def with_posts(*posts):
    plan = small_plan()
    plan["district"][0] |= {
        "stations": [{"name": f"S{n}", "mile": m} for n, m in enumerate(posts)],
        "timetable": [],
    }
    return plan


@pytest.mark.parametrize("posts", [(0, 10, 25, 0, 9, 30), (0, 10, 25, 3), (90, 70, 50, 120, 110, 100)])
def test_posts_may_start_again_and_that_is_pointed_out(posts):
    check_plan(with_posts(*posts))
    assert "The posts start again between S2 and S3" in " ".join(warnings_for(with_posts(*posts)))


@pytest.mark.parametrize(
    "posts", [(0, 10, 25, 3, 40), (0, 10, 25, 20, 22), (0, 10, 25, 25, 30), (0, 10, 25, 5, 2, 30, 40)]
)
def test_but_one_that_is_merely_out_of_its_turn_is_refused(posts):
    with pytest.raises(BadPlan, match=r"station S3: `mile` .* is out of sequence after S2"):
        check_plan(with_posts(*posts))


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [("clock", 13, "`clock` must be 12 or 24"), ("units", "leagues", "`units` must be miles or km")],
)
def test_the_clock_and_the_units_are_checked(key, value, message):
    with pytest.raises(BadPlan, match=message):
        check_plan(small_plan() | {key: value})


@pytest.mark.parametrize("number", ["No 5", "7/A", "ABCDEFGHI"])
def test_a_lettered_number_is_one_short_word(number):
    plan = small_plan()
    schedules(plan)[1]["number"] = number
    with pytest.raises(BadPlan, match="up to 8 letters and figures"):
        check_plan(plan)


def test_a_number_stands_twice_only_where_its_runs_cannot_be_confused():
    plan = small_plan()
    one, two = schedules(plan)[1], schedules(plan)[2]
    two["number"] = 1
    with pytest.raises(BadPlan, match=r"twice. A number stands twice only on other days"):
        check_plan(plan)
    one["days"], two["days"] = "sun", "daily except sunday"
    check_plan(plan)


def test_a_railroad_file_in_a_code_page_or_with_no_district_is_refused_as_such():
    with pytest.raises(BadInput, match="Line 13 is not UTF-8"):
        import_railroad(FILE.encode("cp1252"))
    with pytest.raises(BadInput, match="`district` is missing"):
        import_railroad(FILE.partition("[[")[0].encode())


def test_an_impossible_run_is_pointed_out():
    plan = small_plan()
    assert warnings_for(plan) == []
    schedules(plan)[1]["times"]["Brook"] = "08:06"
    assert warnings_for(plan) == ["No 1 has 1 minute for the 6.5 miles from Ashby to Brook."]


def test_only_the_first_hundred_warnings_are_listed():
    plan = small_plan()
    too_fast = schedules(plan)[1] | {"times": {"Ashby": "08:05", "Elk Park": "08:06"}}
    plan["district"][0]["timetable"][0]["schedule"] = [too_fast | {"number": n} for n in range(1, 150)]
    assert warnings_for(plan)[99:] == [
        "No 100 has 1 minute for the 27.8 miles from Ashby to Elk Park.",
        "There are more; these are the first 100.",
    ]


def test_a_meet_where_there_is_no_siding_is_pointed_out():
    plan = small_plan()
    del stations(plan)[2]["siding"]
    assert warnings_for(plan) == ["No 1 and No 2 are due to meet at Peña Jct., which has no siding."]


def test_schedules_that_cross_between_sidings_are_pointed_out_unless_on_double_track():
    plan = small_plan()
    schedules(plan)[1]["times"]["Peña Jct."] = "08:30"
    assert warnings_for(plan) == ["No 1 and No 2 cross between Peña Jct. and Dale, away from a siding."]
    plan["district"][0]["stretches"] = [{"from": "Brook", "to": "Dale", "tracks": 2}]
    assert warnings_for(plan) == []


def test_a_crossing_after_midnight_counts_only_on_days_when_both_run():
    plan = small_plan()
    schedules(plan)[2] |= {"times": {"Elk Park": "00:25", "Dale": "00:40"}, "days": "sun"}
    assert warnings_for(plan) == ["No 2 and No 41 cross between Elk Park and Dale, away from a siding."]
    schedules(plan)[2]["days"] = "mon"
    assert warnings_for(plan) == []


@pytest.mark.parametrize(
    ("words", "days"),
    [
        ("Daily Ex. Sat. & Sun.", {0, 1, 2, 3, 4}),
        ("Tues, Thurs and Saty", {1, 3, 5}),
        ("Mon-Wed-Fri", {0, 2, 4}),
        ("fri-mon", {4, 5, 6, 0}),
        ("Sundays only", {6}),
        ("when needed", set()),
    ],
)
def test_days_as_timetables_write_them(words, days):
    assert read_days(words) == days


def test_times_as_people_type_them():
    assert {read_time(each) for each in ("9:15 pm", "915P", "2115", "21.15", "9 15 p.m.")} == {time(21, 15)}
    with pytest.raises(BadInput, match='"13:15 pm" is not a time'):
        read_time("13:15 pm")
    after_midnight = datetime(1948, 6, 14, 0, 5)
    assert read_recent("1158", after_midnight) == datetime(1948, 6, 13, 23, 58)
    assert read_coming("1158", after_midnight) == datetime(1948, 6, 14, 11, 58)
