def test_sections_are_made_one_order_at_a_time(each_book):
    each_book("""
        call First 1 eng 20 at A
        call Second 1 eng 25 at A
        clear Second 1 at A => refused no-authority
        issue to First 1 at A: Eng 20 display signals and run as First 1 A to Z => clean
        issue to Second 1 at A: Eng 25 run as Second 1 A to Z => clean
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        clock 10:15 am
        clear Second 1 at A => lists 2
    """)


def test_a_section_is_added_midway(each_book):
    """NP 65(c)."""
    each_book("""
        call First 1 eng 20 at A
        call Second 1 eng 25 at A
        issue to First 1 at A, Second 1 at A: Engs 20 and 25 run as First and Second 1 A to Z
        call Third 1 eng 99 at D
        issue to Second 1 at A, Third 1 at D: Second 1 display signals D to Z for Eng 99
        clear Third 1 at D => lists 2
    """)


def test_a_section_is_put_between_two_others(each_book):
    each_book("""
        call First 1 eng 20 at A
        call Second 1 eng 25 at A
        issue to First 1 at A, Second 1 at A: Engs 20 and 25 run as First and Second 1 A to Z
        call Eng 85 at A
        issue to First 1 at A, Second 1 at A, Eng 85 at A: \
            Eng 85 display signals and run as Second 1 A to Z following sections change numbers accordingly
        clear Third 1 at A
        clear Second 1 at A
    """)


def test_a_section_is_withdrawn(each_book):
    each_book("""
        call First 1 eng 20 at A
        call Second 1 eng 85 at A
        call Third 1 eng 99 at A
        issue to First 1 at A, Second 1 at A, Third 1 at A: \
            Engs 20 85 and 99 run as First Second and Third 1 A to Z => clean
        issue to Second 1 at A, Third 1 at A: \
            Eng 85 is withdrawn as Second 1 at H following sections change numbers accordingly
    """)


def test_the_engine_of_a_section_is_changed(each_book):
    """UC 991."""
    each_book("""
        call First 1 eng 20 at A
        call Second 1 eng 25 at A
        issue to First 1 at A, Second 1 at A: Engs 20 and 25 run as First and Second 1 A to Z
        issue to Second 1 at A: Eng 18 instead of Eng 25 run as Second 1 A to Z => clean
        issue to Second 1 at A: Second 1 eng 25 wait at L until 1145am => refused wrong-engine
        issue to Second 1 at A: Second 1 eng 18 wait at L until 1145am => clean
    """)


def test_sections_reverse_positions(each_book):
    each_book("""
        call First 1 eng 20 at A
        call Second 1 eng 25 at A
        issue to First 1 at A, Second 1 at A: Engs 20 and 25 run as First and Second 1 A to Z
        issue to First 1 at A, Second 1 at A: Engs 25 and 20 reverse positions as First and Second 1 A to Z
        issue to Second 1 at A: Second 1 eng 20 wait at L until 1145am => clean
    """)


def test_a_meet_with_one_section_needs_as_much_against_the_next(each_book):
    """NP 30(b), ICG 43."""
    each_book("""
        call First 1 eng 20 at A
        call Second 1 eng 25 at A
        issue to First 1 at A, Second 1 at A: Engs 20 and 25 run as First and Second 1 A to Z
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to First 1 at A, Extra 66 east at Z: First 1 eng 20 meet Extra 66 east at L \
            => refused following-sections
        issue to First 1 at A, Second 1 at A, Extra 66 east at Z: \
            Extra 66 east meet First 1 eng 20 at L and Second 1 eng 25 at P => refused following-sections
        issue to First 1 at A, Second 1 at A, Extra 66 east at Z: \
            Extra 66 east meet First 1 eng 20 at L and Second 1 eng 25 at J => clean
    """)


def test_right_may_be_given_over_a_following_section_alone(each_book):
    """NP 65(g)."""
    each_book("""
        call First 1 eng 20 at A
        call Second 1 eng 25 at A
        issue to First 1 at A, Second 1 at A: Engs 20 and 25 run as First and Second 1 A to Z
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to Second 1 at A, Extra 66 east at Z: Extra 66 east has right over Second 1 eng 25 F to A \
            => clean
    """)


def test_a_following_section_is_not_let_go_where_the_first_cannot(each_book):
    each_book("""
        call First 1 eng 20 at A
        call Second 1 eng 25 at A
        issue to First 1 at A, Second 1 at A: Engs 20 and 25 run as First and Second 1 A to Z
        issue to Second 1 at A, No 2 at Z: Second 1 eng 25 has right over No 2 A to Z \
            => refused following-sections
    """)


def test_a_section_run_later_is_bound_by_the_meet_given_to_its_number(each_book):
    each_book("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to No 1 at A, Extra 66 east at Z: No 1 meet Extra 66 east at L
        call First 1 eng 20 at A
        call Second 1 eng 25 at A
        issue to First 1 at A, Second 1 at A: Engs 20 and 25 run as First and Second 1 A to Z
        clear Second 1 at A => lists 3 2
    """)


def test_a_leading_section_does_not_hold_a_following_one_s_wait(play):
    """NP 64(h)."""
    play("""
        call First 1 eng 20 at A
        call Second 1 eng 25 at A
        issue to First 1 at A, Second 1 at A: Engs 20 and 25 run as First and Second 1 A to Z
        issue to First 1 at A, Second 1 at A: Second 1 eng 25 wait at L until 1145am \
            => refused wait-misaddressed
    """)


def test_a_schedule_is_assumed_only_after_the_part_behind_is_annulled(each_book):
    """ICG 20."""
    each_book("""
        call No 1 eng 60 at H
        issue to No 1 at H: Eng 60 run as No 1 H to Z => refused schedule-in-use
        issue to Opr at A: No 1 due to leave A May 7 is annulled A to H
        issue to No 1 at H: Eng 60 run as No 1 H to Z => clean
        clock 10:43 am
        clear No 1 at H => lists 2
        os No 1 left H => clean
    """)


def test_an_engine_called_by_itself_assumes_a_schedule(each_book):
    each_book("""
        call Eng 60 at H
        issue to Eng 60 at H: Eng 60 run as No 1 H to Z => refused schedule-in-use
        issue to Opr at A, Westward trains at A: No 1 due to leave A May 7 is annulled A to H
        issue to Eng 60 at H: Eng 60 run as No 1 H to Z => clean
        clock 10:43 am
        clear No 1 at H => lists 2
    """)


def test_a_schedule_on_the_road_is_not_given_to_a_second_train(each_book):
    """ICG 20."""
    each_book("""
        call No 1 eng 20 at A
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        call No 1 eng 60 at K => refused schedule-in-use
        issue to No 1 at K: Eng 60 run as No 1 K to Z => refused schedule-in-use
    """)


def test_a_train_leaves_its_schedule_only_once_the_rest_is_annulled(each_book):
    """ICG 47."""
    each_book("""
        call No 1 eng 20 at A
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        clock 10:37 am
        os No 1 arrived G
        issue to Extra 20 west at G: Eng 20 run extra G to Z => refused schedule-in-use
        issue to No 1 at G, Opr at A: No 1 due to leave A May 7 has arrived at G and is annulled G to Z
        issue to Extra 20 west at G: Eng 20 run extra G to Z => clean
        clear Extra 20 west at G
    """)


def test_a_schedule_is_not_annulled_under_a_train_that_does_not_know(each_book):
    """UC 958."""
    each_book("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        issue to Extra 66 east at Z: No 1 due to leave A May 7 is annulled G to Z => refused not-addressed
        issue to Extra 66 east at Z, No 1 at K: No 1 due to leave A May 7 is annulled G to Z \
            => refused placed-beyond
        issue to Extra 66 east at Z, No 1 at D: No 1 due to leave A May 7 is annulled G to Z
    """)


def test_a_following_section_is_annulled_alone(each_book):
    """UC 963."""
    each_book("""
        call First 1 eng 20 at A
        call Second 1 eng 25 at A
        issue to First 1 at A, Second 1 at A: Engs 20 and 25 run as First and Second 1 A to Z
        issue to Second 1 at A, Opr at A: Second 1 due to leave A May 7 is annulled A to Z
        clear Second 1 at A => refused schedule-annulled
        clear First 1 at A
    """)


def test_no_order_names_a_train_twelve_hours_late(each_book):
    each_book("""
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        clock 10:19 am
        os No 1 arrived D
        clock 9:31 pm => alarm schedule-expired
        clock 10:31 pm
        issue to No 1 at D: No 1 wait at L until 1130 pm => refused schedule-expired
    """)


def test_a_late_train_is_not_taken_for_the_next_day_s(each_book):
    each_book("""
        clock 6:01 pm
        issue to No 1 at A: No 1 run 9 hours late A to Z => clean
        clock 7:01 pm
        clear No 1 at A => lists 1
    """)


def test_a_schedule_is_annulled_to_the_operator_where_its_train_has_not_started(each_book):
    """NP 26(d)."""
    each_book("""
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to Extra 66 east at Z: No 1 due to leave A May 7 is annulled A to Z => refused not-addressed
        issue to Extra 66 east at Z, Opr at A: No 1 due to leave A May 7 is annulled A to Z => clean
        clear No 1 at A => refused schedule-annulled
        clock 1946-05-08 10:01 am
        clear No 1 at A => lists
    """)


def test_an_engine_called_by_itself_is_made_a_section(each_book):
    each_book("""
        call No 1 eng 20 at A
        call Eng 25 at A
        issue to No 1 at A, Eng 25 at A: Engs 20 and 25 run as First and Second 1 A to Z => clean
        clear First 1 at A => lists 1
        clear Second 1 at A => lists 1
    """)


def test_a_section_is_not_put_in_with_an_engine_that_has_not_been_called(each_book):
    each_book("""
        call First 1 eng 20 at A
        call Second 1 eng 25 at A
        issue to First 1 at A, Second 1 at A: Engs 20 and 25 run as First and Second 1 A to Z
        issue to First 1 at A, Second 1 at A: \
            Eng 85 display signals and run as Second 1 A to Z following sections change numbers accordingly \
            => refused not-on-sheet
    """)


def test_a_train_whose_schedule_is_annulled_is_not_cleared_on_it_again(each_book):
    each_book("""
        clock 10:01 am
        clear No 1 at A
        os No 1 left A
        clock 10:37 am
        os No 1 arrived G
        issue to No 1 at G: No 1 due to leave A May 7 has arrived at G and is annulled G to Z => clean
        clear No 1 at G => lists 1
        clear No 1 at G => refused schedule-annulled
    """)


def test_right_over_a_following_section_is_not_annulled_while_it_stands_over_the_first(each_book):
    each_book("""
        call First 1 eng 20 at A
        call Second 1 eng 25 at A
        issue to First 1 at A, Second 1 at A: Engs 20 and 25 run as First and Second 1 A to Z
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        issue to First 1 at A, Second 1 at A, Extra 66 east at Z: \
            Extra 66 east has right over First 1 eng 20 and Second 1 eng 25 Z to K
        issue to Second 1 at A, Extra 66 east at Z: \
            That part of Order No 3 reading Extra 66 east has right over Second 1 Z to K is annulled \
            => refused following-sections
    """)
