"""Lettered numbers, the 24-hour clock, kilometres, posts that start again, and a number that stands twice."""

from datetime import datetime
from pathlib import Path

import pytest

from orders.advice import review_order
from rules.model.clauses import Slow

RAILROAD = Path(__file__).with_name("customs.toml")


@pytest.fixture
def lakes(play):
    play(f"railroad {RAILROAD}\nclock 1946-05-07 08:01")
    return play


def running(script, number):
    return [train for train in script.situation.runs_numbered(number) if train.run.day.day == 7]


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("No 8A meet No QX7 at Dune", "No 8A meet No QX7 at Dune"),
        ("no 8-a meet no qx 7 at dune", "No 8A meet No QX7 at Dune"),
        ("8a meet qx7 dune", "No 8A meet No QX7 at Dune"),
        ("Second QX7 wait at Bay until 1845", "Second QX7 wait at Bay until 1845"),
        ("First and Second QX7 wait at Bay until 1845", "First and Second QX7 wait at Bay until 1845"),
        ("No QX7 wait at Bay until 645 pm", "No QX7 wait at Bay until 1845"),
        ("No 8 wait at Bay until 915", "No 8 wait at Bay until 0915"),
        ("No 8 wait at Bay until 10:15", "No 8 wait at Bay until 1015"),
        (
            "Do not exceed 20 km/h between km 12 and km 13.5",
            "Reduce speed to 20 km/h between km 12 and km 13.5",
        ),
        (
            "Do not exceed 20 kph between kilometre 24 and 26",
            "Reduce speed to 20 km/h between km 24 and km 26",
        ),
    ],
)
def test_the_book_writes_them_the_railroads_way_and_reads_that_back(lakes, typed, words):
    lakes(f"read: {typed} => reads {words}\nread: {words} => reads {words}")


@pytest.mark.parametrize("typed", ["20 MPH between km 12 and km 13", "20 km/h between MP 12 and MP 13"])
def test_the_other_units_are_refused_and_never_converted(lakes, typed):
    [finding] = lakes(f"read: Do not exceed {typed} => refused unreadable")["findings"]
    assert finding["message"] == "This railroad measures in km. Write KM and KM/H."


def test_and_so_they_are_on_a_railroad_of_miles(play):
    [finding] = play("read: Do not exceed 20 km/h between MP 12 and MP 13 => refused unreadable")["findings"]
    assert finding["message"] == "This railroad measures in miles. Write MP and MPH."
    play(
        "read: No 1 wait at K until 1015 => refused unreadable\n"
        "read: No QX7 wait at K until 1015 am => refused unreadable"
    )


def test_a_lettered_train_is_called_cleared_reported_and_kept_from_a_lap(lakes):
    lakes("""
        clock 17:55
        call No QX7 eng 12 at Ash
        order to No QX7 at Ash: No 8A meet No QX7 at Elk => refused not-addressed
        issue to No QX7 at Ash, No 8A at Glen: No 8A meet No QX7 eng 12 at Elk
        clear No QX7 at Ash => lists 1
        clock 18:05
    """)
    [danger] = [
        each for each in lakes("os No QX7 left Ash => alarm overrun")["findings"] if each["rule"] == "overrun"
    ]
    assert danger["message"] == "No QX7 left Ash at 18:05, but was not to leave Ash until 18:10."


def test_an_even_hour_is_offered_back_by_the_24_hour_clock(lakes):
    findings = review_order(lakes.district, "No QX7 wait at Bay until 1900").findings
    assert [fix.text for each in findings for fix in each.fixes] == ["No QX7 wait at Bay until 1901"]


@pytest.mark.parametrize(
    ("limits", "track"),
    [
        ("between km 24 and km 26", ["Cove"]),
        ("between km 14 and km 15", ["Bay", "Fir"]),
        ("between km 31 and km 32", ["Dune"]),
        ("between km 29 and km 1", ["Ash", "Bay", "Cove", "Dune", "Elk", "Fir"]),
    ],
)
def test_posts_that_occur_twice_mean_both_places(lakes, limits, track):
    lakes(f"issue to Westward trains at Ash: Do not exceed 20 km/h {limits}")
    [(_, slow)], line = lakes.situation.clauses_of(Slow), lakes.situation.line
    assert [line.name(n) for n in line.segments_at_miles(slow.low, slow.high)] == track


def test_stations_are_no_limits_across_the_place_where_posts_start_again(lakes):
    lakes("""
        read: Do not exceed 20 km/h between Cove and Fir => refused unreadable
        read: Do not exceed 20 km/h between Bay and Dune
    """)


def test_a_siding_is_closed_at_its_own_station_though_another_has_its_post(lakes):
    lakes("issue to Westward trains at Ash, Eastward trains at Glen: Siding at Elk blocked with cars")
    line = lakes.situation.line
    assert [station.name for station in line.stations if station.siding is None] == ["Elk"]
    assert line.distance(0, 6) == pytest.approx(62.4)


@pytest.mark.parametrize(("day", "leaves"), [(11, 21), (12, 15)])
def test_a_number_keeps_other_times_on_sundays(lakes, day, leaves):
    lakes(f"clock 1946-05-{day} 13:01")
    [run] = [train.run for train in lakes.situation.runs_numbered("8") if train.run.day.day == day]
    assert run.starts == datetime(1946, 5, day, leaves, 10)


def test_a_number_that_goes_out_and_back_is_reported_both_ways(lakes):
    lakes("clock 10:10\nclear No 41 at Ash\nos No 41 left Ash\nclock 10:50\nos No 41 by Cove")
    lakes("clock 11:30\nos No 41 arrived Elk\nclock 12:10\nclear No 41 at Elk\nos No 41 left Elk")
    lakes("clock 12:50\nos No 41 by Cove\ndangers => clean")
    out, back = running(lakes, "41")
    assert (out.ended, len(out.reports), back.direction, len(back.reports)) == (True, 3, "east", 2)


def test_also_when_its_arrival_at_the_turn_is_never_reported(lakes):
    lakes("clock 10:10\nclear No 41 at Ash\nos No 41 left Ash\nclock 10:50\nos No 41 by Cove")
    lakes("clock 10:52\nos No 41 by Cove\nclock 12:55\nos No 41 by Cove")
    assert [[report.at.minute for report in train.reports] for train in running(lakes, "41")] == [
        [10, 52],
        [55],
    ]


@pytest.mark.parametrize(
    ("to", "text", "way"),
    [
        ("No 41 at Elk, Extra 5 west at Ash", "No 41 meet Extra 5 west at Cove", "east"),
        ("No 41 at Ash, Extra 6 east at Glen", "Extra 6 east meet No 41 at Cove", "west"),
        ("No 41 at Elk", "No 41 run 20 mins late Elk to Ash", "east"),
        ("No 41 at Ash", "No 41 run 20 mins late Ash to Elk", "west"),
        ("No 41 at Ash", "No 41 wait at Bay until 1045", "west"),
    ],
)
def test_an_order_is_for_the_run_that_its_words_fit(lakes, to, text, way):
    lakes(f"call Extra 5 west at Ash\ncall Extra 6 east at Glen\nissue to {to}: {text}")
    [order] = lakes.situation.orders
    assert [train.direction for train in running(lakes, "41") if train.key in order.named] == [way]


def test_the_run_back_is_not_bound_by_a_copy_at_the_end_of_its_run(lakes):
    lakes("""
        call Extra 5 west at Ash
        order to No 41 at Ash, Extra 5 west at Ash: No 41 meet Extra 5 west at Cove => refused placed-beyond
    """)


def test_a_wait_that_could_be_for_either_run_is_refused(lakes):
    lakes("order to No 41 at Ash: No 41 wait at Bay until 1315 => refused unknown-train")
    lakes("clock 10:10\nclear No 41 at Ash\nos No 41 left Ash\nclock 11:30\nos No 41 arrived Elk")
    lakes("order to No 41 at Elk: No 41 wait at Bay until 1315")
