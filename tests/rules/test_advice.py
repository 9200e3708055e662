"""What the desk proposes must be what the rules accept."""

import pytest

from orders.advice import review_order
from rules.advice.reach import reach_of
from rules.advice.review import reading_with, review
from rules.lifecycle.drafting import reading_of

ONE_EXTRA = """
    call Extra 99 west at A
    call Extra 66 east at Z
    issue to Extra 99 west at A: Eng 99 run extra A to Z
"""
A_MEET = f"""{ONE_EXTRA}
    issue to Extra 99 west at A, Extra 66 east at Z: Extra 66 east take siding meet Extra 99 west at L
    issue to Extra 66 east at Z: Eng 66 run extra Z to A
"""
UNDER_WAY = f"""{A_MEET}
    clear Extra 99 west at A
    clear Extra 66 east at Z
    os Extra 99 west left A
    os Extra 66 east left Z
"""


def issue(play, text, addresses):
    play(f"issue to {addresses}: {text}")


def take(play, fix, text):
    review = review_order(play.district, fix.text or text, fix.addresses or "")
    issue(play, fix.text or text, review.addresses)


def fixes(review, rule):
    return [fix for finding in review.findings if finding.rule == rule for fix in finding.fixes]


def reach(play, name):
    situation = play.situation
    found = reach_of(situation, next(train for train in situation.in_play if str(train) == name))
    return (None if found.place is None else situation.name(found.place)), found.why


@pytest.mark.parametrize(
    "text",
    [
        "No 2 meet Extra 99 west at P",
        "No 2 meet No 1 at K",
        "Extra 66 east take siding meet Extra 99 west at P instead of L",
        "Order No 2 is annulled Extra 66 east take siding meet Extra 99 west at J",
        "Extra 66 east has right over No 1 X to A",
        "No 1 run 30 mins late A to Z",
        "No 1 wait at K until 1130am for Extra 66 east",
        "No 3 due to leave A May 7 is annulled A to Z",
        "Reduce speed to 10 MPH between MP 62 and MP 64",
        "Hold No 2",
        "Order No 1 is annulled",
    ],
)
def test_proposed_addresses_are_accepted(each_book, text):
    each_book(UNDER_WAY)
    issue(each_book, text, review_order(each_book.district, text).addresses)


@pytest.mark.parametrize("ending", ["", " with right over all trains"])
def test_a_work_order_is_proposed_for_all_who_need_it(each_book, ending):
    each_book(f"{UNDER_WAY}\ncall Work Extra 292 at D")
    text = f"Eng 292 works extra 845am until 545pm between D and F{ending}"
    issue(each_book, text, review_order(each_book.district, text).addresses)


def test_the_restricted_train_is_addressed_first(play):
    play(ONE_EXTRA)
    assert review_order(play.district, "Extra 99 west meet No 2 at P").addresses.startswith("No 2 at Z")


def test_a_lap_comes_with_meeting_points_where_the_trains_should_cross(each_book):
    each_book(ONE_EXTRA)
    text = "Eng 66 run extra Z to A"
    offered = fixes(review_order(each_book.district, text), "lap")
    assert {fix.label for fix in offered[:2]} == {"Meet at M", "Meet at N"}
    take(each_book, offered[0], text)


@pytest.mark.parametrize(
    ("engines", "whom"), [((97, 99), "Extra 97 west and Extra 99 west"), ((95, 97, 99), "3 trains")]
)
def test_a_fix_names_each_meeting_point_once(play, engines, whom):
    for n in engines:
        play(f"call Extra {n} west at A\nissue to Extra {n} west at A: Eng {n} run extra A to Z")
    play("call Extra 66 east at Z")
    first = fixes(review_order(play.district, "Eng 66 run extra Z to A"), "lap")[0]
    assert first.label == f"Meet {whom} at {first.text[-1]}"
    assert first.text.count("meet") == len(engines)


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("No 2 meet No 1 at O", "no-siding"),
        ("Extra 66 east take siding meet Extra 99 west at J", "conflicting-orders"),
        ("Extra 99 west wait at K until 1130am for Extra 66 east", "wait-without-right"),
        ("Order No 2 is annulled", "lap"),
    ],
)
def test_a_refusal_offers_an_order_that_is_accepted(each_book, text, rule):
    each_book(A_MEET)
    take(each_book, fixes(review_order(each_book.district, text), rule)[0], text)


def test_an_extra_that_lacks_a_work_order_is_offered_a_copy(play):
    play("""
        call Work Extra 292 at D
        call Extra 99 west at A
        issue to Work Extra 292 at D: Eng 292 works extra 845am until 545pm between D and F
    """)
    (fix,) = fixes(review_order(play.district, "Eng 99 run extra A to Z"), "work-order-not-held")
    assert fix.label == "Send Order No 1 to Extra 99 west at A"


def test_a_meet_tells_each_train_which_track_is_its_own(play):
    play(ONE_EXTRA)
    assert review_order(play.district, "No 2 meet Extra 99 west at L").meanings == {
        "No 2": ["Wait at L for Extra 99 west; you hold the main track."],
        "Extra 99 west": ["Wait at L for No 2; you take the siding."],
    }


def test_only_a_train_that_can_use_a_run_late_is_told_that_it_may(play):
    play(ONE_EXTRA)
    meanings = review_order(
        play.district, "No 603 run 30 mins late A to Z", "No 603 at A, No 2 at Z, Extra 99 west at A"
    ).meanings
    assert meanings.keys() == {"No 603", "Extra 99 west"}


def test_a_train_reaches_as_far_as_its_first_reason_to_stop(play):
    play(ONE_EXTRA)
    assert reach(play, "Extra 66 east") == (None, "It has no running order.")
    assert reach(play, "Extra 99 west") == ("A", "It needs a clearance at A.")
    play("clear Extra 99 west at A\nos Extra 99 west left A")
    assert reach(play, "Extra 99 west")[1].startswith("It must keep clear of No 2")
    play("issue to Extra 99 west at D, Extra 66 east at Z: Eng 66 run extra Z to A meet Extra 99 west at L")
    assert reach(play, "Extra 99 west") == ("D", "D has order 2 for it.")
    play("clear Extra 99 west at D")
    assert reach(play, "Extra 99 west") == ("L", "It meets Extra 66 east at L.")


def test_an_extra_reaches_nowhere_before_the_time_in_its_running_order(play):
    play("""
        call Extra 99 west at A
        issue to Extra 99 west at A: After 930am Eng 99 run extra A to D
        clear Extra 99 west at A
    """)
    assert reach(play, "Extra 99 west") == ("A", "Its running order holds it at A until 9:30 am.")


def test_a_train_reaches_only_to_where_its_schedule_is_annulled(play):
    play("issue to No 2 at Z: No 2 due to leave Z May 7 is annulled K to A\nclear No 2 at Z")
    assert reach(play, "No 2") == ("K", "Its schedule is annulled beyond K.")


def test_an_extra_keeps_clear_of_a_superior_train_behind_it(play):
    play("""
        clock 9:51 am
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to H
        clear Extra 99 west at A
    """)
    assert reach(play, "Extra 99 west")[1].startswith("It must let No 1 by")


@pytest.mark.parametrize("typed", ["Eng 66 run extra Z to A", "66 x a", "eng 66 run psgr extra Z to A. "])
def test_a_fix_built_as_clauses_is_what_its_words_say(each_book, typed):
    each_book("""
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        call Extra 98 west at A
        issue to Extra 98 west at A: Eng 98 run psgr extra A to Z
        call Extra 66 east at Z
    """)
    situation = each_book.situation
    reviewed = review(situation, typed)
    offered = [fix for finding in reviewed.findings if finding.rule == "lap" for fix in finding.fixes]
    assert [bool(fix.added) for fix in offered] == [True] * 3
    for fix in offered:
        built, read = (
            reading_with(situation, fix, reviewed.draft.wording.reading),
            reading_of(situation, fix.text),
        )
        assert (built.text, built.clauses) == (read.text, read.clauses)
