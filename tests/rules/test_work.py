def test_extras_are_given_a_work_order_issued_over_them(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        call Work Extra 292 at D
        issue to Work Extra 292 at D: Eng 292 works extra 845am until 545pm between D and F \
            => refused work-order-not-held
        issue to Work Extra 292 at D, Extra 99 west at A: \
            Eng 292 works extra 845am until 545pm between D and F => clean
    """)


def test_an_extra_beyond_the_limits_needs_no_work_order(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        clear Extra 99 west at A
        os Extra 99 west left A
        clock 8:55 am
        os Extra 99 west by G
        call Work Extra 292 at D
        issue to Work Extra 292 at D: Eng 292 works extra 915am until 545pm between D and F => clean
    """)


def test_an_extra_after_the_hours_needs_no_work_order(each_book):
    each_book("""
        call Work Extra 292 at D
        issue to Work Extra 292 at D: Eng 292 works extra 845am until 545pm between D and F
        call Extra 99 west at A
        issue to Extra 99 west at A: After 601pm Eng 99 run extra A to Z => clean
        transfer => lists 1 2
    """)


def test_icg_excepts_an_extra_inside_the_limits_that_is_named_from_the_start(play):
    """ICG 45."""
    play("""
        rulebook icg1979
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        clear Extra 99 west at A
        os Extra 99 west left A
        clock 8:31 am
        os Extra 99 west by D
        call Work Extra 292 at F
        issue to Work Extra 292 at F: Eng 292 works extra 845am until 545pm between D and F \
            => refused work-order-not-held
        issue to Work Extra 292 at F: \
            Eng 292 works extra 845am until 545pm between D and F clears Extra 99 west after 845am
        clear Work Extra 292 at F => lists 2
    """)


def test_the_model_work_order_names_extras_not_yet_called(play):
    """NP 67(g)."""
    play("""
        call Work Extra 292 at D
        issue to Work Extra 292 at D, Westward extra trains at A: \
            Eng 292 works extra 845am until 601pm between D and G clears Extra 75 west after 845am protects \
            against Extra 77 west after 901am not protecting against other extra trains until 101pm => clean
        call Extra 75 west at A
        call Extra 77 west at A
        issue to Extra 75 west at A, Extra 77 west at A: Engs 75 and 77 run as two extras A to Z => clean
        issue to Work Extra 292 at D, Extra 75 west at A: \
            Work Extra 292 clears Extra 75 west after 945am instead of after 845am => clean
    """)


def test_protection_is_changed_to_another_engine(play):
    """NP 67(h)."""
    play("""
        call Work Extra 292 at D
        call Extra 66 east at Z
        call Extra 68 east at Z
        issue to Work Extra 292 at D, Eastward extra trains at Z: \
            Eng 292 works extra 845am until 601pm between D and G protects against Extra 66 east after \
            1130am not protecting against other extra trains
        issue to Work Extra 292 at D, Extra 68 east at Z: \
            Work Extra 292 protects against Extra 68 east instead of Extra 66 east after 1130am => clean
        issue to Extra 68 east at Z: Eng 68 run extra Z to A => clean
    """)


def test_a_later_order_tells_the_work_extra_to_clear_an_extra(play):
    """NP 67(l)."""
    play("""
        call Work Extra 292 at D
        call Extra 66 east at Z
        issue to Work Extra 292 at D, Extra 66 east at Z: \
            Eng 292 works extra 845am until 545pm between D and E not protecting against extra trains
        issue to Extra 66 east at Z: Eng 66 run extra Z to A => clean
        issue to Extra 66 east at Z: Work Extra 292 clears Extra 66 east between D and E after 945am \
            => refused not-addressed
        issue to Work Extra 292 at D, Extra 66 east at Z: \
            Work Extra 292 clears Extra 66 east between D and E after 945am => clean
    """)


def test_a_work_order_is_not_extended(each_book):
    """NP 67(o), UC 948."""
    each_book("""
        call Work Extra 292 at D
        issue to Work Extra 292 at D: Eng 292 works extra 845am until 545pm between D and F
        issue to Work Extra 292 at D: \
            Eng 292 works extra 845am until 545pm between D and G instead of D and F \
            => refused cannot-supersede
        issue to Work Extra 292 at D: \
            Order No 1 is annulled Eng 292 works extra 845am until 545pm between D and G
        clear Work Extra 292 at D
    """)


def test_a_regular_train_that_is_protected_against_gets_a_copy(each_book):
    """NP 67(q), ICG 45."""
    each_book("""
        call Work Extra 292 at D
        issue to Work Extra 292 at D: Eng 292 works extra 845am until 545pm between D and F
        issue to Work Extra 292 at D: Work Extra 292 protects against No 1 between D and F \
            => refused not-addressed
        issue to Work Extra 292 at D, No 1 at A: Work Extra 292 protects against No 1 between D and F => clean
    """)


def test_exclusive_limits_reach_every_train_due_through_them(each_book):
    """NP 67(p), UC 931-934."""
    each_book("""
        call Work Extra 292 at D
        issue to Work Extra 292 at D: \
            Eng 292 works extra 915am until 115pm between D and E with right over all trains \
            => refused not-addressed
        issue to Work Extra 292 at D, Westward trains at A, Eastward trains at Z: \
            Eng 292 works extra 915am until 115pm between D and E with right over all trains
        issue to Work Extra 292 at D, No 1 at A: No 1 meet Work Extra 292 at E => refused exclusive-limits
    """)


def test_a_work_order_ended_early_is_signed_for(each_book):
    """NP 67(t), ICG 45."""
    each_book("""
        call Work Extra 292 at D
        issue to Work Extra 292 at D: Eng 292 works extra 845am until 545pm between D and F
        clear Work Extra 292 at D
        clock 11:01 am
        os Work Extra 292 arrived D
        order to Work Extra 292 at D: Order No 1 is annulled
        repeat 2 at D => refused signature-needed
        sign 2 by Work Extra 292
        repeat 2 at D
        complete 2 at D
        clear Work Extra 292 at D
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
    """)


def test_a_work_order_is_not_annulled_to_extras_while_the_work_extra_has_it(each_book):
    each_book("""
        call Work Extra 292 at D
        issue to Work Extra 292 at D: Eng 292 works extra 845am until 545pm between D and F
        clear Work Extra 292 at D
        call Extra 99 west at A
        also 1 to Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Opr at A: Order No 1 is annulled => refused not-addressed
    """)


def test_a_work_order_runs_out_by_itself(each_book):
    each_book("""
        call Work Extra 292 at D
        issue to Work Extra 292 at D: Eng 292 works extra 845am until 545pm between D and F
        clear Work Extra 292 at D
        clock 5:46 pm
        transfer => lists
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
    """)


def test_work_extras_that_share_limits_protect_against_each_other(play):
    """NP 67(b)."""
    play("""
        call Work Extra 292 at D
        issue to Work Extra 292 at D: Eng 292 works extra 845am until 545pm between D and F
        call Work Extra 293 at G
        issue to Work Extra 293 at G, Work Extra 292 at D: \
            Eng 293 works extra 845am until 545pm between E and G Work Extra 293 and Work Extra 292 protect \
            against each other => clean
    """)


def test_a_meet_with_a_work_extra_names_the_siding(play):
    """NP 60(d)."""
    play("""
        call Work Extra 292 at D
        issue to Work Extra 292 at D: Eng 292 works extra 845am until 545pm between D and F
        call Extra 99 west at A
        also 1 to Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to Work Extra 292 at D, Extra 99 west at A: Extra 99 west meet Work Extra 292 at E \
            => refused siding-not-named
        issue to Work Extra 292 at D, Extra 99 west at A: \
            Extra 99 west hold main track meet Work Extra 292 at E => clean
    """)


def test_a_work_extra_is_run_to_its_limits_and_home_again(each_book):
    each_book("""
        call Extra 292 west at A
        issue to Extra 292 west at A: Eng 292 run extra A to D
        clear Extra 292 west at A
        clock 8:31 am
        os Extra 292 west arrived D
        issue to Work Extra 292 at D: Eng 292 works extra 845am until 545pm between D and F => clean
        clear Work Extra 292 at D => lists 2
        clock 5:50 pm
        issue to Extra 292 east at D: Eng 292 run extra D to A => clean
        clear Extra 292 east at D => lists 3
    """)
