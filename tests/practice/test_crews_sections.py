from datetime import timedelta

import pytest

from tests.practice.line import Bench

RENUMBER = "following sections change numbers accordingly"


@pytest.fixture
def b():
    bench = Bench()
    bench.schedule(2, "08:05")
    return bench


def three(b):
    crews = [b.train(f"{word} 2 eng {n}", "G") for word, n in (("No", 5), ("Second", 6), ("Third", 7))]
    b.order("Engs 5 6 and 7 run as First Second and Third 2 G to A", *crews)
    return crews


def two(b, limits="G to A"):
    first, second = b.train("No 2 eng 5", "G"), b.train("Second 2 eng 6", limits[0])
    b.order(f"No 2 display signals {limits} for Eng 6", first, second)
    return first, second


def late(b, crew, minutes=60):
    crew.ready = b.road.now + timedelta(minutes=minutes)


def into_a(b):
    """The trains that came to the end of the line, in sequence. A star is green signals."""
    return [
        f"{p.train} eng {p.train.name.engine}" + "*" * p.crew.displays_signals(0)
        for p in b.road.passages
        if (p.place, p.movement) == (0, "arrived")
    ]


def test_an_opposing_train_waits_for_a_third_section(b):
    crews, extra = three(b), b.extra(1, "A", "G")
    late(b, crews[2])
    b.until("09:10")
    assert (b.where(extra), extra.waiting_for) == ("C", "Third 2")
    b.until("11:00")
    assert (b.where(*crews, extra), b.collisions) == ("AAAG", [])


@pytest.mark.parametrize(
    ("ending", "last", "extra_at"), [(RENUMBER, "Second 2 eng 7", "G"), ("", "Third 2 eng 7", "C")]
)
def test_a_section_withdrawn_is_waited_for_unless_the_next_takes_its_number(b, ending, last, extra_at):
    crews, extra = three(b), b.extra(1, "A", "G")
    b.order(f"Eng 6 is withdrawn as Second 2 at E {ending}", *crews)
    b.until("11:00")
    assert into_a(b) == ["First 2 eng 5*", last]
    assert (b.where(crews[1], extra), crews[1].done, b.collisions) == (f"E{extra_at}", True, [])


@pytest.mark.parametrize(("handed_on", "collides"), [(True, False), (False, True)])
def test_a_section_that_takes_a_number_needs_the_orders_for_that_number(b, handed_on, collides):
    crews, extra = three(b), b.extra(1, "A", "G")
    late(b, crews[2], 40)
    b.order("Extra 1 west meet Second 2 at E", extra, *crews[: 2 + handed_on])
    b.order(f"Eng 6 is withdrawn as Second 2 at F {RENUMBER}", *crews)
    b.until("11:00")
    assert bool(b.collisions) == collides


def test_a_section_put_in_waits_for_its_order_and_is_waited_for(b):
    crews, new = two(b), b.train("Third 2 eng 8", "E")
    order = f"Eng 8 display signals and run as Second 2 E to A {RENUMBER}"
    b.order(order, *crews)
    b.until("09:00")
    assert (b.where(crews[1], new), new.waiting_for) == ("EE", "its order as a section")
    b.order(order, new)
    b.until("11:00")
    assert into_a(b) == ["First 2 eng 5*", "Second 2 eng 8*", "Third 2 eng 6"]


def test_a_section_put_in_is_not_taken_for_the_one_still_to_come(b):
    crews, new, extra = two(b), b.train("Second 2 eng 8", "C"), b.extra(1, "A", "G")
    b.order(f"Eng 8 display signals and run as Second 2 C to A {RENUMBER}", *crews, new)
    late(b, crews[1])
    b.until("11:00")
    assert (b.left(extra, "C"), b.collisions) == ("09:41", [])


def test_reversed_sections_wait_for_each_other_and_exchange_orders_and_signals(b):
    crews = three(b)
    late(b, crews[2], 30)
    b.order("Second 2 wait at C until 930am", crews[1])
    b.order("Engs 7 and 6 reverse positions as Second and Third 2 E to A", *crews[1:])
    b.until("08:45")
    assert (b.where(crews[1]), crews[1].waiting_for) == ("E", "Eng 7, to reverse positions")
    b.until("11:00")
    assert into_a(b) == ["First 2 eng 5*", "Second 2 eng 7*", "Third 2 eng 6"]
    assert b.left(crews[2], "C") == "09:30"


@pytest.mark.parametrize(
    ("order", "engine_at_f"),
    [
        ("Eng 8 instead of Eng 6 display signals and run as Second 2 D to A", "6"),
        ("Second 2 has eng 8 instead of eng 6", "8"),
    ],
)
def test_a_new_engine_keeps_the_trains_orders_and_signals(b, order, engine_at_f):
    crews = three(b)
    b.order("Second 2 eng 6 wait at C until 930am", *crews)
    b.order(order, *crews)
    b.until("08:20")
    assert crews[1].train.name.engine == engine_at_f
    b.until("11:00")
    assert into_a(b) == ["First 2 eng 5*", "Second 2 eng 8*", "Third 2 eng 7"]
    assert b.left(crews[1], "C") == "09:30"


@pytest.mark.parametrize("handed_at", ["08:01", "08:24"])
def test_signals_taken_down_free_an_opposing_train_only_as_far_as_that_station(b, handed_at):
    (first, second), extra = two(b), b.extra(1, "A", "G")
    late(b, second, 120)
    b.order("First 2 wait at E until 826am", first)
    b.until(handed_at)
    b.order("First 2 take down signals at E", first)
    b.until("10:00")
    assert (b.where(extra), extra.waiting_for) == ("E", "Second 2")


@pytest.mark.parametrize(("limits", "waits_at", "ends"), [("G to E", "E", "AEG"), ("D to A", "C", "AAG")])
def test_a_section_for_part_of_the_run_is_waited_for_on_that_part(b, limits, waits_at, ends):
    (first, second), extra = two(b, limits), b.extra(1, "A", "G")
    late(b, second, 90)
    b.until("09:30")
    assert (b.where(extra), extra.waiting_for) == (waits_at, "Second 2")
    b.until("12:00")
    assert (b.where(first, second, extra), b.collisions) == (ends, [])


def test_a_work_extra_heeds_signals_that_go_up_where_it_stands(b):
    (_, second), work = two(b, "E to A"), b.train("Work Extra 9", "E")
    late(b, second, 90)
    b.order("Eng 9 works extra 815am until 1130am between D and E", work)
    b.until("09:30")
    assert not work.has_run
    b.until("11:00")
    assert (work.has_run, b.collisions) == (True, [])


def test_a_schedule_is_assumed_midway_only_by_order(b):
    crew = b.train("No 2 eng 5", "D")
    b.order("No 2 due to leave G May 7 is annulled G to D", crew)
    b.until("09:00")
    assert b.where(crew) == "D"
    b.order("Eng 5 run as No 2 D to A", crew)
    b.until("10:00")
    assert into_a(b) == ["No 2 eng 5"]


def test_a_following_section_ends_where_it_knows_that_the_signals_come_down(b):
    first, second = two(b, "G to A")
    b.order("First 2 take down signals at D", first, second)
    b.until("12:00")
    assert b.where(first, second) == "AD"
