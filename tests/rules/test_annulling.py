def test_an_undelivered_order_is_annulled_to_the_operator(each_book):
    """UC 967."""
    each_book("""
        issue to No 1 at D: No 1 wait at L until 1130am
        issue to Opr at D: Order No 1 is annulled => clean
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        clear No 1 at D => lists
        transfer => lists
    """)


def test_an_undelivered_order_annulled_to_its_train_is_struck(each_book):
    each_book("""
        issue to No 1 at A: No 1 run 30 mins late A to Z
        issue to No 1 at A: Order No 1 is annulled
        clear No 1 at A => lists
    """)


def test_a_delivered_order_is_not_annulled_to_the_operator_alone(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Eng 66 run extra Z to A take siding meet Extra 99 west at L
        clear Extra 99 west at A
        os Extra 99 west left A
        issue to Opr at A, Opr at Z: Order No 2 is annulled => refused not-addressed
    """)


def test_a_meet_is_annulled_and_given_anew_in_one_order(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        call Extra 66 east at Z
        issue to Extra 99 west at A, Extra 66 east at Z: Extra 66 east take siding meet Extra 99 west at L
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        clear Extra 99 west at A
        os Extra 99 west left A
        clear Extra 66 east at Z
        os Extra 66 east left Z
        issue to Extra 99 west at D, Extra 66 east at X: Order No 2 is annulled => refused lap
        issue to Extra 99 west at D, Extra 66 east at X: \
            Order No 2 is annulled Extra 66 east take siding meet Extra 99 west at P => clean
        clear Extra 99 west at D => lists 4
        clear Extra 66 east at X => lists 4
        transfer => lists 1 3 4
    """)


def test_a_meet_annulled_with_a_new_one_before_delivery_leaves_the_crew_both_orders(each_book):
    each_book("""
        issue to No 1 at A, No 2 at Z: No 2 meet No 1 at L
        issue to No 1 at A, No 2 at Z: Order No 1 is annulled No 2 meet No 1 at J => clean
        clear No 1 at A => lists 2 1
    """)


def test_the_meet_in_a_running_order_is_not_annulled_by_itself(each_book):
    each_book("""
        call Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Eng 66 run extra Z to A take siding meet Extra 99 west at L
        issue to Extra 99 west at A, Extra 66 east at Z: \
            That part of Order No 2 reading Extra 66 east meet Extra 99 west at L is annulled => refused lap
        issue to Extra 99 west at A, Extra 66 east at Z: \
            That part of Order No 2 reading Extra 66 east meet Extra 99 west at L is annulled Extra 66 east \
            take siding meet Extra 99 west at J
    """)


def test_a_part_annulled_leaves_the_rest(each_book):
    """UC 973."""
    each_book("""
        issue to No 2 at Z, No 4 at Z, No 1 at A: No 1 meet No 2 at B and No 4 at E
        issue to No 2 at Z, No 1 at A: That part of Order No 1 reading No 1 meet No 2 at B is annulled \
            => clean
        issue to No 2 at Z, No 1 at A: That part of Order No 1 reading No 1 meet No 2 at B is annulled \
            => refused no-such-order
        issue to No 4 at Z, No 1 at A: No 1 meet No 4 at J instead of E
        transfer => lists 2 3
    """)


def test_an_annulled_running_order_frees_the_track_once_the_extra_is_held(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        clear Extra 99 west at A
        os Extra 99 west left A
        call Extra 66 east at Z
        order to Extra 99 west at D: Order No 1 is annulled
        order to Extra 66 east at Z: Eng 66 run extra Z to F
        repeat 3 at Z
        complete 3 at Z => refused restricted-not-held
        x 2 at D
        complete 3 at Z
    """)


def test_an_extra_keeps_its_running_order_as_far_as_the_office_that_has_the_annulment(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        clear Extra 99 west at A
        os Extra 99 west left A
        call Extra 66 east at Z
        issue to Extra 99 west at F: Order No 1 is annulled
        issue to Extra 66 east at Z: Eng 66 run extra Z to A => refused lap
        issue to Extra 66 east at Z: Eng 66 run extra Z to F
    """)


def test_an_extra_loses_its_meets_with_its_running_order(each_book):
    """NP 51(b)."""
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
        clock 8:31 am
        os Extra 99 west arrived D
        issue to Extra 99 west at D: Order No 1 is annulled
        clear Extra 99 west at D => lists 3
        issue to Extra 99 west at D: Eng 99 run extra D to Z => refused lap
    """)


def test_a_running_order_annulled_and_reissued_in_one_order_loses_its_meets(each_book):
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
        clock 8:31 am
        os Extra 99 west arrived D
        issue to Extra 99 west at D: Order No 1 is annulled Eng 99 run extra D to X => refused lap
        issue to Extra 99 west at D: Order No 1 is annulled Eng 99 run extra D to X observing order No 2
    """)


def test_the_order_that_keeps_two_extras_apart_is_not_void(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        call Extra 66 east at Z
        order to Extra 99 west at A, Extra 66 east at Z: Extra 66 east take siding meet Extra 99 west at L
        order to Extra 66 east at Z: Eng 66 run extra Z to A
        void 2 => refused lap
        repeat 3 at Z
        complete 3 at Z => refused restricted-not-held
    """)


def test_a_void_order_leaves_no_trace(each_book):
    each_book("""
        order to No 1 at A, No 2 at Z: No 2 meet No 1 at L
        void 1
        issue to No 1 at A, No 2 at Z: No 2 meet No 1 at J => number 2
        clear No 1 at A => lists 2
    """)


def test_an_order_that_another_supersedes_is_not_void(each_book):
    each_book("""
        order to No 1 at A, No 2 at Z: No 2 meet No 1 at L
        order to No 1 at A, No 2 at Z: No 2 meet No 1 at J instead of L
        void 1 => refused too-late-to-void
        void 2
        void 1
    """)


def test_an_order_only_repeated_is_annulled_where_it_lies(each_book):
    each_book("""
        order to No 1 at A, No 2 at Z: No 2 meet No 1 at L
        repeat 1 at Z
        issue to No 1 at A, No 2 at Z: Order No 1 is annulled
        clear No 2 at Z => lists
        clear No 1 at A => lists
        transfer => lists
    """)


def test_an_annulment_is_not_annulled(each_book):
    each_book("""
        issue to No 1 at A: No 1 run 30 mins late A to Z
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        issue to No 1 at D: Order No 1 is annulled
        issue to No 1 at D: Order No 2 is annulled => refused no-such-order
    """)


def test_a_slow_order_is_annulled_in_its_own_series(each_book):
    """NP 58(b)."""
    each_book("""
        issue to Westward trains at A, Eastward trains at Z: Reduce speed to 10 MPH between MP 12 and MP 14 \
            => number 501
        issue to Opr at A, Opr at Z: Order No 501 is annulled => number 502
        clear No 1 at A => lists
        transfer => lists
    """)


def test_a_slow_order_annulled_to_its_group_reaches_only_trains_that_hold_it(each_book):
    each_book("""
        issue to Westward trains at A, Eastward trains at Z: Reduce speed to 10 MPH between MP 62 and MP 64
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        issue to Westward trains at A, Eastward trains at Z, No 1 at D: Order No 501 is annulled
        clear No 1 at D => lists 502
        clear No 3 at A => lists
    """)


def test_a_middle_order_is_superseded_to_the_operator(play):
    """NP 71(g)."""
    play("""
        issue to No 1 at A, No 2 at Z, Opr at K: No 2 meet No 1 at K => clean
        issue to No 1 at A, No 2 at Z, Opr at K: No 2 meet No 1 at J instead of K => clean
        transfer => lists 2
    """)


def test_a_meet_is_not_struck_for_the_superior_train_while_the_inferior_can_still_use_it(each_book):
    each_book("""
        issue to No 1 at A, No 2 at Z: No 2 meet No 1 at P
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        issue to Opr at Z: Order No 1 is annulled => refused not-addressed
        issue to No 1 at D, Opr at Z: Order No 1 is annulled => refused placed-beyond
        clock 10:19 am
        os No 1 arrived D
        order to No 1 at D, Opr at Z: Order No 1 is annulled => caution restricted-at-office
        repeat 2 at Z
        complete 2 at Z => refused restricted-not-held
        repeat 2 at D
        complete 2 at Z
        complete 2 at D
        clear No 2 at Z => lists
        clear No 1 at D => lists 2
    """)


def test_one_waiting_time_is_annulled(each_book):
    """NP 70(c)."""
    each_book("""
        issue to No 1 at A: No 1 wait at H until 1101am K 1130am
        issue to No 1 at A: That part of Order No 1 reading No 1 wait at K until 1130am is annulled => clean
    """)


def test_only_a_card_order_is_annulled_as_one(play):
    """NP 57."""
    play("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Extra 99 west at A: Card order No 7 is annulled => refused no-such-order
        issue to Extra 99 west at A: Card order No 1 is annulled => refused card-order
        issue to Extra 99 west at A: Order No 1 is annulled
        clear Extra 99 west at A => refused no-authority
    """)


def test_an_undelivered_round_trip_is_annulled_to_the_operator(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F and return to A
        issue to Opr at A: Order No 1 is annulled => clean
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        transfer => lists 3
    """)


def test_a_superseded_meet_does_not_revive_when_the_superseding_order_is_annulled_undelivered(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        call Extra 66 east at Z
        issue to Extra 99 west at A, Extra 66 east at Z: Extra 66 east take siding meet Extra 99 west at L
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Extra 66 east take siding meet Extra 99 west at P instead of L
        issue to Extra 99 west at A, Extra 66 east at Z: Order No 4 is annulled => refused lap
        issue to Extra 99 west at A, Extra 66 east at Z: \
            Order No 4 is annulled Extra 66 east take siding meet Extra 99 west at J
    """)


def test_regular_trains_are_left_to_the_timetable_when_a_superseding_meet_is_annulled(each_book):
    each_book("""
        issue to No 1 at A, No 2 at Z: No 2 meet No 1 at L
        issue to No 1 at A, No 2 at Z: No 2 meet No 1 at J instead of L
        issue to No 1 at A, No 2 at Z: Order No 2 is annulled => caution superseded-not-revived
        issue to No 1 at A, No 2 at Z: No 2 meet No 1 at P => clean
    """)


def test_an_extra_runs_to_the_office_where_part_of_its_order_is_annulled_and_is_cleared_with_that(each_book):
    each_book("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        clear Extra 66 east at Z
        issue to Extra 66 east at K: That part of Order No 1 reading Eng 66 run extra Z to A is annulled
        issue to Extra 66 east at X, No 1 at A: No 1 meet Extra 66 east at E => refused beyond-limits
        os Extra 66 east arrived K => clean
        clear Extra 66 east at K => lists 2
    """)


def test_an_annulment_that_its_train_went_by_is_cleared_away(each_book):
    """NP 70(e)."""
    each_book("""
        issue to No 1 at A: No 1 wait at L until 1130am
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        issue to No 1 at C: Order No 1 is annulled
        clock 10:19 am
        os No 1 by D => alarm orders-not-delivered
        issue to Opr at C: Order No 2 is annulled
    """)
