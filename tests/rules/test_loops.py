"""A loop's yard is named alone, and the train's direction settles which end is meant."""

import tomllib
from pathlib import Path

import pytest

from orders.advice import review_order
from orders.call_line import read_call
from orders.os_line import read_os
from railroad.errors import BadInput
from railroad.plan import BadPlan, layout_of, load_plan, read_plan
from railroad.plan_text import plan_text

RAILROAD = Path(__file__).with_name("loop.toml")
WEST, EAST = "Hub west end", "Hub east end"
ROUND = """
    call Extra 99 west at Hub
    issue to Extra 99 west at Hub: Eng 99 run extra Hub to Hub
"""


@pytest.fixture
def circle(play):
    play(f"railroad {RAILROAD}\nclock 1946-05-07 8:01 am")
    return play


def test_the_file_gives_each_stretch_and_time_to_its_own_end():
    plan = load_plan(RAILROAD)
    layout = layout_of(plan["district"][0])
    assert (layout.line.loop, layout.line.signals) == ("Hub", ("abs", "none", "none", "abs"))
    assert [(each.initial, each.terminal) for each in layout.timetables[0].schedules] == [
        (0, 3),
        (3, 0),
        (4, 0),
    ]
    assert read_plan(plan_text(plan).encode()) == plan
    assert [each["name"] for each in tomllib.loads(plan_text(plan))["district"][0]["stations"]][::4] == [
        WEST,
        EAST,
    ]


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ('"Bay", mile', '"Ash", mile', "reads the same"),
        ('Bay = "14:50"', '"Hub west end" = "14:50"', 'names "Hub", which is not a station'),
        (
            '"Ash", mile = 10, siding = 40, office = "AS"',
            '"Ash", mile = 10, office = "HB"',
            "earlier station's call",
        ),
        ('Hub = "18:10"', "Hub = 7", "must be a 24-hour time"),
        ('Hub = "18:10"', 'Hub = "late"', "must be a 24-hour time"),
    ],
)
def test_a_fault_in_a_loop_is_still_named(old, new, told):
    with pytest.raises(BadPlan, match=told):
        read_plan(RAILROAD.read_text().replace(old, new).encode())


@pytest.mark.parametrize(
    ("way", "typed", "limits"),
    [
        ("west", "Hub to Hub", f"{WEST} to {EAST}"),
        ("east", "HB to hub", f"{EAST} to {WEST}"),
        ("east", "Hub to Ash", f"{EAST} to Ash"),
        ("west", "Hub to Bay and return to Hub", f"{WEST} to Bay and return to {WEST}"),
    ],
)
def test_an_extra_goes_round_the_way_that_it_was_called(circle, way, typed, limits):
    done = circle(f"call Extra 99 {way} at Hub\nissue to Extra 99 {way} at Hub: Eng 99 run extra {typed}")
    assert done["text"] == f"Eng 99 run extra {limits}".upper()


def test_opposing_extras_need_a_meet_and_a_following_one_needs_none(circle):
    circle(f"""{ROUND}
        call Extra 98 west at Hub
        issue to Extra 98 west at Hub: Eng 98 run extra Hub to Ash
        call Extra 66 east at Hub
        issue to Extra 66 east at Hub: Eng 66 run extra Hub to Bay => refused lap
        order to 66 hb, 99 hb: Eng 66 run extra Hub to Bay meet Extra 99 west at Cove
        repeat 3 at Hub
        complete 3 at Hub
        clear Extra 66 east at Hub => lists 3
        clear Extra 99 west at Hub => lists 3 1
    """)


def test_a_train_is_reported_out_of_the_yard_and_back_into_it(circle):
    circle(f"""{ROUND}
        clear Extra 99 west at Hub
        os Extra 99 west left Hub
        clock 9:31 am
        os Extra 99 west arrived Hub
        strike Extra 99 west arrived Hub
        os Extra 99 west by Hub => clean
    """)
    [train] = [each for each in circle.situation.trains.values() if each.name.engine == "99"]
    assert ([report.place for report in train.reports], train.ended) == ([0, 4], True)


def test_a_meet_at_the_yard_is_at_the_end_that_the_train_on_the_road_comes_to(circle):
    circle(f"{ROUND}\ncall Extra 66 east at Hub")
    text = "Eng 66 run extra Hub to Ash meet Extra 99 west at Hub"
    [doubt] = review_order(circle.district, text).findings
    assert doubt.message == f"Hub is at both ends of the loop. Write {WEST} or {EAST}."
    circle("clear Extra 99 west at Hub\nos Extra 99 west left Hub")
    assert review_order(circle.district, text).draft.wording.reading.text.endswith(f"AT {EAST}".upper())


def test_a_schedule_s_limits_and_waits_follow_its_direction(circle):
    circle(f"""
        read: No 4 run 20 mins late Hub to Hub => reads No 4 run 20 mins late {EAST} to {WEST}
        read: No 1 wait at Hub until 645 pm => reads No 1 wait at {WEST} until 6 45 P M
    """)


def test_limits_that_could_lie_either_way_round_are_asked(circle):
    circle("call Work Extra 7 at Hub => error\ncall Work Extra 7 at Ash")
    [doubt] = review_order(
        circle.district, "Eng 7 works extra 901 am until 1101 am between Hub and Ash"
    ).findings
    assert [fix.label for fix in doubt.fixes] == [WEST, EAST]


def test_an_address_that_shows_no_direction_is_asked(circle):
    slow = "Do not exceed 20 MPH between MP 12 and MP 13"
    circle(f"order to Opr at Hub: {slow} => refused improper-address")
    circle(f"order to Westward trains at Hub, Eastward trains at HB: {slow}")
    assert [address.to.station for address in circle.situation.orders[0].addresses] == [0, 4]


def test_the_desk_s_own_lines_take_the_yard_s_name(circle):
    called = read_call(circle.situation, "call 66 east Hub to Hub")
    assert (called.origin, called.destination) == (4, 0)
    assert read_call(circle.situation, "call No 4 eng 12 at Hub").origin == 4
    with pytest.raises(BadInput, match="Which way round"):
        read_call(circle.situation, "call 66 Hub to Hub")
    circle(ROUND)
    assert [read_os(circle.situation, f"99 {how} hb").place for how in ("left", "arr")] == [0, 4]


def test_both_ends_close_together(circle):
    circle("close Hub")
    assert [circle.situation.office(place).open for place in (0, 1, 4)] == [False, True, False]
