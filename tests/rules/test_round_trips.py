def test_a_return_trip_meets_a_following_extra_by_an_order_given_in_the_round_trip_order(each_book):
    each_book("""
        call Extra 97 west at A
        issue to Extra 97 west at A: Eng 97 run extra A to Z
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F and return to A => refused lap
        issue to Extra 99 west at A, Extra 97 west at A: \
            Eng 99 run extra A to F and return to A Extra 99 east take siding meet Extra 97 west at E
        clear Extra 99 west at A => lists 2
        os Extra 99 west left A
        clock 8:15 am
        clear Extra 97 west at A => lists 2 1
        os Extra 97 west left A
        clock 8:51 am
        os Extra 99 west arrived F => clean
        os Extra 99 east left F => clean
        clock 9:05 am
        os Extra 99 east arrived E
        os Extra 97 west by E => clean
        clock 9:41 am
        os Extra 99 east arrived A => clean
        transfer => lists 1
    """)


def test_two_round_trips_are_protected_against_each_other(each_book):
    """NP 66(g), ICG 44."""
    each_book("""
        call Extra 99 west at A
        call Extra 97 west at A
        issue to Extra 99 west at A, Extra 97 west at A: \
            Engs 99 and 97 run as two extras A to D and return to A => refused lap
    """)


def test_a_restriction_at_the_turning_point_is_signed_for(each_book):
    """NP 53(c), ICG 44."""
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F and return to A
        clear Extra 99 west at A
        os Extra 99 west left A
        clock 8:51 am
        os Extra 99 west arrived F
        call Extra 97 west at A
        order to Extra 99 east at F, Extra 97 west at A: \
            Eng 97 run extra A to Z take siding meet Extra 99 east at E
        repeat 2 at F => refused signature-needed
        sign 2 by Extra 99 east
        repeat 2 at F
        repeat 2 at A
        complete 2 at F
        complete 2 at A
        clear Extra 99 east at F => lists 2
    """)


def test_a_return_trip_is_restricted_at_an_office_on_its_way_back(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F and return to A
        clear Extra 99 west at A
        os Extra 99 west left A
        clock 8:51 am
        os Extra 99 west arrived F
        os Extra 99 east left F
        call Extra 97 west at A
        issue to Extra 99 east at D, Extra 97 west at A: \
            Eng 97 run extra A to Z take siding meet Extra 99 east at E => refused placed-beyond
        issue to Extra 99 east at D, Extra 97 west at A: \
            Eng 97 run extra A to Z take siding meet Extra 99 east at B
        clear Extra 99 east at D => lists 2
    """)


def test_an_order_for_the_going_trip_holds_on_the_return(play):
    """NP 39(d)."""
    play("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F and return to A
        clear Extra 99 west at A
        os Extra 99 west left A
        call Extra 97 west at A
        issue to Extra 99 west at D, Extra 97 west at A: Eng 97 run extra A to Z meet Extra 99 east at E \
            => clean
        clear Extra 99 west at D => lists 2
        clear Extra 97 west at A => lists 2
    """)


def test_a_return_trip_reported_without_its_arrival_at_the_turning_point_ends_the_going_trip(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F and return to A
        clear Extra 99 west at A
        os Extra 99 west left A
        clock 9:31 am
        os Extra 99 east by D => clean
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        clock 9:58 am
        os Extra 99 east arrived A
        transfer => lists 2
    """)


def test_a_round_trip_is_protected_against_an_extra_that_opposes_its_going_trip(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F and return to A
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A => refused lap
        issue to Extra 66 east at Z, Extra 99 west at A: \
            Eng 66 run extra Z to A take siding meet Extra 99 west at E
    """)


def test_annulling_a_round_trip_ends_both_of_its_trips(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F and return to A
        clear Extra 99 west at A
        order to Extra 99 west at A: Order No 1 is annulled
        sign 2 by Extra 99 west
        repeat 2 at A
        complete 2 at A
        clear Extra 99 west at A
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A
        call Extra 97 west at A
        clear Extra 99 west at A => refused no-authority
    """)


def test_an_engine_is_given_its_way_back_before_it_arrives(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F
        clear Extra 99 west at A
        os Extra 99 west left A
        issue to Extra 99 east at F: Eng 99 run extra F to A => clean
    """)


def test_a_round_trip_never_reported_at_its_turning_point_is_run_again(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F and return to A
        clear Extra 99 west at A
        os Extra 99 west left A
        clock 9:58 am
        os Extra 99 east arrived A
        issue to Extra 99 west at A: Eng 99 run extra A to Z => clean
        clear Extra 99 west at A => lists 2
    """)


def test_the_way_back_is_sent_to_an_extra_under_its_present_name(each_book):
    """NP 39(e)."""
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F
        clear Extra 99 west at A
        os Extra 99 west left A
        issue to Extra 99 west at D: Eng 99 run extra F to A => clean
        clear Extra 99 west at D => lists 2
        clock 8:51 am
        os Extra 99 west arrived F
        os Extra 99 east left F => clean
        call Extra 97 west at A
        issue to Extra 97 west at A: Eng 97 run extra A to Z => refused lap
    """)


def test_a_mistaken_report_of_a_return_trip_is_struck_and_the_going_trip_stands_again(each_book):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to F and return to A
        clear Extra 99 west at A
        os Extra 99 west left A
        os Extra 99 east by D
        strike Extra 99 east by D
        call Extra 66 east at Z
        issue to Extra 66 east at Z: Eng 66 run extra Z to A => refused lap
    """)
