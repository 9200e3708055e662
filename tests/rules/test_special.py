def test_a_check_of_trains_lists_its_exceptions(each_book):
    """UC 1019."""
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        clock 10:15 am
        issue to Extra 99 west at A: All regular trains due at A at or before 1010 am have left except No 1 \
            => clean
    """)


def test_only_the_uniform_code_lists_an_annulled_schedule_in_a_check(play):
    """ICG 54, UC 1022."""
    play("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, No 1 at A: No 1 due to leave A May 7 is annulled A to Z
        clock 10:15 am
        rulebook uniform
        issue to Extra 99 west at A: All regular trains due at A at or before 1010 am have left \
            => refused check-untrue
        rulebook icg1979
        issue to Extra 99 west at A: All regular trains due at A at or before 1010 am have left => clean
    """)


def test_a_check_includes_an_extra_made_superior_by_order(each_book):
    """ICG 54."""
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        call Extra 66 east at Z
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Extra 66 east has right over Extra 99 west Z to A Eng 66 run extra Z to A
        issue to Extra 99 west at A: All superior trains due at A at or before 755 am have arrived \
            => refused check-untrue
    """)


def test_a_reverse_move_reaches_every_train_that_can_enter_its_track(double):
    """UC 997."""
    double("""
        issue to No 1 at A: No 1 has right over opposing trains on eastward track C to F \
            => refused track-not-clear
        issue to No 1 at A, Eastward trains at D: \
            No 1 has right over opposing trains on eastward track C to F => refused placed-beyond
        order to No 1 at A, Eastward trains at G: \
            No 1 has right over opposing trains on eastward track C to F => clean
        repeat 1 at A
        complete 1 at A => refused restricted-not-held
        x 1 at G
        complete 1 at A
    """)


def test_an_extra_is_not_started_inside_a_reverse_move(double):
    double("""
        issue to No 1 at A, Eastward trains at F: No 1 has right over opposing trains on eastward track C to F
        call Extra 66 east at D
        issue to Extra 66 east at D: Eng 66 run extra D to A => refused track-not-clear
        call Extra 68 east at K
        issue to Extra 68 east at K: Eng 68 run extra K to A => clean
    """)


def test_a_reverse_move_through_work_limits_is_signed_for_by_the_work_extra(double):
    """NP 72(b), UC 1006-1007."""
    double("""
        call Work Extra 292 at D
        call Extra 99 west at A
        issue to Work Extra 292 at D, Extra 99 west at A: \
            Eng 292 works extra on both tracks 845am until 545pm between D and F
        clear Work Extra 292 at D
        issue to Extra 99 west at A: Eng 99 run extra A to K
        issue to Extra 99 west at A, Eastward trains at G: \
            After 930am Extra 99 west has right over opposing trains on eastward track C to F \
            => refused track-not-clear
        order to Extra 99 west at A, Eastward trains at G, Work Extra 292 at D: \
            After 930am Extra 99 west has right over opposing trains on eastward track C to F
        repeat 3 at D => refused signature-needed
        sign 3 by Work Extra 292
        repeat 3 at D
        repeat 3 at G
        repeat 3 at A
        complete 3 at A
        complete 3 at D
        issue to Extra 99 west at A, Work Extra 292 at D: \
            Work Extra 292 clears Extra 99 west between D and F on eastward track after 930am
    """)


def test_a_reverse_move_leaves_a_work_extra_on_the_other_track_alone(double):
    double("""
        call Work Extra 292 at D
        issue to Work Extra 292 at D: Eng 292 works extra on westward track 845am until 545pm between D and F
        issue to No 1 at A, Eastward trains at G: \
            No 1 has right over opposing trains on eastward track C to F => clean
    """)


def test_single_track_rules_apply_where_one_track_is_used_for_both(double):
    """UC 1014."""
    double("""
        call Extra 99 west at A
        call Extra 66 east at K
        issue to Extra 99 west at A: Eng 99 run extra A to K
        issue to Extra 66 east at K: Eng 66 run extra K to A
        issue to Westward trains at A, Eastward trains at K: \
            Westward track will be used as single track between F and G 815am until 301pm => refused lap
        issue to Westward trains at A, Eastward trains at K: \
            Westward track will be used as single track between F and G 815am until 301pm Extra 99 west meet \
            Extra 66 east at F
    """)


def test_single_tracking_is_given_to_every_train_that_will_use_the_track(double):
    double("""
        call Extra 66 east at K
        issue to Extra 66 east at K: Eng 66 run extra K to A
        issue to Westward trains at A: \
            Westward track will be used as single track between F and G 815am until 301pm \
            => refused not-addressed
    """)


def test_a_train_started_later_is_not_cleared_into_single_tracking_without_the_order(double):
    double("""
        issue to Westward trains at A, Eastward trains at Z: \
            Westward track will be used as single track between F and G 815am until 301pm
        call Extra 66 east at K
        issue to Extra 66 east at K: Eng 66 run extra K to A => refused not-addressed
        also 1 to Extra 66 east at K
        issue to Extra 66 east at K: Eng 66 run extra K to A
    """)


def test_icg_spaces_trains_twenty_minutes_where_signals_are_out(double):
    """ICG 52."""
    double("""
        rulebook icg1979
        issue to Westward trains at A, Eastward trains at Z: \
            Block signals are out of service between A and K => refused signals-suspended
        issue to Westward trains at A, Eastward trains at Z: \
            Block signals are out of service between A and K passenger trains will not exceed 59 MPH and \
            freight trains will not exceed 49 MPH retain and observe this order on all trips => number 501
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        clock 10:15 am
        clear Extra 99 west at A => refused spacing
        clock 10:21 am
        clear Extra 99 west at A
    """)


def test_relief_from_flagging_ended_early_is_signed_for(each_book):
    """ICG 35."""
    each_book("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to Extra 66 east at Z, Eastward extra trains at Z: \
            All eastward extra trains between Z and K except Extra 66 east wait at Z until 1110am
        clear Extra 66 east at Z
        os Extra 66 east left Z
        call Extra 68 east at R
        issue to Extra 68 east at R: Eng 68 run extra R to A => refused flag-relief
        order to Extra 66 east at X, Opr at Z: Order No 2 is annulled
        repeat 3 at X => refused signature-needed
    """)


def test_icg_keeps_a_passenger_train_from_following_a_reverse_move(double):
    """ICG 51."""
    double("""
        rulebook icg1979
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to K
        call No 1 eng 20 at A
        issue to Extra 99 west at A, Eastward trains at G: \
            Extra 99 west has right over opposing trains on eastward track C to F
        issue to No 1 at A, Eastward trains at G: \
            No 1 eng 20 has right over opposing trains on eastward track C to F => refused reverse-move
    """)


def test_the_five_minute_wait_is_suspended_only_where_the_move_begins(double):
    """ICG 51."""
    double("""
        rulebook icg1979
        call No 1 eng 20 at A
        issue to No 1 at A, Eastward trains at G: \
            No 1 eng 20 has right over opposing trains on eastward track C to F the five minute waiting time \
            as prescribed by rule 513 is suspended for No 1 at F => refused reverse-move
        issue to No 1 at A, Eastward trains at G: \
            No 1 eng 20 has right over opposing trains on eastward track C to F the five minute waiting time \
            as prescribed by rule 513 is suspended for No 1 at C
    """)


def test_temporary_yard_limits_are_not_annulled_under_a_train_that_holds_them(play):
    """ICG 50."""
    play("""
        rulebook icg1979
        issue to Westward trains at A, Eastward trains at Z: \
            Between 901am and 1201pm temporary yard limits are established between D and E
        clear No 1 at A => lists 501
        issue to Opr at A, Opr at Z: Order No 501 is annulled => refused temporary-yard-limits
        clock 10:31 am
        os No 1 by F
        issue to Opr at A, Opr at Z: Order No 501 is annulled
    """)
