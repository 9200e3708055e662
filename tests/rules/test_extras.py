def test_an_extra_that_has_arrived_is_a_new_train_with_none_of_its_old_meets(each_book):
    """NP 51(d), ICG 44."""
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to F
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Eng 66 run extra Z to A take siding meet Extra 99 west at F
        clear Extra 99 west at A
        os Extra 99 west left A
        clear Extra 66 east at Z
        os Extra 66 east left Z
        clock 8:51 am
        os Extra 99 west arrived F
        issue to Extra 99 west at F: Eng 99 run extra F to Z => refused lap
        issue to Extra 99 west at F, Extra 66 east at X: \
            Eng 99 run extra F to Z hold main track meet Extra 66 east at F
        clear Extra 99 west at F => lists 3
    """)


def test_a_new_meet_for_an_extra_run_on_must_dispose_of_the_meet_that_the_other_still_holds(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to F
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Eng 66 run extra Z to A take siding meet Extra 99 west at F
        clear Extra 99 west at A
        os Extra 99 west left A
        clear Extra 66 east at Z
        os Extra 66 east left Z
        clock 8:51 am
        os Extra 99 west arrived F
        issue to Extra 99 west at F, Extra 66 east at X: \
            Eng 99 run extra F to Z hold main track meet Extra 66 east at L => refused conflicting-orders
        issue to Extra 99 west at F, Extra 66 east at X: \
            Eng 99 run extra F to Z hold main track meet Extra 66 east at L instead of F
    """)


def test_an_extra_that_has_arrived_may_be_run_back(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F
        clear Extra 99 west at A
        os Extra 99 west left A
        clock 8:51 am
        os Extra 99 west arrived F
        issue to Extra 99 east at F: Eng 99 run extra F to A => clean
        clear Extra 99 east at F => lists 2
        os Extra 99 east left F => clean
        transfer => lists 2
    """)


def test_an_arrived_extra_is_no_obstacle_to_an_opposing_one(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F
        clear Extra 99 west at A
        os Extra 99 west left A
        call Extra 66 east at Z
        clock 8:51 am
        issue to Extra 66 east at Z: Eng 66 run extra Z to A => refused lap
        os Extra 99 west arrived F
        issue to Extra 66 east at Z: Eng 66 run extra Z to A => clean
    """)


def test_a_running_order_is_extended_before_the_extra_reaches_its_end(each_book):
    """NP 39(a)."""
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to H
        clear Extra 99 west at A
        os Extra 99 west left A
        issue to Extra 99 west at D: Eng 99 run extra H to Z => clean
        clear Extra 99 west at D => lists 2
        clock 9:15 am
        os Extra 99 west by H => clean
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to K => refused lap
    """)


def test_two_running_orders_never_cover_the_same_track(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A: Eng 99 run extra A to K => refused conflicting-orders
    """)


def test_an_engine_is_not_run_both_ways_at_once(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        clear Extra 99 west at A
        os Extra 99 west left A
        clock 8:31 am
        os Extra 99 west arrived D
        issue to Extra 99 east at D: Eng 99 run extra D to A => refused conflicting-orders
        issue to Extra 99 west at D, Extra 99 east at D: Order No 1 is annulled Eng 99 run extra D to A
        clear Extra 99 east at D => lists 2
        os Extra 99 east left D => clean
        transfer => lists 2
    """)


def test_running_orders_that_do_not_overlap_in_time_are_no_lap(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at F
        issue to Extra 99 west at A: Eng 99 run extra A to F this order is annulled at 930am
        issue to Extra 66 east at F: After 915am Eng 66 run extra F to A => refused lap
        issue to Extra 66 east at F: After 945am Eng 66 run extra F to A
    """)


def test_a_running_order_that_has_run_out_protects_and_bars_nothing(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at F
        issue to Extra 99 west at A: Eng 99 run extra A to F this order is annulled at 930am
        clear Extra 99 west at A
        clock 9:35 am
        issue to Extra 66 east at F: Eng 66 run extra F to A
        transfer => lists 2
        clear Extra 99 west at A => refused no-authority
    """)


def test_a_meet_in_an_order_that_runs_out_is_no_protection_afterwards(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        call Extra 66 east at Z
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Eng 66 run extra Z to A take siding meet Extra 99 west at L this order is annulled at 930am
        call Extra 68 east at Z
        issue to Extra 68 east at Z: Eng 68 run extra Z to A => refused lap
    """)


def test_after_another_has_arrived_must_be_at_the_end_of_the_shared_track(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to H
        issue to Extra 66 east at Z: \
            Eng 66 run extra Z to F and after Extra 99 west has arrived at F Eng 66 run extra F to A \
            => refused lap
        issue to Extra 66 east at Z: \
            Eng 66 run extra Z to H and after Extra 99 west has arrived at H Eng 66 run extra H to A
    """)


def test_an_extra_that_others_wait_on_is_not_run_beyond_the_waiting_point(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to F
        issue to Extra 66 east at Z: \
            Eng 66 run extra Z to F and after Extra 99 west has arrived at F Eng 66 run extra F to A
        clear Extra 99 west at A
        os Extra 99 west left A
        clock 8:51 am
        os Extra 99 west arrived F
        issue to Extra 99 west at F: Eng 99 run extra F to K => refused lap
    """)


def test_a_scheduled_extra_reaches_every_train_it_has_right_over(each_book):
    """NP 66(j)."""
    each_book("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        clear Extra 66 east at Z
        os Extra 66 east left Z
        call Extra 99 west at A
        issue to Extra 99 west at A, Westward trains at A, Eastward trains at Z: \
            Eng 99 run extra leaving A as follows with right over all trains leave A 830am C 850am arrive F \
            920am => refused scheduled-extra
        issue to Extra 99 west at A, Westward trains at A, Eastward trains at X: \
            Eng 99 run extra leaving A as follows with right over all trains leave A 830am C 850am arrive F \
            920am
        clear No 1 at A => lists 2
        clear Extra 66 east at X => lists 2
        clear Extra 99 west at A => lists 2
    """)


def test_a_scheduled_extra_is_run_late_on_its_order(play):
    """NP 66(j)."""
    play("""
        call Extra 99 west at A
        issue to Extra 99 west at A, Westward trains at A, Eastward trains at Z: \
            Eng 99 run extra leaving A as follows with right over all trains leave A 830am C 850am arrive F \
            920am
        issue to Extra 99 west at A: Extra 99 west run 30 mins late A to F on order No 1 => clean
        clear Extra 99 west at A
        clock 8:35 am
        os Extra 99 west left A => alarm overrun
    """)


def test_a_snow_plow_meets_every_opposing_extra_by_order(play):
    """NP 31."""
    play("""
        clock 10:45 pm
        call Extra 99 west at A as a snow plow
        issue to Extra 99 west at A: Eng 99 run extra A to D => refused snow-plow
    """)


def test_an_order_left_at_the_end_of_its_run_does_not_end_an_extra_early(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F
        clear Extra 99 west at A
        os Extra 99 west left A
        issue to No 2 at Z, Extra 99 west at F: No 2 run 30 mins late Z to A
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A => refused lap
    """)


def test_a_general_address_beyond_its_run_does_not_end_an_extra_early(each_book):
    each_book("""
        issue to Westward trains at K, Eastward trains at Z: Reduce speed to 10 MPH between MP 62 and MP 64
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F
        clear Extra 99 west at A
        os Extra 99 west left A
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A => refused lap
    """)


def test_a_meet_left_for_an_extra_at_its_terminal_does_not_hide_it_from_other_extras(each_book):
    each_book("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        clear Extra 66 east at Z
        call Extra 97 west at A
        issue to Extra 66 east at A: Extra 66 east wait at A until 930am
        issue to Extra 97 west at A: Eng 97 run extra A to Z => refused lap
    """)


def test_a_change_of_engine_reaches_the_trains_that_are_to_meet_it(play):
    """ICG 18."""
    play("""
        rulebook icg1979
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Eng 66 run extra Z to A take siding meet Extra 99 west at L
        issue to Extra 99 west at A: Orders Nos 1 and 2 should read eng 98 instead of eng 99 \
            => refused not-addressed
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Orders Nos 1 and 2 should read eng 98 instead of eng 99
        clear Extra 98 west at A => lists 3 2 1
    """)


def test_a_train_is_kept_an_open_office_behind_a_snow_plow(play):
    """NP 31."""
    play("""
        clock 5:01 am
        call Extra 99 west at A as a snow plow
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        clear Extra 99 west at A
        os Extra 99 west left A
        call Extra 97 west at A
        issue to Extra 97 west at A: Eng 97 run extra A to Z
        clock 5:15 am
        clear Extra 97 west at A => refused snow-plow
        clock 5:25 am
        os Extra 99 west by C
        clear Extra 97 west at A
    """)
