"""Rules for meets, passes, rights and waits."""

from collections.abc import Iterator
from itertools import pairwise

from rules.acts import Draft, Wording
from rules.catalogue import also, rule
from rules.changes import same, same_pair, supersedes
from rules.checks.wording import stopped_by
from rules.clauses import (
    AgainstCurrent,
    AnnulSchedule,
    Clause,
    DisplaySignals,
    Meet,
    Pass,
    RightOver,
    RunAhead,
    RunExtra,
    RunLate,
    Section,
    Siding,
    SingleTrack,
    Wait,
)
from rules.findings import Finding
from rules.line import Place, segments, within
from rules.names import Name
from rules.papers import SENT, Held, limits_of, papers_of
from rules.situation import Situation
from rules.standing import is_fulfilled
from rules.terms import covers
from rules.trains import Train


def pairs(draft: Draft, clause: Meet | Pass | RightOver | RunAhead) -> list[tuple[Train, Train]]:
    return [(a, b) for a in draft.after.members(clause.train) for b in draft.after.members(clause.other)]


def will_hold(draft: Draft, *trains: Train) -> list[Held]:
    """The clauses in effect for any of these trains once the draft has reached them, the draft's included."""
    held = {id(h.clause): h for train in trains for h in papers_of(draft.after, train, SENT).in_the_end}
    held |= {id(clause): Held(draft.order, clause, Place(0)) for clause in draft.order.clauses}
    return [
        each
        for each in held.values()
        if each.order is draft.order
        or not (is_fulfilled(draft.after, each.order, each.clause) or _is_changed(draft, each))
    ]


def _is_changed(draft: Draft, held: Held) -> bool:
    return held.order.serial in draft.order.annuls or any(
        supersedes(c, held.clause) for c in draft.order.clauses
    )


def points_of(clause: Clause) -> list[tuple[Name, Place]]:
    """The stations that a clause takes each train to."""
    match clause:
        case Meet() | Pass():
            return [(clause.train, clause.at), (clause.other, clause.at)]
        case RightOver() if not clause.scheduled:
            return [(clause.train, clause.end)]
        case Wait() if isinstance(clause.train, Name):
            return [(clause.train, clause.at)]
        case RunLate() | AgainstCurrent() | DisplaySignals():
            return [(clause.train, clause.start), (clause.train, clause.end)]
        case RunAhead():
            return [(clause.train, place) for place in (clause.start, clause.end) if place is not None]
        case Siding():
            return [(clause.train, clause.at)]
    return []


@rule("beyond-limits", np="51(c), 60(a)", icg="44")
def within_running_limits(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A train stops being one at the end of its running order or schedule, so no order may take it further.
    A running order is checked against the orders that the extra was given before it."""
    after = draft.after
    clauses = [(draft.order, clause) for clause in draft.order.clauses]
    for running in draft.clauses_of(RunExtra):
        clauses += [(held.order, held.clause) for held in will_hold(draft, *after.members(running.train))]
    for order, clause in clauses:
        for name, place in points_of(clause):
            for train in after.members(name):
                limits = limits_of(after, train)
                if train.run and isinstance(clause, RunLate | DisplaySignals):
                    limits = train.run.schedule.initial, train.run.schedule.terminal
                if limits and not within(place, *limits):
                    where = f"{situation.name(place)}" + ("" if order is draft.order else f", in {order},")
                    message = f"{train} {'works' if train.is_work else 'runs'} only {situation.between(*limits)}; {where} is outside that."
                    yield Finding(message, clause.span if order is draft.order else (0, 0), (train.key,))


@also("beyond-limits")
def within_the_schedule(draft: Draft, situation: Situation) -> Iterator[Finding]:
    for clause in draft.order.clauses:
        if isinstance(clause, Section | AnnulSchedule):
            for run in (train.run for train in draft.after.members(clause.train)[:1] if train.run):
                limits = run.schedule.initial, run.schedule.terminal
                if not (within(clause.start, *limits) and within(clause.end, *limits)):
                    yield Finding(
                        f"The schedule of {clause.train} is only {situation.between(*limits)}.", clause.span
                    )


@rule("point-passed")
def point_lies_ahead(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A train cannot meet, wait or start at a station that it has left behind."""
    for clause in draft.order.clauses:
        points = points_of(clause)[-1:] if isinstance(clause, RunLate | RunAhead) else points_of(clause)
        if isinstance(clause, RunExtra | Section) and not getattr(clause, "instead_of", ""):
            points = [(clause.train, clause.start)]
        for name, place in points:
            for train in draft.after.members(name):
                if train.has_passed(place) and not (train.ended and len(draft.after.members(name)) > 1):
                    message = f"{train} is past {situation.name(place)}: it {situation.whereabouts(train)}."
                    yield Finding(message, clause.span, (train.key,), (place, place))


@rule("wrong-direction")
def directions_agree(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Only opposing trains meet, only following trains pass, and limits and times run the way the train does."""
    after = draft.after
    for clause in draft.order.clauses:
        if isinstance(clause, Meet | Pass | RunAhead | RightOver) and isinstance(clause.other, Name):
            for train, other in pairs(draft, clause):
                if train is other or train.shares_engine_with(other):
                    yield Finding(f"{train} and {other} are one and the same.", clause.span, (train.key,))
                elif isinstance(clause, Meet) and train.step * other.step > 0:
                    yield Finding(
                        f"{train} and {other} both run {train.direction}, so they cannot meet.", clause.span
                    )
                elif isinstance(clause, Pass | RunAhead) and train.step * other.step < 0:
                    yield Finding(
                        f"{train} and {other} are opposing trains. They meet; neither passes.", clause.span
                    )
        if isinstance(
            clause, RightOver | RunLate | RunAhead | Section | DisplaySignals | AnnulSchedule | AgainstCurrent
        ):
            for train in after.members(clause.train):
                if clause.end is not None and train.step and not train.comes_first(clause.start, clause.end):
                    limits = situation.between(clause.start, clause.end)
                    yield Finding(
                        f"{train} runs {train.direction}; {limits} does not.", clause.span, (train.key,)
                    )
    for first, second in pairwise(draft.clauses_of(Wait)):
        step = _step_of(draft, first)
        if first.train == second.train and step and first.span != second.span:  # noqa: SIM102
            if (second.at - first.at) * step <= 0 or second.until < first.until:
                places = f"{situation.name(first.at)} then {situation.name(second.at)}"
                yield Finding(f"The waits of {first.train} at {places} run backwards.", second.span)


def _step_of(draft: Draft, wait: Wait) -> int:
    members = draft.after.members(wait.train)
    return (
        members[0].step
        if members and isinstance(wait.train, Name)
        else draft.after.line.step(wait.train.direction)
    )


@also("wrong-direction")
def words_run_forwards(words: Wording, situation: Situation) -> Iterator[Finding]:
    yield from stopped_by(words, "wrong-direction")
    for first, second in pairwise(words.clauses_of(Wait)):
        if first.train == second.train and first.span != second.span and second.until < first.until:
            places = f"{situation.name(first.at)} then {situation.name(second.at)}"
            yield Finding(f"The waits of {first.train} at {places} run backwards.", second.span)


@rule("conflicting-orders", np="24(b), 71(e)")
def orders_agree(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A later order does not cancel an earlier one unless it says so, and a crew cannot obey both."""
    for clause in draft.order.clauses:
        trains = [
            train
            for party in clause.parties
            if isinstance(party, Name)
            for train in draft.after.members(party)
        ]
        for held in will_hold(draft, *trains):
            if held.clause is not clause and (why := _conflict(situation, clause, held.clause)):
                source = "this order" if held.order is draft.order else held.order
                yield Finding(f"By {source}, {why}.", clause.span, tuple(train.key for train in trains))


def _conflict(situation: Situation, new: Clause, old: Clause) -> str:
    match new, old:
        case Meet() | Pass(), Meet() | Pass() if (
            new.form == old.form and new.at != old.at and _same_trains(new, old)
        ):
            return f'{old.train} and {old.other} {old.form} at {situation.name(old.at)}. Add "instead of {situation.name(old.at)}"'
        case RightOver(), RightOver() if (
            _same_trains(new, old) and same(new.train, old.other) and _overlap(new, old)
        ):
            return f"{old.train} has right over {old.other} {situation.between(old.start, old.end)}"
        case RunExtra(), RunExtra() if (
            new.train.key == old.train.key and _overlap(new, old) and not new.superseding
        ):
            return f"Eng {old.train.engine} already runs extra {situation.between(old.start, old.end)}"
        case Siding(), Siding() if new.at == old.at and not new.reverses and same(new.train, old.train):
            if new.takes != old.takes:
                return f"{old.train} {'takes the siding' if old.takes else 'holds the main track'} at {situation.name(old.at)}"
        case Siding(), Siding() if new.at == old.at and not new.reverses and new.takes == old.takes:
            if new.other and same(new.other, old.train):
                return f"{old.train} also {'takes the siding' if old.takes else 'holds the main track'} at {situation.name(old.at)}"
    return ""


def _same_trains(one: Meet | Pass | RightOver, other: Meet | Pass | RightOver) -> bool:
    def alike(a: object, b: object) -> bool:
        if not (isinstance(a, Name) and isinstance(b, Name)):
            return False
        every_section = (
            a.kind == b.kind == "regular" and a.number == b.number and not (a.section and b.section)
        )
        is_same_day = a.kind != "regular" or a.key.split("/")[:2] == b.key.split("/")[:2]
        return (every_section or a.sounds_like(b)) and is_same_day

    straight = alike(one.train, other.train) and alike(one.other, other.other)
    return straight or (alike(one.train, other.other) and alike(one.other, other.train))


def _overlap(one: RightOver | RunExtra, other: RightOver | RunExtra) -> bool:
    return bool(set(segments(one.start, one.end)) & set(segments(other.start, other.end)))


def _ends_double_track(situation: Situation, place: int) -> bool:
    return len({situation.line.is_double(segment) for segment in situation.line.beside(place)}) > 1


@rule("no-siding", icg="39")
def room_to_meet(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """One of two trains must be able to get off the main track."""
    line = situation.line
    for clause in draft.order.clauses:
        place = clause.at if isinstance(clause, Meet | Pass | Siding) else None
        if isinstance(clause, RightOver) and any(
            a.opposes(b) and not (a.run or b.run) for a, b in pairs(draft, clause)
        ):
            place = clause.end
        if place is None or line.stations[place].can_hold_a_train:
            continue
        has_named_track = any(meet.track and meet.at == place for meet in draft.clauses_of(Meet))
        if not has_named_track and not any(line.is_double(segment) for segment in line.beside(place)):
            yield Finding(
                f"{line.name(place)} has no siding, and no other track is named.",
                clause.span,
                track=(place, place),
            )


def takes_siding(
    situation: Situation, clauses: list[Clause], train: Train, other: Train, place: Place
) -> Train:
    """Which of two trains goes into the siding where they meet."""
    for clause in reversed(clauses):
        if isinstance(clause, Siding) and clause.at == place:
            for one, two in ((train, other), (other, train)):
                if one.is_one_of(clause.train) and (clause.other is None or two.is_one_of(clause.other)):
                    return one if clause.takes else two
    for clause in clauses:
        if isinstance(clause, RightOver) and within(place, clause.start, clause.end):
            for first, second in ((train, other), (other, train)):
                if first.is_one_of(clause.train) and second.is_one_of(clause.other):
                    return first if place in (clause.start, clause.end) else second
    if train.class_ != other.class_:
        return max(train, other, key=lambda each: each.class_)
    return other if train.direction == situation.line.superior or other.is_work else train


@rule("siding-too-short", "C")
def train_fits_the_siding(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A train longer than the siding fouls the main track, and the meet becomes a saw-by."""
    for meet in draft.clauses_of(Meet):
        room = situation.line.stations[meet.at].siding
        for train, other in pairs(draft, meet):
            inside = takes_siding(
                situation, [h.clause for h in will_hold(draft, train, other)], train, other, meet.at
            )
            if (
                room is not None
                and inside.cars
                and inside.cars > room
                and not situation.line.stations[meet.at].yard
            ):
                message = (
                    f"{inside} has {inside.cars} cars; the siding at {situation.name(meet.at)} holds {room}."
                )
                yield Finding(message, meet.span, (inside.key,))


def _names_siding(clauses: list[Clause], meet: Meet) -> bool:
    return any(
        isinstance(clause, Siding)
        and clause.at == meet.at
        and (same(clause.train, meet.train) or same(clause.train, meet.other))
        and (clause.other is None or same_pair(clause, meet))
        for clause in clauses
    )


@rule("siding-not-named", np="45, 60(c)-(f), 63(d)(f)", icg="21, 39")
def siding_named_where_in_doubt(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Wherever two crews could each think that the other takes the siding, the order says which does."""
    book = situation.book
    for meet in draft.clauses_of(Meet):
        is_named = _names_siding(list(draft.order.clauses), meet)
        is_controlled = all(situation.line.is_ctc(segment) for segment in situation.line.beside(meet.at))
        for train, other in pairs(draft, meet):
            extras = not (train.run or other.run)
            if book.names_siding_between_extras and extras and is_controlled and is_named:
                yield Finding(
                    "At a controlled siding the order does not say which extra takes it.", meet.span
                )
            elif not is_named and (why := _siding_in_doubt(draft, meet, train, other, is_controlled)):
                message = f"Say which train takes the siding at {situation.name(meet.at)}: {why}."
                yield Finding(message, meet.span, (train.key, other.key))
    if book.carries_siding_through_changes:
        rights = draft.clauses_of(RightOver)
        for one, two in ((a, b) for a in rights for b in rights if a.end == b.end and a.start < b.start):
            if same(one.train, two.other) and not any(s.at == one.end for s in draft.clauses_of(Siding)):
                message = (
                    f"Say which train takes the siding at {situation.name(one.end)}: both rights end there."
                )
                yield Finding(message, two.span)


def _siding_in_doubt(draft: Draft, meet: Meet, train: Train, other: Train, is_controlled: bool) -> str:
    situation, book = draft.after, draft.after.book
    extras = not (train.run or other.run)
    if book.names_siding_between_extras and extras and not is_controlled:
        return "both are extras"
    if not book.names_siding_in_doubt or is_controlled:
        return ""
    if extras and (train.is_work or other.is_work):
        return "a work extra has no direction"
    held = [each.clause for each in will_hold(draft, train, other)]
    for one in (train, other):
        rivals = [
            t
            for m in held
            if isinstance(m, Meet) and m.at == meet.at
            for p in pairs(draft, m)
            if one in p
            for t in p
        ]
        inside = {
            takes_siding(situation, held, one, rival, meet.at) is one for rival in rivals if rival is not one
        }
        if len(inside) > 1:
            return f"{one} is superior to one train it meets there and inferior to another"
    told = [s.train for s in draft.clauses_of(Siding) if s.at != meet.at]
    if any(same(name, meet.train) for name in told):
        return f"the order says so at {meet.train}'s other meeting point"
    if book.carries_siding_through_changes:
        before = [
            h.clause
            for t in (train, other)
            if t.key in draft.placed.before.trains
            for h in papers_of(draft.placed.before, draft.placed.before.trains[t.key], SENT).in_the_end
        ]
        replaced = [m for m in before if isinstance(m, Meet) and same_pair(m, meet) and m.at != meet.at]
        if any(_names_siding(before, old) for old in replaced):
            return "the meet that this one changes said so"
        if extras and any(
            isinstance(r, RightOver) and r.end == meet.at and _same_trains(r, meet) for r in before
        ):
            return "a right-over also ends there"
    return ""


@rule("meet-at-terminal", "C/R/-", np="60(a)", icg="39", relaxable=True)
def no_meet_where_single_track_ends(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Right over is the form for advancing a train to the end of double track, and under ICG to a terminal
    or the start of CTC."""
    line = situation.line
    for meet in draft.clauses_of(Meet):
        ends_ctc = len({line.is_ctc(segment) for segment in line.beside(meet.at)}) > 1
        strict = not situation.book.meets_at_terminals
        if _ends_double_track(situation, meet.at) or (strict and (line.is_terminal(meet.at) or ends_ctc)):
            yield Finding(f"Use right over, not a meet, to bring a train to {line.name(meet.at)}.", meet.span)


@rule("meet-on-double-track", np="60(a)")
def no_meet_with_the_current(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Trains with the current need no meet, and one inside a move against the current confuses both."""
    single = [clause for _, clause in draft.after.clauses_of(SingleTrack)]
    for meet in draft.clauses_of(Meet):
        beside = situation.line.beside(meet.at)
        if all(
            situation.line.is_double(n) and not any(covers(c.start, c.end, n) for c in single) for n in beside
        ):
            yield Finding(
                f"{situation.name(meet.at)} is on double track.", meet.span, track=(meet.at, meet.at)
            )


@also("meet-on-double-track")
def no_meet_on_double_track_in_words(words: Wording, situation: Situation) -> Iterator[Finding]:
    yield from stopped_by(words, "meet-on-double-track")


@rule("in-ctc", np="35")
def no_superiority_in_ctc(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Inside CTC the signals decide, and an order that changes superiority has no effect."""
    line = situation.line
    for clause in draft.order.clauses:
        track: list[int] = []
        if isinstance(clause, Meet | Pass) or (isinstance(clause, Wait) and clause.waits_for):
            track = line.beside(clause.at)
        elif isinstance(clause, RightOver | RunAhead) and clause.end is not None and clause.form:
            track = list(segments(clause.start, clause.end))
            if not line.is_terminal(clause.end) and all(map(line.is_ctc, line.beside(clause.end))):
                track = line.beside(clause.end)
        if track and all(map(line.is_ctc, track)):
            limits = situation.between(track[0], track[-1] + 1)
            yield Finding(
                f"Signals govern in CTC ({limits}). Make the order effective at its end.", clause.span
            )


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
            message = f"{train} {situation.whereabouts(train)}, short of {situation.name(right.start)}. Start its right at {situation.name(train.place)}."
            yield Finding(message, right.span, (train.key,))


@rule("wait-without-right", np="62, 63(j)", icg="41, 44")
def extra_waits_only_within_its_right(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """A wait by itself does not keep the other extra out of the way when the time runs out."""
    for wait in draft.clauses_of(Wait):
        for train in draft.after.members(wait.train):
            for other in (t for name in wait.waits_for for t in draft.after.members(name)):
                if train.is_extra and other.is_extra and train.opposes(other):
                    rights = [h.clause for h in will_hold(draft, train) if isinstance(h.clause, RightOver)]
                    if not any(
                        train.is_one_of(r.train)
                        and other.is_one_of(r.other)
                        and within(wait.at, r.start, r.end)
                        for r in rights
                    ):
                        message = f"{train} has no right over {other} at {situation.name(wait.at)}."
                        yield Finding(message, wait.span, (train.key, other.key))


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
