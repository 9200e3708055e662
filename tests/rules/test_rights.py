def test_both_rights_ending_at_one_station_name_the_siding(play):
    """NP 63(f)."""
    play("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        call Extra 66 east at G
        issue to Extra 99 west at A, Extra 66 east at G: \
            Extra 99 west has right over Extra 66 east A to B Extra 66 east has right over Extra 99 west G \
            to B Eng 66 run extra G to A => refused siding-not-named
        issue to Extra 99 west at A, Extra 66 east at G: \
            Extra 99 west has right over Extra 66 east A to B Extra 99 west take siding at B Extra 66 east \
            has right over Extra 99 west G to B wait at D until 1010am C 1020am for Extra 99 west Eng 66 run \
            extra G to A
    """)


def test_right_over_a_group_reaches_all_of_it_and_later_trains_too(each_book):
    """NP 63(g)."""
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        call Extra 66 east at Z
        issue to Extra 66 east at Z: \
            Extra 66 east has right over westward extra trains Z to A Eng 66 run extra Z to A \
            => refused not-addressed
        issue to Extra 66 east at Z, Extra 99 west at A: \
            Extra 66 east has right over westward extra trains Z to A Eng 66 run extra Z to A
        call Extra 97 west at A
        issue to Extra 97 west at A: Eng 97 run extra A to Z => refused not-addressed
        also 2 to Extra 97 west at A
        issue to Extra 97 west at A: Eng 97 run extra A to Z
    """)


def test_right_over_a_group_that_stops_short_leaves_a_lap_beyond_it(play):
    play("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        call Extra 66 east at Z
        issue to Extra 66 east at Z, Westward extra trains at A: \
            Extra 66 east has right over westward extra trains Z to G Eng 66 run extra Z to A => refused lap
        issue to Extra 66 east at Z, Westward extra trains at A: \
            Extra 66 east has right over westward extra trains Z to G Eng 66 run extra Z to G
    """)


def test_a_regular_train_may_wait_beyond_the_right_given_over_it(each_book):
    """NP 63(i)(j)."""
    each_book("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to No 603 at D, Extra 66 east at Z: Extra 66 east has right over No 603 N to K
        issue to No 603 at D, Extra 66 east at Z: No 603 wait at J until 801pm for Extra 66 east => clean
    """)


def test_a_right_is_extended_and_shortened(play):
    """NP 63(b), UC 993."""
    play("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to No 603 at A, Extra 66 east at Z: Extra 66 east has right over No 603 Z to K
        issue to No 603 at A, Extra 66 east at Z: \
            Extra 66 east has right over No 603 Z to G instead of Z to K => clean
        rulebook uniform
        issue to No 603 at A, Extra 66 east at Z: Extra 66 east has right over No 603 Z to M instead of G \
            => refused cannot-supersede
        rulebook np1945
        issue to No 603 at A, Extra 66 east at Z: Extra 66 east has right over No 603 Z to M instead of G
    """)


def test_opposing_rights_over_the_same_track_conflict(each_book):
    each_book("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to No 603 at A, Extra 66 east at Z: Extra 66 east has right over No 603 Z to K
        issue to No 603 at A, Extra 66 east at Z: No 603 has right over Extra 66 east A to M \
            => refused conflicting-orders
    """)


def test_a_meet_within_a_right_lets_the_second_train_come_to_it(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        call Extra 66 east at Z
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Extra 99 west has right over Extra 66 east A to Z Eng 66 run extra Z to A
        issue to Extra 99 west at A, Extra 66 east at Z: Extra 66 east take siding meet Extra 99 west at L \
            => clean
        issue to Extra 99 west at A, Extra 66 east at Z: Order No 3 is annulled
    """)


def test_a_meet_that_confirms_the_end_of_a_right_names_the_siding(play):
    """NP 63(d)."""
    play("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to No 603 at A, Extra 66 east at Z: Extra 66 east has right over No 603 Z to L
        issue to No 603 at A, Extra 66 east at Z: No 603 meet Extra 66 east at L => refused siding-not-named
        issue to No 603 at A, Extra 66 east at Z: No 603 take siding meet Extra 66 east at L => clean
    """)


def test_a_wait_that_the_second_extra_is_using_is_not_taken_away_without_it(each_book):
    """NP 64(l)."""
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        call Extra 66 east at Z
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Extra 99 west has right over Extra 66 east A to Z Eng 66 run extra Z to A
        issue to Extra 99 west at A, Extra 66 east at Z: Extra 99 west wait at K until 1130am
        clear Extra 99 west at A
        os Extra 99 west left A
        clear Extra 66 east at Z
        os Extra 66 east left Z
        issue to Extra 99 west at C: Order No 3 is annulled => refused not-addressed
        issue to Extra 99 west at C, Extra 66 east at X: Order No 3 is annulled => refused placed-beyond
        clock 8:21 am
        os Extra 66 east arrived X
        issue to Extra 99 west at C, Extra 66 east at X: Order No 3 is annulled \
            => caution restricted-at-office
    """)


def test_time_is_reduced_only_where_the_train_using_it_can_be_reached(each_book):
    """NP 64(l)."""
    each_book("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to No 1 at A, Extra 66 east at Z: No 1 run 2 hours late A to Z
        clear Extra 66 east at Z
        os Extra 66 east left Z
        issue to No 1 at A, Extra 66 east at R: Order No 2 is annulled => refused placed-beyond
    """)


def test_a_run_late_may_go_to_the_late_train_alone_or_to_the_others_too(each_book):
    each_book("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to No 1 at A: No 1 run 30 mins late A to Z => clean
        issue to Extra 66 east at Z: No 1 run 50 mins late A to Z => refused not-addressed
        issue to Extra 66 east at Z, No 1 at A: No 1 run 50 mins late A to Z => clean
    """)


def test_a_run_late_is_given_to_a_train_already_on_the_road(each_book):
    each_book("""
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        clock 10:19 am
        os No 1 by D
        issue to No 1 at F: No 1 run 30 mins late F to Z
        issue to No 1 at K: No 1 run 50 mins late G to Z => refused placed-beyond
    """)


def test_a_run_late_behind_a_train_is_not_lent_to_others(each_book):
    each_book("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        issue to No 1 at F, Extra 66 east at Z: No 1 run 30 mins late A to Z => refused placed-beyond
    """)


def test_a_wait_for_one_train_is_not_handed_to_another(play):
    """NP 64(i)."""
    play("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        call Extra 68 east at Z
        issue to Extra 68 east at Z: Eng 68 run extra Z to A
        issue to No 1 at A, Extra 66 east at Z, Extra 68 east at Z: \
            No 1 wait at K until 1130am for Extra 66 east => refused wait-misaddressed
        issue to No 1 at A, Eastward trains at Z: No 1 wait at K until 1130am for Extra 66 east \
            => refused wait-misaddressed
        issue to No 1 at A, Extra 66 east at Z, Extra 68 east at Z: \
            No 1 wait at K until 1130am for Extra 66 east and Extra 68 east => clean
    """)


def test_a_wait_for_a_train_is_over_when_that_train_arrives(each_book):
    each_book("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to No 1 at A, Extra 66 east at Z: No 1 wait at D until 1130am for Extra 66 east
        clear Extra 66 east at Z
        os Extra 66 east left Z
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        clock 10:31 am
        os No 1 arrived D
        os Extra 66 east arrived D
        os No 1 left D => clean
        transfer => lists 1
    """)


def test_passing_a_waiting_point_early_raises_an_alarm(each_book):
    each_book("""
        issue to No 1 at A: No 1 wait at D until 1130am
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        clock 10:21 am
        os No 1 by D => alarm overrun
    """)
