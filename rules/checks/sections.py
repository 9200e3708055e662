"""Rules for the sections of a schedule."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import product

from rules.acts import Change, Draft
from rules.authority import claims_of
from rules.catalogue import also, rule
from rules.clauses import (
    DisplaySignals,
    Meet,
    RightOver,
    Section,
    TakeDownSignals,
)
from rules.effects import changed_clauses
from rules.findings import Finding
from rules.line import Place, segments
from rules.names import Span
from rules.papers import SENT, Held, at_station, papers_of
from rules.situation import Situation
from rules.terms import covers
from rules.trains import Train

CLOSE_TOGETHER = timedelta(hours=3)


@rule("following-sections", np="30(b)", icg="41, 43")
def as_much_against_each_section(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A train moving against one section will find the next close behind it, and no section may be let go
    where the one ahead of it cannot."""
    after = draft.after
    clauses = [*draft.order.clauses, *(old for _, old in changed_clauses(after, draft.order))]
    for clause in (each for each in clauses if isinstance(each, Meet | RightOver)):
        span = clause.span if clause in draft.order.clauses else draft.order.clauses[0].span
        trains = [train for party in clause.parties for train in after.members(party)]
        for section, rival in product(trains, trains):
            if section.name.section and section.opposes(rival):
                for kin in _other_sections(after, section):
                    yield from _unequal(draft, span, section, kin, rival)


def _other_sections(situation: Situation, section: Train) -> list[Train]:
    """Those that are running, or have their order to."""
    others = (kin for kin in situation.sections[section.run_key] if kin is not section and not kin.ended)
    return [kin for kin in others if kin.authorised or kin.name.section < 2]


def _unequal(draft: Draft, span: Span, section: Train, kin: Train, rival: Train) -> Iterator[Finding]:
    def ground(train: Train, other: Train) -> set[int]:
        return {claim.segment for claim in claims_of(draft.after, train, other, SENT, True) if claim.outright}

    keys = (rival.key, kin.key)
    if kin.name.section > section.name.section:
        if ground(rival, section) - ground(rival, kin):
            yield Finding(f"{rival} needs as much against {kin} as against {section}.", span, keys)
        return
    ahead = {n for n in ground(section, rival) if not kin.has_passed(kin.entry_to(n))}
    if (
        claims_of(draft.after, kin, None, SENT)
        and not rival.has_reached(kin.place)
        and ahead - ground(kin, rival)
    ):
        yield Finding(
            f"{section} could go further against {rival} than {kin}, which is ahead of it.", span, keys
        )


@rule("no-signals", np="65(c)", icg="20", code=True)
def section_follows_signals(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Other crews learn of a section only from the green signals on the one ahead of it."""
    for section in draft.clauses_of(Section):
        if section.train.section < 2 or section.instead_of or section.reverses or section.renumbers:
            continue
        for train in draft.after.members(section.train):
            if not _signalled_for(draft.after, train) >= set(segments(section.start, section.end)):
                limits = situation.between(section.start, section.end)
                yield Finding(
                    f"The section ahead of {train} has no order to display signals {limits}.", section.span
                )


def _leaders(situation: Situation, train: Train) -> list[Train]:
    return [t for t in situation.sections[train.run_key] if (t.name.section or 1) == train.name.section - 1]


def _signalled_for(situation: Situation, train: Train) -> set[int]:
    """The track over which the section just ahead of this one carries signals."""
    leaders = _leaders(situation, train)
    orders = (order for order in situation.orders if order.mark in ("", "fulfilled"))
    return {
        segment
        for order in orders
        for signals in order.clauses_of(DisplaySignals)
        if any(leader.is_one_of(signals.train) for leader in leaders)
        for segment in segments(signals.start, signals.end)
    }


@also("no-signals")
def signals_reach_the_section_ahead(change: Change, situation: Situation) -> Iterator[Finding]:
    after = change.after
    sections = {kin for train in change.trains for kin in after.sections.get(train.run_key, ())}
    for train in (each for each in after.in_play if each in sections and each.name.section > 1):
        if change.leaving and (train is not change.leaving or change.before.has_started(train)):
            continue
        bare = _unsignalled(after, train)
        if not change.leaving and train.key in change.before.trains:
            known = _unsignalled(change.before, change.before.trains[train.key])
            # An order sent in time is still not made Complete once the section ahead has got away.
            is_completed = change.as_it_stands and change.order and change.order.clauses_of(Section)
            bare -= set() if is_completed else known
        if bare:
            limits = situation.between(min(bare), max(bare) + 1)
            message = (
                f"The section ahead of {train} may run {limits} without its order to display signals."
                " It must get that order first, and sign for it if it has been cleared."
            )
            yield Finding(message, trains=(train.key,), track=(min(bare), max(bare) + 1))


def _unsignalled(situation: Situation, train: Train) -> set[int]:
    """The section's track over which the one ahead is ordered to carry signals, and may not know it."""
    own = (held.clause for held in papers_of(situation, train, SENT).in_the_end)
    track = {
        segment
        for clause in own
        if isinstance(clause, Section) and train.is_one_of(clause.train)
        if not (clause.instead_of or clause.reverses or clause.renumbers)
        for segment in segments(clause.start, clause.end)
        if not train.has_passed(train.entry_to(segment))
    }

    def knows(leader: Train, papers: tuple[Held, ...], segment: int) -> bool:
        signals = (held.clause for held in papers if isinstance(held.clause, DisplaySignals))
        return any(leader.is_one_of(each.train) and covers(each.start, each.end, segment) for each in signals)

    return {
        segment
        for segment in (track & _signalled_for(situation, train) if track else ())
        for leader in _leaders(situation, train)
        for way in papers_of(situation, leader, SENT).ways
        if not knows(leader, at_station(way, leader, leader.entry_to(segment)), segment)
    }


@rule("signals-taken-down", "C", np="21, 65(d)")
def signals_down_where_all_can_learn_of_it(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A crew that meets the train afterwards sees no signals, and learns of the following section only from
    a register or an order."""
    for clause in draft.clauses_of(TakeDownSignals):
        here = situation.name(clause.at)
        if not situation.line.stations[clause.at].register:
            yield Finding(f"{here} has no register to show that signals were carried to it.", clause.span)
        for later in _following(situation, clause):
            if _runs_beyond(draft.after, later, clause.at):
                yield Finding(f"{later} is not annulled beyond {here}.", clause.span, (later.key,))


def _following(situation: Situation, clause: TakeDownSignals) -> list[Train]:
    return [
        later
        for train in situation.members(clause.train)
        for later in situation.sections.get(train.run_key, ())
        if later.name.section > (train.name.section or 1) and not later.ended
    ]


def _runs_beyond(situation: Situation, train: Train, place: Place) -> bool:
    claims = claims_of(situation, train, None, SENT, prospective=True)
    return any(not train.comes_first(train.entry_to(claim.segment), place) for claim in claims)


@also("lap")
def no_section_behind_a_train_without_signals(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Inferior trains would take the schedule as fulfilled while a section still runs on it."""
    started = [train for train in situation.in_play if situation.has_started(train)]
    for clause in draft.clauses_of(TakeDownSignals):
        for later in _following(situation, clause):
            rivals = [train for train in started if train.opposes(later) and not train.has_reached(clause.at)]
            if rivals and later.authorised and _runs_beyond(draft.after, later, clause.at):
                message = (
                    f"{rivals[0]} would not know of {later},"
                    f" which runs on beyond {situation.name(clause.at)}."
                    " Annul it there first."
                )
                yield Finding(message, clause.span, (later.key, rivals[0].key))


@rule("mixed-sections", "C", np="65(g)", icg="43")
def sections_cannot_be_confused(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A crew waiting at a blind siding may take one schedule's sections for another's."""
    running = [train for train in situation.in_play if train.name.section > 1 and train.authorised]
    for section in (clause for clause in draft.clauses_of(Section) if clause.train.section > 1):
        for train, other in product(draft.after.members(section.train), running):
            if (
                other.run_key != train.run_key
                and other.step == train.step
                and _are_close(situation, train, other)
            ):
                message = (
                    f"No {other.name.number} is also running in sections, and could be taken for this one."
                )
                yield Finding(message, section.span, (train.key, other.key))


def _are_close(situation: Situation, *trains: Train) -> bool:
    starts = [max(train.run.starts, situation.now) for train in trains if train.run]
    return max(starts) - min(starts) <= CLOSE_TOGETHER
