"""Each of these faults has a fix on offer, and the order that it gives goes through."""

import pytest

from orders.advice import review_order

EXTRA = "call Extra 99 west at A\nissue to Extra 99 west at A: Eng 99 run extra A to Z"
PLOW = "clock 9:01 am\ncall Extra 99 west at A as a snow plow"
WORKING = """
    rulebook icg1979
    call Work Extra 292 at D
    issue to Work Extra 292 at D: Eng 292 works extra 815am until 515pm between D and G
"""


@pytest.mark.parametrize(
    ("before", "text", "rule", "label"),
    [
        (PLOW, "Eng 99 run extra A to Z", "snow-plow", "Meet No 2 at"),
        (PLOW, "Eng 99 run extra A to Z meet No 2 at L", "snow-plow", "Extra 99 west holds the main track"),
        (PLOW, "No 2 hold main track meet Extra 99 west at L", "snow-plow", "Extra 99 west holds the main"),
        (EXTRA, "Extra 99 west has right over No 2 A to O", "no-siding", "Give right A to N"),
        (
            "issue to No 94 at Z, No 603 at A: No 603 meet No 94 at K",
            "No 603 has right over No 94 A to R",
            "conflicting-orders",
            "Annul the meet",
        ),
        (
            WORKING,
            "Eng 292 works extra 815am until 515pm between D and H",
            "cannot-supersede",
            "Annul Order No 1",
        ),
    ],
)
def test_the_first_fix_is_accepted(play, before, text, rule, label):
    play(before)
    review = review_order(play.district, text, "")
    fix = next(fix for finding in review.findings if finding.rule == rule for fix in finding.fixes)
    assert fix.label.startswith(label)
    addresses = review_order(play.district, fix.text, fix.addresses or "").addresses
    play(f"issue to {addresses}: {fix.text} => no {rule}")


def test_a_schedule_is_proposed_for_the_work_extra_that_it_runs_through(play):
    play(f"{WORKING}\ncall Extra 77 west at A\nalso 1 to Extra 77 west at A")
    review = review_order(
        play.district, "Eng 77 run extra leaving A as follows leave A 830 am arrive K 935 am", ""
    )
    assert "Work Extra 292 at D" in review.addresses
    assert not review.is_refused


def test_a_meet_that_stands_is_not_offered_again_as_a_fix(play):
    play("issue to No 1 at A, No 2 at Z: No 2 meet No 1 at N")
    findings = review_order(play.district, "No 2 meet No 1 at M").findings
    assert [fix.label for finding in findings for fix in finding.fixes] == [
        'Add "instead of N"',
        "Annul the old meet",
    ]
