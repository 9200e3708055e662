"""Collisions that simulated crews had on orders that were accepted."""

import pytest


def test_a_right_over_that_misses_one_crew_cannot_decide_a_later_meet(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, No 2 at Z: Extra 99 west has right over No 2 A to Z and wait at K until 1046am for No 2
        issue to Extra 99 west at A, No 2 at A: Extra 99 west has right over No 2 A to Z
        order to Extra 99 west at A, No 2 at Z: Order No 2 is annulled No 2 meet Extra 99 west at H => refused both-hold-main
    """)  # noqa: E501


def test_a_right_over_that_changes_who_takes_the_siding_waits_until_the_other_train_is_held(each_book):
    each_book("""
        issue to No 2 at Z, No 1 at A: No 2 meet No 1 at H
        order to No 1 at A, No 2 at Z: No 1 has right over No 2 A to Z
        repeat 2 at A
        complete 2 at A => refused both-hold-main
        x 2 at Z
        complete 2 at A
    """)


def test_a_train_is_not_put_in_the_siding_by_an_order_that_awaits_it_there(each_book):
    each_book("""
        issue to No 2 at Z, No 1 at A: No 2 meet No 1 at H
        order to No 1 at A, No 2 at H: No 2 take siding meet No 1 at H instead of H => refused both-hold-main
        order to No 1 at A, No 2 at K: No 2 take siding meet No 1 at H instead of H
    """)


def test_a_crew_with_rights_both_ways_is_not_counted_on_to_take_the_siding(play):
    play("""
        call Extra 99 west at A
        issue to Extra 99 west at A, Westward trains at A, Eastward trains at Z: \
            Eng 99 run extra leaving A as follows with right over all trains leave A 830am C 850am arrive K 1020am
        issue to No 2 at Z, Extra 99 west at A: No 2 take siding meet Extra 99 west at F
        issue to No 2 at Z, Extra 99 west at K: No 2 has right over Extra 99 west K to D
        order to No 2 at Z, Extra 99 west at A: Order No 2 is annulled No 2 meet Extra 99 west at F \
            => refused both-hold-main
    """)  # noqa: E501


SECTIONS = """
    call No 1 eng 20 at A
    call Second 1 eng 25 at A
    clock 9:55 am
    ok No 1 at A
    order to No 1 at A, Second 1 at A: Engs 20 and 25 run as First and Second 1 A to Z
"""


def test_no_section_follows_a_train_that_got_away_without_its_order_for_signals(each_book):
    each_book(f"""{SECTIONS}
        clock 10:02 am
        os No 1 left A
        repeat 1 at A
        complete 1 at A => refused no-signals
    """)


def test_a_train_already_cleared_signs_for_its_order_for_signals(each_book):
    each_book(f"""{SECTIONS}
        repeat 1 at A
        complete 1 at A => refused no-signals
        sign 1 by First 1
        complete 1 at A
    """)


def test_signals_are_not_ordered_for_track_that_the_leading_section_has_run_over(each_book):
    each_book("""
        call No 1 eng 20 at A
        call Second 1 eng 25 at A
        clock 10:02 am
        clear No 1 at A
        os No 1 left A
        order to No 1 at K, Second 1 at A: Engs 20 and 25 run as First and Second 1 A to Z => refused no-signals
    """)  # noqa: E501


def test_an_order_that_awaits_a_train_where_its_run_ends_brings_a_caution(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, No 2 at Z: Extra 99 west has right over No 2 A to Z
        order to Extra 99 west at A, No 2 at A: Extra 99 west has right over No 2 A to Z => caution placed-past-the-end
    """)  # noqa: E501


def test_a_train_that_has_ended_is_not_waited_on_to_take_a_siding(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        clear Extra 99 west at A
        os Extra 99 west left A
        call Extra 66 east at R
        order to Extra 99 west at K, Extra 66 east at R: Eng 66 run extra R to A hold main track meet Extra 99 west at P
        repeat 2 at R
        complete 2 at R => refused restricted-not-held
        clock 9:31 am
        os Extra 99 west arrived Z
        complete 2 at R
    """)  # noqa: E501


ONTO_DOUBLE_TRACK = """
    call Extra 66 east at R
    issue to Extra 66 east at R: Eng 66 run extra R to A
    call Extra 99 west at A
    issue to Extra 66 east at R, Extra 99 west at A: Eng 99 run extra A to R take siding meet Extra 66 east at K
    clear Extra 66 east at R
"""  # noqa: E501
AGAINST_THE_CURRENT = "Extra 99 west has right over opposing trains on eastward track F to K"


def test_a_meet_at_the_end_of_double_track_does_not_keep_a_train_off_its_own_track(double):
    """NP 63(e)."""
    double(f"""{ONTO_DOUBLE_TRACK}
        order to Extra 99 west at A: {AGAINST_THE_CURRENT} => refused track-not-clear
        issue to Extra 99 west at A, Eastward trains at K: {AGAINST_THE_CURRENT}
    """)


def test_a_train_that_leaves_its_meeting_point_on_double_track_has_not_shown_the_meet_made(double):
    double(f"""{ONTO_DOUBLE_TRACK}
        clear Extra 99 west at A
        close C
        close D
        close F
        close G
        close H
        close K
        clock 8:45 am
        os Extra 66 east left K
        order to Extra 99 west at A: {AGAINST_THE_CURRENT} => refused track-not-clear
    """)


CARRIED = """
    call Extra 99 west at A
    issue to Extra 99 west at A: Eng 99 run extra A to Z
    order to Extra 99 west at A, No 2 at Z, No 2 at E care of Extra 99 west at D: \
        Extra 99 west has right over No 2 A to Z
    repeat 2 at A
    repeat 2 at Z
    repeat 2 at D
    complete 2 at D
"""


def test_a_crew_gets_the_annulment_of_an_order_that_it_is_to_carry(each_book):
    each_book(f"""{CARRIED}
        issue to Extra 99 west at A, No 2 at Z: Order No 2 is annulled
        clear Extra 99 west at A => lists 3 1
    """)


def test_a_crew_may_run_on_the_copy_that_it_carries_though_its_own_was_annulled(each_book):
    each_book(f"""{CARRIED}
        order to Opr at A, No 2 at Z: Order No 2 is annulled => refused lap
        issue to Opr at A, Opr at D, No 2 at Z: Order No 2 is annulled
        clear Extra 99 west at A => lists 1
        clear Extra 99 west at D => lists
    """)


def test_an_extra_whose_running_order_is_annulled_at_a_time_runs_until_then(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        clear Extra 99 west at A
        issue to Extra 99 west at D: Order No 1 is annulled at 1133am
        os Extra 99 west arrived D
        clear Extra 99 west at D
        call Extra 66 east at Z
        order to Extra 66 east at Z: Eng 66 run extra Z to A => refused lap
        clock 11:34 am
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
    """)


def test_a_meet_annulled_at_a_time_leaves_no_lap_for_later(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        call Extra 66 east at Z
        issue to Extra 99 west at A, Extra 66 east at Z: Extra 66 east take siding meet Extra 99 west at L
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        order to Extra 99 west at A, Extra 66 east at Z: Order No 2 is annulled at 1133am => refused lap
    """)


@pytest.mark.parametrize(
    ("track", "verdict"), [("hold main track", "=> refused both-hold-main"), ("take siding", "")]
)
def test_no_extra_is_run_past_a_train_that_waits_for_it_on_the_main_track(each_book, track, verdict):
    each_book(f"""
        call Extra 66 east at Z
        call Extra 99 west at A
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to Extra 66 east at Z, Extra 99 west at A: Extra 66 east {track} meet Extra 99 west at L
        clear Extra 66 east at Z
        order to Opr at A, Extra 66 east at Z: Order No 2 is annulled
        os Extra 66 east arrived L
        repeat 3 at A
        complete 3 at A
        order to Extra 99 west at A: Eng 99 run extra A to Z {verdict}
    """)


@pytest.mark.parametrize(("track", "cautions"), [("hold main track", 2), ("take siding", 1)])
def test_a_train_advanced_to_where_the_other_gets_the_order_should_take_the_siding(
    each_book, track, cautions
):
    """NP 45."""
    result = each_book(f"""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        order to No 1 at K, Extra 66 east at Z: Extra 66 east {track} meet No 1 at K
    """)
    assert [finding["rule"] for finding in result["findings"]].count("restricted-at-office") == cautions


@pytest.mark.parametrize(
    ("office", "siding", "verdict"),
    [("K", "hold main track", "caution"), ("H", "hold main track", "no"), ("K", "take siding", "no")],
)
def test_a_train_that_learns_at_the_station_to_take_siding_for_one_starting_there_is_stopped(
    each_book, office, siding, verdict
):
    each_book(f"""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        clear Extra 99 west at A
        os Extra 99 west left A
        call Extra 66 east at K
        issue to Extra 66 east at K, Extra 99 west at {office}: Eng 66 run extra K to A \
            {siding} meet Extra 99 west at K => {verdict} restricted-at-office
    """)
    is_said = "EXTRA 99 WEST GETS THIS ORDER AT K" in each_book.situation.orders[-1].text
    assert is_said == (verdict == "caution")


def test_so_is_one_that_takes_the_siding_only_by_its_direction(play):
    play("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        call Extra 66 east at K
        order to Extra 66 east at K, Extra 99 west at K: Eng 66 run extra K to A \
            meet Extra 99 west at K => caution restricted-at-office
    """)


READY_AT_X = """
    clock 10:02 am
    clear No 1 at A
    os No 1 left A
    call Extra 66 east at X
    issue to Extra 66 east at X: Eng 66 run extra X to A
"""


@pytest.mark.parametrize(("first", "last"), [(2, 3), (3, 2)])
def test_two_orders_for_one_meet_do_not_each_excuse_the_other(each_book, first, last):
    each_book(f"""{READY_AT_X}
        order to Extra 66 east at X, No 1 at F: Extra 66 east meet No 1 at M
        order to Extra 66 east at X, No 1 at F: Extra 66 east take siding meet No 1 at M
        repeat 2 at X
        repeat 3 at X
        complete {first} at X
        complete {last} at X => refused restricted-not-held
        repeat 2 at F
        complete {last} at X
    """)


@pytest.mark.parametrize(
    ("early", "late", "verdict"), [("", "os No 1 by G", "refused"), ("os No 1 by G", "", "no")]
)
def test_a_complete_lets_no_train_into_a_lap_that_arose_while_it_was_held(each_book, early, late, verdict):
    each_book(f"""{READY_AT_X}
        issue to Extra 66 east at X, No 1 at F: Extra 66 east meet No 1 at H
        clear Extra 66 east at X
        os Extra 66 east left X
        clock 10:38 am
        {early}
        order to Extra 66 east at R: Extra 66 east wait at R until 1041 am
        repeat 3 at R
        {late}
        complete 3 at R => {verdict} lap
    """)


@pytest.mark.parametrize(
    "words",
    ["due to leave A May 7 is annulled A to R", "run 30 mins late A to Z", "wait at C until 745 pm"],
)
def test_a_cleared_train_is_held_before_its_time_goes_to_a_general_address(each_book, words):
    each_book(f"""
        clock 6:02 pm
        clear No 603 at A
        order to No 603 at A, Eastward extra trains at Z: No 603 {words}
        repeat 1 at Z
        complete 1 at Z => refused restricted-not-held
        sign 1 by No 603
        repeat 1 at A
        complete 1 at Z
    """)


@pytest.mark.parametrize(("end", "verdict"), [("R", "refused"), ("K", "no")])
def test_a_meet_holds_no_crew_that_has_the_annulment_of_the_schedule_beyond_it(each_book, end, verdict):
    each_book(f"""
        clock 6:12 pm
        order to No 603 at A, Eastward extra trains at Z: No 603 due to leave A May 7 is annulled A to {end}
        repeat 1 at Z
        complete 1 at Z
        os No 603 left A
        call Extra 66 east at Z
        order to Extra 66 east at Z, No 603 at R: Eng 66 run extra Z to K meet No 603 at R => {verdict} lap
    """)


TWO_SECTIONS = """
    call First 1 eng 20 at A
    call Second 1 eng 25 at A
    issue to Eng 20 at A, Eng 25 at A: Engs 20 and 25 run as First and Second 1 A to Z
"""
AGAINST_THEM = "issue to Extra 66 east at Z: Eng 66 run extra Z to A"


@pytest.mark.parametrize("extra_first", [True, False])
@pytest.mark.parametrize(
    ("book", "second_at", "verdict"),
    [("np1945", "K", "refused"), ("uniform", "K", "refused"), ("np1945", "A", "no"), ("icg1979", "K", "no")],
)
def test_signals_stay_up_for_a_section_that_an_operator_could_clear_without_word_of_it(
    play, book, second_at, verdict, extra_first
):
    down = f"issue to First 1 at A, Second 1 at {second_at}: First 1 take down signals at F"
    first, second = (AGAINST_THEM, down) if extra_first else (down, AGAINST_THEM)
    play(f"rulebook {book}{TWO_SECTIONS}call Extra 66 east at Z\n{first}\n{second} => {verdict} no-signals")


@pytest.mark.parametrize(("second_at", "verdict"), [("K", "alarm"), ("A", "no")])
def test_a_section_that_is_out_behind_no_signals_is_a_danger(play, second_at, verdict):
    play(f"""{TWO_SECTIONS}
        issue to First 1 at A, Second 1 at {second_at}: First 1 take down signals at F
        call No 94 eng 7 at Z
        dangers => clean
        clock 10:12 am
        clear First 1 at A
        clear Second 1 at A without ok
        dangers => {verdict} lap
    """)


def test_a_copy_that_it_was_to_carry_does_not_keep_a_past_clearance_out_of_the_books(play):
    play("""
        order to No 603 at A care of No 2 at Z, No 94 at Z: No 94 run 30 mins late Z to A
        repeat 1 at Z
        clear No 94 at Z without ok => refused clearance-incomplete
        clear No 2 at Z => refused clearance-incomplete
        clear No 2 at Z without ok
    """)


@pytest.mark.parametrize(("office", "verdict"), [("K", "refused"), ("F", "no")])
def test_an_order_to_take_down_signals_is_not_placed_beyond_that_station(each_book, office, verdict):
    each_book(f"""
        call First 1 eng 20 at A
        call Second 1 eng 25 at A
        issue to Eng 20 at A, Eng 25 at A: Engs 20 and 25 run as First and Second 1 A to Z
        order to First 1 at {office}, Second 1 at A: First 1 take down signals at F => {verdict} placed-beyond
    """)


@pytest.mark.parametrize(("meanwhile", "verdict"), [("os Second 1 left A", "refused"), ("", "no")])
def test_signals_are_not_annulled_ahead_of_a_section_that_has_gone_without_the_order(
    each_book, meanwhile, verdict
):
    signs = "" if meanwhile else "sign 2 by Second 1\nrepeat 2 at A"
    each_book(f"""{TWO_SECTIONS}
        clock 10:12 am
        clear First 1 at A
        clear Second 1 at A
        os First 1 left A
        order to Second 1 at A, First 1 at F: Order No 1 is annulled
        {meanwhile}
        {signs}
        repeat 2 at F
        complete 2 at F => {verdict} no-signals
    """)


def test_a_train_that_stands_on_the_main_track_is_handed_the_end_of_its_meet_first(each_book):
    each_book("""
        call Extra 66 east at M
        issue to Extra 66 east at M: Eng 66 run extra M to A
        issue to Extra 66 east at M, No 1 at A: Extra 66 east hold main track meet No 1 at K
        clear Extra 66 east at M
        clock 8:21 am
        os Extra 66 east arrived K
        order to Extra 66 east at K, No 1 at A: Order No 2 is annulled
        repeat 3 at K
        repeat 3 at A
        complete 3 at A => refused both-hold-main
        complete 3 at K
        clear Extra 66 east at K
        complete 3 at A
    """)
