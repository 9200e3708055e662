"""The first guarantee: no two opposing trains may each lawfully be on the same track at the same time."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from rules import delivery
from rules.authority import claims_of
from rules.papers import IN_TIME, SENT, Outlook
from rules.situation import Situation
from rules.trains import Train


@dataclass(frozen=True)
class Lap:
    train: Train
    other: Train
    segments: frozenset[int]

    @property
    def limits(self) -> tuple[int, int]:
        return min(self.segments), max(self.segments) + 1

    def told(self, situation: Situation) -> str:
        start, end = map(situation.name, self.limits)
        return f"{self.train} and {self.other} could each be on the track between {start} and {end} at once"


def can_collide(train: Train, other: Train) -> bool:
    if train.is_work or other.is_work:
        return train.is_work != other.is_work and not train.shares_engine_with(other)
    return train.opposes(other)


def shared_track(situation: Situation, train: Train, other: Train, outlook: Outlook) -> frozenset[int]:
    theirs = defaultdict(list)
    for claim in claims_of(situation, other, train, outlook):
        theirs[claim.segment, claim.track].append(claim)
    if not theirs:
        return frozenset()
    return frozenset(
        claim.segment
        for claim in claims_of(situation, train, other, outlook)
        for rival in theirs.get((claim.segment, claim.track), ())
        if max(claim.start, rival.start) < min(claim.end, rival.end)
    )


def laps_of(situation: Situation, trains: Iterable[Train], outlook: Outlook) -> list[Lap]:
    """Every lap in which one of these trains has a part."""
    found = []
    seen: set[str] = set()
    for train in trains:
        seen.add(train.key)
        for other in situation.in_play:
            if other.key in seen or not can_collide(train, other):
                continue
            if shared := shared_track(situation, train, other, outlook):
                found.append(Lap(train, other, shared))
    return found


def new_laps(before: Situation, after: Situation, trains: Iterable[Train], outlook: Outlook) -> list[Lap]:
    """One that was there already, say from an overrun, must not bar the order that mends it."""
    found = []
    for lap in laps_of(after, trains, outlook):
        train, other = before.trains.get(lap.train.key), before.trains.get(lap.other.key)
        old = shared_track(before, train, other, outlook) if train and other else frozenset()
        if lap.segments - old:
            found.append(lap)
    return found


def cause_of(situation: Situation, lap: Lap) -> str:
    """The id of the rule that a lap comes under: the orders themselves, or how they reach the trains."""
    if not shared_track(situation, lap.train, lap.other, SENT):
        return "restricted-not-held"
    if shared_track(situation, lap.train, lap.other, IN_TIME):
        if lap.train.is_work or lap.other.is_work:
            return "work"
        on_double_track = all(situation.line.is_double(segment) for segment in lap.segments)
        return "track-not-clear" if on_double_track else "lap"
    copies = [
        (train, copy)
        for train in (lap.train, lap.other)
        for copy in delivery.undelivered(situation, train, assume_complete=True)
    ]
    if any(train.has_passed(copy.place) for train, copy in copies):
        return "already-passed"
    if any(delivery.could_slip_by(situation, train, copy) for train, copy in copies):
        return "may-have-passed"
    if any(copy.address.complete and delivery.needs_signature(situation, t, copy) for t, copy in copies):
        return "signature-needed"
    return "placed-beyond"
