import gc
from dataclasses import replace

from rules.advice.review import review
from rules.lifecycle import drafting
from rules.model.facts import fact_of_crews, fact_of_papers
from rules.model.situation import Situation

CALLED = """
    call Extra 99 west at A
    issue to Extra 99 west at A: Eng 99 run extra A to Z
    call Extra 66 east at Z
"""


@fact_of_papers
def of_papers(situation, *trains):
    return object()


@fact_of_crews
def of_crews(situation, *trains):
    return object()


def trains(situation, *names):
    return [next(train for train in situation.in_play if str(train) == name) for name in names]


def test_a_fact_lasts_until_something_happens_to_one_of_its_crews(play):
    play(CALLED)
    before = play.situation
    one, two, three = trains(before, "No 1", "No 2", "No 3")
    asked = [(one,), (two,), (one, two), (two, one), (one, three), (three, one)]
    known = [of_papers(before, *each) for each in asked]
    assert len(set(known)) == len(asked)
    after = drafting.draft(before, "No 2 run 10 mins late Z to A", "No 2 at Z").after
    kept = [of_papers(after, *each) is was for each, was in zip(asked, known, strict=True)]
    assert kept == [True, False, False, False, True, True]
    assert [of_papers(before, *each) for each in asked] == known
    assert of_papers(replace(before), one) is not known[0]


def test_only_a_fact_of_papers_outlasts_the_minute(play):
    before = play.situation
    [train] = trains(before, "No 1")
    papers, crews = of_papers(before, train), of_crews(before, train)
    play("clock 8:02 am")
    assert (of_papers(play.situation, train) is papers, of_crews(play.situation, train) is crews) == (
        True,
        False,
    )


def test_drafts_are_freed_without_the_collector_whose_pauses_stall_typing(play):
    play(CALLED)
    situation = play.situation
    gc.collect()
    gc.disable()
    try:
        alive = sum(isinstance(each, Situation) for each in gc.get_objects())
        assert review(situation, "Eng 66 run extra Z to A").findings[0].fixes
        assert sum(isinstance(each, Situation) for each in gc.get_objects()) == alive
    finally:
        gc.enable()
