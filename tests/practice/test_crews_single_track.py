from datetime import timedelta

import pytest

from tests.practice.line import Bench

SINGLE = "Westward track will be used as single track between B and F"


@pytest.fixture
def b():
    return Bench(tracks="222222")


@pytest.mark.parametrize(
    ("order", "leaves_c"),
    [
        (None, "08:22"),
        (SINGLE, "08:45"),
        (f"{SINGLE} from 801am to 1130am", "08:45"),
        (f"{SINGLE} from 1001am to 1130am", "08:22"),
        (f"{SINGLE} from 701am to 810am", "08:22"),
    ],
)
def test_an_extra_clears_a_regular_train_only_while_the_track_is_single(b, order, leaves_c):
    b.schedule(2, "08:05")
    regular, extra = b.train("No 2", "G"), b.extra(1, "A", "G")
    if order:
        b.order(order, regular, extra)
    b.until("10:00")
    assert (b.left(extra, "C"), b.where(regular, extra), b.collisions) == (leaves_c, "AG", [])


@pytest.mark.parametrize(("holders", "collides"), [("we", True), ("e", True), ("w", False), ("", False)])
def test_extras_with_no_meet_collide_when_they_are_on_one_track(b, holders, collides):
    crews = {"w": b.extra(1, "A", "G"), "e": b.extra(2, "F", "A")}
    b.order(SINGLE, *(crews[each] for each in holders))
    b.until("10:00")
    assert bool(b.collisions) == collides


def test_a_meet_within_the_limits_is_waited_for(b):
    west, east = b.extra(1, "A", "G"), b.extra(2, "G", "A")
    b.order(f"{SINGLE} Extra 1 west meet Extra 2 east at C", west, east)
    b.until("10:00")
    assert (b.left(west, "C"), b.where(west, east), b.collisions) == ("08:42", "GA", [])


def test_a_station_with_no_siding_is_no_place_to_clear():
    b = Bench(tracks="222222", no_siding="C")
    b.schedule(2, "08:05")
    extra = b.extra(1, "A", "G")
    b.order(SINGLE, extra)
    b.until("10:00")
    assert b.where(extra) == "B"


@pytest.mark.parametrize(
    ("hours", "leaves", "track"),
    [("801am to 830am", "08:12", 1), ("801am to 820am", "08:20", -1), ("815am to 930am", "08:15", 1)],
)
def test_a_train_takes_a_track_only_if_it_can_be_off_it_in_time(b, hours, leaves, track):
    east = b.extra(2, "G", "A")
    b.order(f"{SINGLE} from {hours}", east)
    b.until("08:21")
    assert (b.left(east, "F"), east.move.track) == (leaves, track)


def test_a_train_caught_on_the_wrong_track_when_the_hours_end_flags(b):
    west, east = b.extra(1, "D", "G"), b.extra(2, "F", "A")
    b.order(f"{SINGLE} from 801am to 820am", west, east)
    west.ready = b.road.now + timedelta(minutes=20)
    b.until("08:05")
    east.due += timedelta(minutes=40)
    b.until("10:30")
    assert (b.collisions, "Extra 2 east, under flag" in west.delays) == ([], True)


@pytest.mark.parametrize(("track", "has_copy", "waits"), [("west", 1, 1), ("west", 0, 0), ("east", 1, 0)])
def test_a_work_extra_clears_the_trains_that_the_order_puts_on_its_track(b, track, has_copy, waits):
    b.schedule(2, "07:31")
    work = b.train("Work Extra 9", "C")
    b.order(f"Eng 9 works extra on {track}ward track 801am until 1130am between C and D", work)
    b.order(SINGLE, *[work] * has_copy)
    b.until("09:00")
    assert work.has_run != waits
