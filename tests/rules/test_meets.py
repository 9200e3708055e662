def test_a_meet_is_not_given_behind_either_train(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Eng 66 run extra Z to A take siding meet Extra 99 west at L
        clear Extra 99 west at A
        os Extra 99 west left A
        clear Extra 66 east at Z
        os Extra 66 east left Z
        clock 9:01 am
        os Extra 99 west by G
        issue to Extra 99 west at H, Extra 66 east at X: \
            Extra 66 east take siding meet Extra 99 west at E instead of L => refused point-passed
    """)


def test_a_moved_meet_restricts_the_train_that_must_stop_sooner(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Eng 66 run extra Z to A take siding meet Extra 99 west at L
        clear Extra 99 west at A
        os Extra 99 west left A
        clear Extra 66 east at Z
        os Extra 66 east left Z
        order to Extra 99 west at D, Extra 66 east at X: \
            Extra 66 east take siding meet Extra 99 west at P instead of L
        repeat 3 at D
        complete 3 at D => refused restricted-not-held
        x 3 at X
        complete 3 at D
    """)


def test_the_restricted_train_may_have_its_complete_first(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Eng 66 run extra Z to A take siding meet Extra 99 west at L
        clear Extra 99 west at A
        os Extra 99 west left A
        clear Extra 66 east at Z
        os Extra 66 east left Z
        order to Extra 99 west at D, Extra 66 east at X: \
            Extra 66 east take siding meet Extra 99 west at P instead of L
        repeat 3 at X
        complete 3 at X
    """)


def test_a_moved_meet_reaches_the_helped_train_by_the_old_meeting_point(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Eng 66 run extra Z to A take siding meet Extra 99 west at L
        clear Extra 99 west at A
        os Extra 99 west left A
        clear Extra 66 east at Z
        os Extra 66 east left Z
        issue to Extra 99 west at M, Extra 66 east at X: \
            Extra 66 east take siding meet Extra 99 west at P instead of L => refused placed-beyond
        issue to Extra 99 west at K, Extra 66 east at N: \
            Extra 66 east take siding meet Extra 99 west at P instead of L => refused placed-beyond
    """)


def test_a_meet_given_to_one_number_covers_no_other_day(each_book):
    each_book("""
        issue to No 1 at A, No 2 at Z: No 2 meet No 1 at L
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        clear No 2 at Z
        clock 12:45 pm
        os No 1 arrived Z
        os No 2 arrived A
        clock 1946-05-08 8:01 am
        issue to No 1 at A, No 2 at Z: No 2 meet No 1 at J => number 1
    """)


def test_meets_lie_in_the_sequence_that_the_trains_can_make_them(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Eng 66 run extra Z to A take siding meet Extra 99 west at L
        call Extra 68 east at Z
        issue to Extra 99 west at A, Extra 68 east at Z: \
            Eng 68 run extra Z to A take siding meet Extra 99 west at P => clean
    """)


def test_a_train_that_meets_an_inferior_and_a_superior_at_one_station_is_told_who_takes_the_siding(play):
    """NP 60(e)."""
    play("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to No 603 at A, No 4 at Z, Extra 66 east at Z: No 603 meet No 4 and Extra 66 east at L \
            => refused siding-not-named
        issue to No 603 at A, No 4 at Z, Extra 66 east at Z: \
            No 603 take siding meet No 4 and Extra 66 east at L => clean
    """)


def test_a_siding_named_for_one_meet_is_named_for_each(play):
    """NP 60(c), ICG 39."""
    play("""
        issue to No 2 at Z, No 1 at A, No 3 at A: No 2 take siding meet No 1 at L meet No 3 at E \
            => refused siding-not-named
        issue to No 2 at Z, No 1 at A, No 3 at A: No 2 take siding meet No 1 at L take siding meet No 3 at E \
            => clean
    """)


def test_the_siding_is_changed_without_changing_the_meet(play):
    """NP 60(d)."""
    play("""
        issue to No 2 at Z, No 1 at A: No 2 meet No 1 at L
        issue to No 2 at Z, No 1 at A: No 2 take siding at L meeting No 1
        issue to No 2 at Z, No 1 at A: No 1 instead of No 2 take siding meeting at L
    """)


def test_a_pass_is_between_trains_of_one_direction(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to No 1 at A, Extra 99 west at A: No 1 pass Extra 99 west at L => clean
        issue to No 2 at Z, Extra 99 west at A: No 2 pass Extra 99 west at L => refused wrong-direction
        issue to No 1 at A, Extra 99 west at A: No 1 pass Extra 99 west at J => refused conflicting-orders
        issue to No 1 at A, Extra 99 west at A: No 1 pass Extra 99 west at J instead of L
    """)


def test_a_meet_is_kept_when_reports_are_missing(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Eng 66 run extra Z to A take siding meet Extra 99 west at L
        clear Extra 99 west at A
        os Extra 99 west left A
        clear Extra 66 east at Z
        os Extra 66 east left Z
        close M
        close N
        close R
        close X
        clock 10:01 am
        os Extra 99 west by K
        open M
        clock 10:21 am
        os Extra 99 west by M => no overrun
    """)


def test_a_made_meet_is_marked_off_and_frees_both_trains(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, Extra 66 east at Z: Extra 66 east take siding meet Extra 99 west at L
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        clear Extra 99 west at A
        os Extra 99 west left A
        clear Extra 66 east at Z
        os Extra 66 east left Z
        clock 9:51 am
        os Extra 66 east by M
        os Extra 99 west by K
        transfer => lists 1 2 3
        clock 9:59 am
        os Extra 66 east by K
        os Extra 99 west by M => clean
        transfer => lists 1 3
    """)


def test_a_mistaken_report_is_struck_and_the_orders_stand_again(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Eng 66 run extra Z to A take siding meet Extra 99 west at L
        clear Extra 99 west at A
        os Extra 99 west left A
        clear Extra 66 east at Z
        os Extra 66 east left Z
        clock 9:01 am
        os Extra 99 west arrived Z => alarm overrun
        strike Extra 99 west arrived Z
        transfer => lists 1 2
        call Extra 68 east at Z
        issue to Extra 68 east at Z: Eng 68 run extra Z to A => refused lap
    """)


def test_a_late_report_does_not_move_a_train_back(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        clear Extra 99 west at A
        os Extra 99 west left A
        clock 9:01 am
        os Extra 99 west by G
        os Extra 99 west by C at 8:21 am => clean
        issue to Extra 99 west at D: Extra 99 west wait at L until 1130am => refused already-passed
    """)


def test_the_end_of_double_track_and_of_ctc_take_right_over(double):
    double("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, Extra 66 east at Z: Eng 66 run extra Z to A meet Extra 99 west at K \
            => caution meet-at-terminal
        issue to Extra 99 west at A, Extra 66 east at Z: Order No 2 is annulled
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Extra 66 east has right over Extra 99 west Z to K Eng 66 run extra Z to A => clean
    """)


def test_icg_takes_right_over_to_the_start_of_ctc(double):
    double("""
        rulebook icg1979
        issue to No 1 at A, No 2 at Z: No 2 meet No 1 at R => refused meet-at-terminal
        issue to No 1 at A, No 2 at Z: No 1 has right over No 2 K to R => clean
        issue to No 3 at A, No 4 at Z: No 3 has right over No 4 S to V => refused in-ctc
    """)


def test_extras_wholly_inside_ctc_need_no_meet(double):
    double("""
        call Extra 99 west at R
        call Extra 66 east at Z
        issue to Extra 99 west at R: Eng 99 run extra R to Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to R => clean
    """)
