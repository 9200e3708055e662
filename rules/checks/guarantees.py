"""The first guarantee. A lap that comes of how orders reach the trains is reported under that cause instead."""

from collections.abc import Iterator

from rules.acts import Change
from rules.catalogue import also, rule
from rules.findings import Finding
from rules.laps import Lap
from rules.papers import SENT
from rules.situation import Situation
from rules.workings import exclusive_limits, lacks_work_order


def _finding(change: Change, lap: Lap, advice: str) -> Finding:
    spans = (
        [c.span for c in change.order.clauses if lap.train.key in {getattr(p, "key", "") for p in c.parties}]
        if change.order
        else []
    )
    return Finding(
        f"{lap.told(change.after)}. {advice}",
        spans[0] if spans else (0, 0),
        (lap.train.key, lap.other.key),
        lap.limits,
    )


@rule("lap", np="66(a)(g)", icg="44")
def no_lap(change: Change, situation: Situation) -> Iterator[Finding]:
    """The first guarantee. After every act, and whichever orders are delivered first, no two opposing
    trains may each lawfully enter the same single track."""
    for lap in change.laps("lap"):
        yield _finding(change, lap, "They need a meet, or one needs right over the other.")
    for lap in change.laps("work"):
        if not lacks_work_order(change.after, lap, SENT) and not exclusive_limits(change.after, lap):
            yield _finding(change, lap, "The work extra would have no flagman out.")


@rule("track-not-clear", np="72", icg="51", uc="996-1009")
def track_clear_for_reverse_move(change: Change, situation: Situation) -> Iterator[Finding]:
    """A train runs against the current only when every opposing train is off that track, or holds the order."""
    for lap in change.laps("track-not-clear"):
        yield _finding(change, lap, "Both would be on the same one of the two tracks.")


@also("exclusive-limits")
def lap_in_exclusive_limits(change: Change, situation: Situation) -> Iterator[Finding]:
    for lap in change.laps("work"):
        if exclusive_limits(change.after, lap):
            yield _finding(change, lap, "The work extra has right over all trains there.")
