"""Rules for rights and waits between extras, and for running ahead."""

from collections.abc import Iterator
from itertools import product

from rules.acts import Draft, Wording
from rules.catalogue import rule
from rules.checks.common import clauses_held, pairs
from rules.clauses import (
    RightOver,
    RunAhead,
    Wait,
)
from rules.findings import Finding
from rules.line import Place, segments, within
from rules.papers import limits_of
from rules.situation import Situation
from rules.trains import Train


def _between_extras(draft: Draft) -> Iterator[tuple[RightOver, Train, Train]]:
    for right in draft.clauses_of(RightOver):
        for train, other in pairs(draft, right) if not right.scheduled else ():
            if train.is_extra and other.is_extra and train.opposes(other):
                yield right, train, other


@rule("right-over-short", "-/R/-", icg="41")
def right_runs_all_the_way(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """ICG gives an extra right to the end of its running order, or to where the other extra starts."""
    for right, train, other in _between_extras(draft):
        limits = limits_of(draft.after, train)
        end = limits[1] if limits else train.destination
        if train.comes_first(right.end, other.origin) and (end is None or train.comes_first(right.end, end)):
            goal = other.origin if end is None or train.comes_first(other.origin, end) else end
            yield Finding(
                f"Give {train} right over {other} as far as {situation.name(goal)}.", right.span, (train.key,)
            )


@rule("right-over-starts-ahead", "C", np="63(h)")
def right_starts_behind_the_train(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Short of the first-named point neither extra is restricted, so a later wait there would make a lap."""
    for right, train, other in _between_extras(draft):
        limits = limits_of(draft.after, other)
        if not train.has_reached(right.start) and (
            limits is None or other.comes_first(right.start, limits[1])
        ):
            message = (
                f"{train} {situation.whereabouts(train)}, short of {situation.name(right.start)}."
                f" Start its right at {situation.name(train.place)}."
            )
            yield Finding(message, right.span, (train.key,))


@rule("wait-without-right", np="62, 63(j)", icg="41, 44")
def extra_waits_only_within_its_right(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A wait by itself does not keep the other extra out of the way when the time runs out."""
    for wait in draft.clauses_of(Wait):
        awaited = [other for name in wait.waits_for for other in draft.after.members(name)]
        for train, other in product(draft.after.members(wait.train), awaited):
            is_between_extras = train.is_extra and other.is_extra and train.opposes(other)
            if is_between_extras and not _has_right_at(draft, train, other, wait.at):
                message = f"{train} has no right over {other} at {situation.name(wait.at)}."
                yield Finding(message, wait.span, (train.key, other.key))


def _has_right_at(draft: Draft, train: Train, other: Train, place: Place) -> bool:
    return any(
        train.is_one_of(right.train)
        and other.is_one_of(right.other)
        and within(place, right.start, right.end)
        for right in clauses_held(draft, RightOver, train)
    )


@rule("run-ahead", "C/R/-", np="61(c)", icg="40")
def run_ahead_is_safe(words: Wording, situation: Situation) -> Iterator[Finding]:
    """A superior train following close needs warning of the train ahead. NP keeps "until overtaken" for a
    delay of unknown length; ICG allows the form only under block signals."""
    line, book = situation.line, situation.book
    for order in words.clauses_of(RunAhead):
        if order.end is None and not book.runs_ahead_until_overtaken:
            yield Finding(
                '"Until overtaken" is only for a superior train whose delay is unknown.', order.span
            )
        track = line.beside(order.start) if order.end is None else segments(order.start, order.end)
        if not book.runs_ahead_without_signals and not all(map(line.is_signalled, track)):
            yield Finding("No train is run ahead of another without block signals.", order.span)
