"""What is remembered from one check to the next must never change a verdict."""

from dataclasses import replace

import pytest
from django.db import transaction

from dispatch.services.transfers import take_desk
from orders import books
from practice.day import run_day
from railroad.models import Entry
from rules.advice import fixes
from rules.checks import conflicts, sidings
from rules.lifecycle import acts
from rules.model.situation import Situation
from rules.movement import effects, laps, overruns, pairs_affected, papers_by_rival, waits, walk


def verdicts(seed):
    with transaction.atomic():
        day = run_day(seed, False, take_desk)
        dangers = list(Entry.objects.filter(kind__startswith="danger").values_list("at", "summary"))
        transaction.set_rollback(True)
    return day.acts, day.refusals, day.counts, dangers


def whole_line(situation, *_):
    return range(len(situation.line.tracks))


@pytest.mark.parametrize("seed", [100_001, 100_005])
def test_a_day_goes_the_same_with_every_short_cut_taken_out(db, monkeypatch, seed):
    quickly, with_order = verdicts(seed), Situation.with_order

    def afresh(*arguments):
        return replace(with_order(*arguments))

    for owner, name, plain in (
        (books, "carry_over", lambda earlier, later: None),
        (Situation, "with_order", afresh),
        (acts, "restricted_by", lambda *asked: effects.effects_of(*asked).restricted),
        (Situation, "left_alone", lambda *_: []),
        (Situation, "trains_touched", lambda situation, *_: situation.trains.values()),
        (papers_by_rival.Sorted, "on", lambda papers, other: papers.whole()),
        (pairs_affected.Affected, "pair", lambda *_: True),
        (pairs_affected.Affected, "rivals", lambda *_: None),
        (laps, "_is_as_it_was", lambda *_: False),
        (effects, "_GIVING_TIME", ()),
        (fixes, "_as_clauses", lambda *_: ()),
        (conflicts, "_has_another_point", lambda *_: True),
        (sidings, "_meets_only_equals", lambda *_: False),
        (laps, "_has_no_track", lambda *_: False),
        (laps, "rivals_of", lambda *_: None),
        (laps, "span_of", whole_line),
        (waits, "span_of", whole_line),
        (overruns, "_has_time_in_hand", lambda *_: False),
        (walk, "_periods_under", lambda *_: {}),
        (walk.Walk, "_may_give_way", lambda *_: True),
        (walk.Walk, "_is_at_its_end", lambda *_: False),
    ):
        monkeypatch.setattr(owner, name, plain)
    assert verdicts(seed) == quickly
    assert sum(quickly[1].values()) > 5
