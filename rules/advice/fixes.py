"""Other orders to try in place of one that has a finding. The review checks each before offering it."""

import re
from collections.abc import Iterator
from itertools import islice

from rules.acts import Draft
from rules.advice.addresses import best_office
from rules.changes import same_pair
from rules.checks.annulling import in_effect
from rules.checks.meets import pairs
from rules.clauses import Meet, RightOver, RunExtra, Wait
from rules.findings import Finding, Fix, replacing
from rules.line import Place
from rules.papers import limits_of, route_of
from rules.running import expected_times
from rules.situation import Order, Situation
from rules.trains import Train

PLACING = frozenset(
    {
        "not-addressed",
        "office-closed",
        "already-passed",
        "may-have-passed",
        "placed-beyond",
        "middle-order",
        "annuls-unheld",
        "scheduled-extra",
        "track-not-clear",
        "work-order-not-held",
        "superseding-first",
        "temporary-yard-limits",
        "return-trip",
    }
)
_BAD_POINT = frozenset(
    {
        "no-siding",
        "beyond-limits",
        "point-passed",
        "placed-beyond",
        "meet-at-terminal",
        "siding-too-short",
        "in-ctc",
    }
)
MOST_POINTS = 5


def meeting_points(situation: Situation, train: Train, other: Train) -> list[Place]:
    """Where two trains could meet, best first: by how long one would wait for the other."""
    own, theirs = expected_times(situation, train), expected_times(situation, other)
    line = situation.line
    shared = [
        place
        for place in own
        if place in theirs
        and (line.stations[place].can_hold_a_train or any(map(line.is_double, line.beside(place))))
        and not (train.has_passed(place) or other.has_passed(place))
        and _can_be_reached(situation, train, place)
        and _can_be_reached(situation, other, place)
    ]
    return sorted(shared, key=lambda place: abs(own[place] - theirs[place]))


def _can_be_reached(situation: Situation, train: Train, place: Place) -> bool:
    """Whether an order can be got to the train by this station."""
    if not train.has_left or train.outbound in situation.trains:
        return True
    ahead = route_of(situation, train)[1:]
    return any(situation.office(p).open and not train.comes_first(place, p) for p in ahead)


def designation(train: Train) -> str:
    return f"{train} Eng {train.name.engine}" if train.run and train.name.engine else str(train)


def _kept_apart(draft: Draft, train: Train, other: Train, place: Place, follows: bool) -> str:
    """Words that fix the meeting point, in the form that the rulebook wants there."""
    situation, line = draft.after, draft.after.line
    kinds = {(line.is_double(n), line.is_ctc(n)) for n in line.beside(place)}
    if len(kinds) > 1 or (line.is_terminal(place) and not situation.book.meets_at_terminals):
        ends_single_track = any(
            line.is_double(n) or line.is_ctc(n)
            for n in line.beside(place)
            if (n >= place) == (train.step > 0)
        )
        first, second = (
            (train, other) if ends_single_track or line.far_end(train.step) == place else (other, train)
        )
        limits = limits_of(situation, first)
        end = place
        if situation.book.names_siding_between_extras and first.is_extra and second.is_extra and limits:
            end = min(limits[1], second.origin, key=lambda each: each * first.step)
        return (
            f"{designation(first)} has right over {designation(second)} {situation.between(first.place, end)}"
        )
    siding = ""
    if situation.book.names_siding_between_extras and not (train.run or other.run):
        siding = "hold main track " if train.direction == line.superior else "take siding "
    subject = "" if follows else designation(train) + " "
    return f"{subject}{siding}meet {designation(other)} at {situation.name(place)}"


def for_laps(draft: Draft, laps: list[Finding]) -> Iterator[Fix]:
    """One order that mends every lap, with a choice of meeting points for the first."""
    situation = draft.after
    trains = [(situation.trains[a], situation.trains[b]) for a, b in (lap.trains for lap in laps)]
    points = [meeting_points(situation, *pair)[:MOST_POINTS] for pair in trains]
    if not all(points):
        return
    last = draft.order.clauses[-1]
    subject = last.train.key if isinstance(last, RunExtra) and not last.returning and not last.expires else ""
    # First a choice for the first pair; then, if none of those will do, the others' next best too.
    choices = [[place, *(each[0] for each in points[1:])] for place in points[0]]
    choices += [
        [each[min(n, len(each) - 1)] for each in points] for n in range(1, MOST_POINTS) if len(points) > 1
    ]
    for places in choices:
        words, follows = [], True
        for (train, other), place in sorted(
            zip(trains, places, strict=True),
            key=lambda each: (each[0][0].key != subject, each[1] * each[0][0].step),
        ):
            said = _kept_apart(draft, train, other, place, follows and train.key == subject)
            follows = follows and train.key == subject and " has right over " not in said
            words.append(said)
        label = " and ".join(
            f"{'' if len(trains) == 1 else f'{other} '}at {situation.name(place)}"
            for (_, other), place in zip(trains, places, strict=True)
        )
        yield Fix(f"Meet {label}", " ".join([draft.typed.strip(), *words]))


def _meet_in(draft: Draft, finding: Finding) -> Meet | None:
    meets = draft.clauses_of(Meet)
    return next((meet for meet in meets if meet.span == finding.at), meets[0] if len(meets) == 1 else None)


def _standing_meet(situation: Situation, meet: Meet) -> tuple[Order, Meet] | None:
    found = (
        (o, old)
        for o, old in situation.clauses_of(Meet)
        if same_pair(meet, old) and in_effect(situation, o, old)
    )
    return next(found, None)


def for_finding(draft: Draft, finding: Finding, situation: Situation) -> Iterator[Fix]:
    typed, meet = draft.typed, _meet_in(draft, finding)
    words = typed[slice(*meet.span)] if meet else ""
    without_change = re.sub(r"(?is)\s*instead\s+of.*", "", words)
    if meet and finding.rule in _BAD_POINT:
        for train, other in pairs(draft, meet)[:1]:
            others = (place for place in meeting_points(draft.after, train, other) if place != meet.at)
            for name in map(situation.name, islice(others, MOST_POINTS)):
                moved = re.sub(
                    r"(?is)^(.*)\bat\b.*", lambda found, name=name: f"{found[1]}at {name}", without_change
                )  # type: ignore[misc]
                yield Fix(
                    f"Meet at {name}", replacing(typed, meet.span, moved + words[len(without_change) :])
                )
    if (
        meet
        and finding.rule in ("conflicting-orders", "no-such-order", "meet-changed-twice")
        and (standing := _standing_meet(situation, meet))
    ):
        order, old = standing
        was = situation.name(old.at)
        if old.instead_of is None:
            yield Fix(
                f'Add "instead of {was}"', replacing(typed, meet.span, f"{without_change} instead of {was}")
            )
        part = f"That part of {order} reading {old.train} meet {old.other} at {was}"
        annulment = (
            f"{order if order.clauses_of(Meet) == [c for c in order.clauses if c.form] else part} is annulled"
        )
        yield Fix("Annul the old meet", f"{annulment} {replacing(typed, meet.span, without_change)}")
    if meet and finding.rule == "siding-not-named":
        yield Fix(f"{meet.train} takes the siding", replacing(typed, meet.span, f"take siding {words}"))
        yield Fix(f"{meet.other} takes the siding", replacing(typed, meet.span, f"hold main track {words}"))
    yield from _for_rights_and_waits(draft, finding, situation)


def _for_rights_and_waits(draft: Draft, finding: Finding, situation: Situation) -> Iterator[Fix]:
    typed = draft.typed
    train = draft.after.trains.get(finding.trains[0]) if finding.trains else None
    limits = limits_of(draft.after, train) if train else None
    for right in (
        each for each in draft.clauses_of(RightOver) if each.span == finding.at and train and limits
    ):
        if (
            train
            and limits
            and finding.rule in ("right-over-short", "right-over-starts-ahead", "beyond-limits")
        ):
            origins = [other.origin for other in draft.after.members(right.other) if other.is_extra]
            end = min([limits[1], *origins], key=lambda place: place * train.step)
            span = situation.between(
                train.place, right.end if finding.rule == "right-over-starts-ahead" else end
            )
            yield Fix(
                f"Give right {span}", replacing(typed, right.span, f"has right over {right.other} {span}")
            )
    if train and limits and finding.rule == "wait-without-right":
        other = draft.after.trains[finding.trains[1]]
        end = min(limits[1], other.origin, key=lambda place: place * train.step)
        yield Fix(
            f"Give it right over {other}",
            f"{train} has right over {other} {situation.between(train.place, end)} {typed}",
        )
    for wait in (
        each for each in draft.clauses_of(Wait) if each.instead_of and finding.rule == "cannot-supersede"
    ):
        plain = re.sub(r"(?is)\s*instead\s+of.*", "", typed[slice(*wait.span)])
        for order, old in situation.clauses_of(Wait):
            if old.at == wait.at and old.until == wait.instead_of:
                yield Fix(
                    "Annul it and issue anew", f"{order} is annulled {replacing(typed, wait.span, plain)}"
                )


def copies_to_add(situation: Situation, finding: Finding) -> Iterator[Fix]:
    """For a train that lacks an order already in the book: that order's address, added."""
    order, train = (
        situation.by_serial.get(finding.lacks),
        situation.trains.get(finding.trains[0]) if finding.trains else None,
    )
    if order and train:
        address = best_office(
            situation, train, Place(finding.track[train.step < 0]) if finding.track else None
        )
        yield Fix(f"Send {order} to {address}", addresses=address, order=order.serial)
