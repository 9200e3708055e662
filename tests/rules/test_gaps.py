"""What is not known counts against the move: steps that were skipped, and orders that a crew may hold."""

import pytest

from rules.lifecycle.skipped_steps import skipped_steps
from rules.movement.doubts import MOST_IN_DOUBT

RUNNING = """
    clock 2:01 am
    call Extra 31 west at A
    issue to Extra 31 west at A: Eng 31 run extra A to R
"""
OPPOSING = "call Extra 32 east at R\nissue to Extra 32 east at R: Eng 32 run extra R to A"


def asked(script):
    situation = script.situation
    return [(str(s.train), situation.name(s.place), s.numbers()) for s in skipped_steps(situation)]


@pytest.mark.parametrize("report", ["left A", "by C", "arrived H"])
def test_an_extra_that_leaves_with_no_clearance_entered_keeps_its_authority(each_book, report):
    each_book(f"{RUNNING}\nclock 2:55 am\nos Extra 31 west {report} => no overrun\ndangers => clean")
    assert asked(each_book) == [("Extra 31 west", "A", "order 1")]
    each_book(f"{OPPOSING} => refused lap")
    each_book("clear Extra 31 west at A afterwards => lists 1")
    assert asked(each_book) == []


def test_it_ends_where_that_order_does(play):
    play(f"{RUNNING}\nclock 4:55 am\nos Extra 31 west arrived R\n{OPPOSING} => clean")


def test_a_return_trip_keeps_an_order_that_its_going_trip_was_never_cleared_with(play):
    play("""
        clock 2:01 am
        call Extra 31 west at A
        issue to Extra 31 west at A: Eng 31 run extra A to J and return to A
        clock 3:55 am
        os Extra 31 east by H => no overrun
        call Extra 33 west at A
        issue to Extra 33 west at A: Eng 33 run extra A to K => refused lap
    """)


def test_a_restriction_that_was_gone_by_is_not_relied_on(play):
    play(f"""{RUNNING}
        call Extra 32 east at R
        issue to Extra 32 east at R, Extra 31 west at A: Eng 32 run extra R to A meet Extra 31 west at J
        os Extra 31 west left A => alarm lap
        clear Extra 31 west at A afterwards => lists 2 1
        dangers => clean
    """)


def test_the_repeat_and_the_complete_can_be_entered_afterwards_too(play):
    play("""
        clock 2:01 am
        call Extra 31 west at A
        order to Extra 31 west at A: Eng 31 run extra A to R
        os Extra 31 west left A => alarm overrun
        clear Extra 31 west at A afterwards => lists 1
        dangers => clean
        clear Extra 31 west at A afterwards => error lack nothing
    """)


def test_an_order_sent_after_the_train_had_gone_is_not_one_that_it_may_have(play):
    play(f"""{RUNNING}
        clear Extra 31 west at A
        os Extra 31 west left A
        issue to No 2 at Z, Westward extra trains at A: No 2 run 40 mins late Z to A
    """)
    assert asked(play) == []


def test_time_that_a_train_may_have_picked_up_at_a_general_address_is_not_taken_back_behind_it(play):
    play("""
        call Extra 31 west at A
        issue to Extra 31 west at A: Eng 31 run extra A to R
        clear Extra 31 west at A
        issue to No 2 at Z, Westward extra trains at D: No 2 run 40 mins late Z to A
        clock 8:45 am
        os Extra 31 west arrived F
        order to No 2 at Z, Opr at D: Order No 2 is annulled => refused not-addressed
        issue to No 2 at Z, Opr at D, Extra 31 west at F: Order No 2 is annulled
    """)


def test_a_running_order_that_was_gone_by_is_not_annulled_to_the_operator(each_book):
    each_book(f"""{RUNNING}
        os Extra 31 west left A
        order to Opr at A: Order No 1 is annulled => refused not-addressed
    """)


def test_an_order_struck_before_the_train_went_is_not_one_that_it_may_have(play):
    play(f"""{RUNNING}
        issue to Opr at A: Order No 1 is annulled
        os Extra 31 west left A => alarm overrun
        {OPPOSING} => refused lap
        issue to Extra 32 east at R: Eng 32 run extra R to C => refused lap
        issue to Opr at C: Hold Extra 31 west
        issue to Extra 32 east at R: Eng 32 run extra R to C
    """)


def test_a_crew_that_has_copied_an_order_holds_it(play):
    play("""
        call Extra 31 west at B
        issue to Extra 31 west at B by telephone: Eng 31 run extra B to R
        clock 8:20 am
        os Extra 31 west by C => no orders-not-delivered
        dangers => clean
    """)
    assert asked(play) == [("Extra 31 west", "B", "no orders")]


@pytest.mark.parametrize(
    ("gone", "verdict"),
    [
        ("", ""),
        ("clear No 1 at A", "=> refused not-addressed"),
        ("os No 1 left A", "=> refused not-addressed"),
    ],
)
def test_an_order_in_care_of_a_train_is_struck_only_while_the_office_has_it(play, gone, verdict):
    play(f"""
        call Extra 31 east at J
        clock 10:01 am
        issue to Extra 31 east at J care of No 1 at A: Eng 31 run extra J to A
        {gone}
        issue to Opr at A: Order No 1 is annulled {verdict}
    """)


def test_the_office_with_a_general_address_answers_before_the_superior_train_is_freed(play):
    play("""
        issue to No 2 at Z, Westward extra trains at A: No 2 wait at M until 1145 am
        order to No 2 at Z: Order No 1 is annulled => refused not-addressed
        order to No 2 at Z, Opr at A: Order No 1 is annulled
        repeat 2 at Z
        complete 2 at Z => refused restricted-not-held
        x 2 at A
        complete 2 at Z
    """)


def test_the_initial_station_answers_before_an_annulled_schedule_is_relied_on(play):
    play("""
        call Extra 32 east at R
        issue to Extra 32 east at R: Eng 32 run extra R to A
        order to Opr at A, Extra 32 east at R: No 1 due to leave A May 7 is annulled A to Z
        repeat 2 at R
        complete 2 at R => refused restricted-not-held
        x 2 at A
        complete 2 at R
    """)


def test_a_schedule_is_annulled_with_no_copy_where_nobody_could_clear_it(play):
    play("""
        issue to Eastward trains at Z: No 1 due to leave A May 7 is annulled A to Z => refused not-addressed
        close A
        issue to Eastward trains at Z: No 1 due to leave A May 7 is annulled A to Z
    """)


@pytest.mark.parametrize(
    ("meanwhile", "verdict"), [("", ""), ("close C\nclose D", "=> refused may-have-passed")]
)
def test_an_office_that_stayed_open_vouches_for_a_reopened_one_beyond_it(play, meanwhile, verdict):
    play(f"""{RUNNING}
        clear Extra 31 west at A
        os Extra 31 west left A
        close F
        {meanwhile}
        clock 2:10 am
        open F
        call Extra 32 east at R
        issue to Extra 31 west at F, Extra 32 east at R: \
            Eng 32 run extra R to A meet Extra 31 west at J {verdict}
    """)


@pytest.mark.parametrize(("book", "verdict"), [("np1945", ""), ("icg1979", "=> refused lap")])
def test_under_icg_a_run_that_is_extended_leaves_its_meets_behind(play, book, verdict):
    """ICG 44; NP 39(a), 51(e)."""
    play(f"""rulebook {book}
        {RUNNING}
        call Extra 32 east at Z
        issue to Extra 31 west at A, Extra 32 east at Z: \
            Eng 32 run extra Z to A take siding meet Extra 31 west at R
        clear Extra 31 west at A
        issue to Extra 31 west at H: Eng 31 run extra R to X {verdict}
    """)


def test_under_icg_a_meet_short_of_there_can_still_be_moved(play):
    play(f"""rulebook icg1979
        {RUNNING}
        call Extra 32 east at Z
        issue to Extra 31 west at A, Extra 32 east at Z: \
            Eng 32 run extra Z to A take siding meet Extra 31 west at M
        issue to Extra 31 west at C: Eng 31 run extra R to X
        issue to Extra 31 west at D, Extra 32 east at Z: \
            Extra 32 east take siding meet Extra 31 west at L instead of M
    """)


def test_an_engine_reported_on_its_next_trip_has_finished_the_last(play):
    play(f"""{RUNNING}
        clear Extra 31 west at A
        os Extra 31 west left A
        issue to Eng 31 at H: Eng 31 run extra R to K
        clock 3:30 am
        clear Extra 31 west at H
        os Extra 31 west by H
        clock 5:30 am
        os Extra 31 east by N => no overrun
        call Extra 34 east at N
        issue to Extra 34 east at N: Eng 34 run extra N to M => no lap
    """)


def test_one_address_serves_an_engine_for_its_run_and_its_work(play):
    play("""
        call Extra 31 west at A
        issue to Eng 31 at A: Eng 31 run extra A to H Eng 31 works extra 930am until 430pm between H and K
        clear Extra 31 west at A => lists 1
        os Extra 31 west left A
        clock 9:20 am
        os Extra 31 west arrived H
        call Extra 32 east at R
        issue to Extra 32 east at R: Eng 32 run extra R to H => refused work-order-not-held
    """)


@pytest.mark.parametrize(
    ("after", "verdict"), [("After No 1 has arrived at L ", ""), ("", "=> refused placed-beyond")]
)
def test_a_helper_gets_its_return_order_where_it_is_put_on(play, after, verdict):
    """NP 39(a)."""
    play(f"call Extra 35 east at L\nissue to Extra 35 east at A: {after}Eng 35 run extra L to A {verdict}")


def test_a_spent_order_at_a_general_address_can_be_annulled_that_day(play):
    play("""
        issue to Westward trains at A, No 2 at Z: No 2 wait at M until 1145 am
        clock 12:50 pm
        issue to Opr at A: Order No 1 is annulled
        issue to Westward trains at A, No 4 at Z: No 4 wait at M until 345 pm
        clock 3:50 pm
    """)
    assert [order.number for order in play.situation.orders if order.number == 3] == [3]


MIDDLE = """
    clock 10:01 am
    issue to No 2 at Z, No 1 at A, Opr at K: No 2 meet No 1 at K
    clear No 1 at A
    clear No 2 at Z
    clock 11:31 am
"""


def test_the_middle_order_goes_to_the_first_train_there_and_not_the_second(play):
    play(f"""{MIDDLE}
        os No 1 arrived K
        clear No 1 at K: no => refused clearance-omits
        clear No 1 at K => lists 1
        os No 2 arrived K
        clear No 2 at K => lists
    """)


def test_the_middle_order_is_no_copy_for_a_train(play):
    play("order to No 2 at Z, Opr at K: No 2 meet No 1 at K => refused not-addressed")


def _gone_by(waits):
    """Extra 31 goes by C with no clearance entered, where that many waits lay for it."""
    orders = (
        f"issue to Extra 31 west at C: Extra 31 west wait at D until 2{n + 11} am" for n in range(waits)
    )
    return "\n".join(
        [
            RUNNING,
            "call Extra 32 east at R",
            "issue to Extra 31 west at A, Extra 32 east at R: Eng 32 run extra R to A"
            " meet Extra 31 west at K",
            "clear Extra 31 west at A",
            "clear Extra 32 east at R",
            *orders,
            "clock 2:55 am",
            "os Extra 31 west by C",
        ]
    )


def test_as_many_doubtful_orders_as_can_be_tried_are_tried(play):
    play(f"{_gone_by(MOST_IN_DOUBT)}\ndangers => clean")


def test_with_more_the_worst_is_assumed_until_the_clearance_is_entered(play):
    findings = play(f"{_gone_by(MOST_IN_DOUBT + 1)}\ndangers => alarm lap")["findings"]
    assert all("Too many of the orders for Extra 31 west are in doubt" in f["message"] for f in findings)
    play("clear Extra 31 west at C afterwards\ndangers => clean")


def test_doubtful_orders_about_different_trains_are_counted_apart(play):
    trains = [
        ("No 1", "A to Z"),
        ("No 2", "Z to A"),
        ("No 3", "A to Z"),
        ("No 4", "Z to A"),
        ("No 94", "Z to A"),
    ]
    orders = [f"{train} run 10 mins late {limits}" for train, limits in trains]
    orders += [f"{train} wait at M until 901 am" for train, _ in trains]
    assert len(orders) > MOST_IN_DOUBT
    play(f"{RUNNING}\nclear Extra 31 west at A")
    for order in orders:
        train = " ".join(order.split()[:2])
        play(f"issue to {train} at {dict(trains)[train][0]}, Extra 31 west at C: {order}")
    play("clock 2:55 am\nos Extra 31 west by C\ndangers => clean")
