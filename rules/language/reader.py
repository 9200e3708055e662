"""Reads a whole order, clause by clause, and says where it stopped if it cannot."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from difflib import get_close_matches
from functools import partial

from rules.clauses import After, Clause, Improvised, Meet, Notice
from rules.language import extras, formulas, movements, paperwork, work
from rules.language.cursor import Cursor, Mismatch, Unreadable
from rules.language.designations import exceptions, plain_group, train_list
from rules.language.tokens import fold
from rules.line import Line
from rules.names import Group, Name, Party, Span
from rules.rulebooks import Rulebook

LONGEST_ORDER = 2000
IMPROVISED = "improvised"


@dataclass(frozen=True)
class Stoppage:
    """Why the text could not be read."""

    rule: str
    message: str
    span: Span
    nearest: tuple[str, ...] = ()


@dataclass(frozen=True)
class Reading:
    typed: str
    text: str = ""
    clauses: tuple[Clause, ...] = ()
    tags: tuple[tuple[str, Span], ...] = ()
    stoppage: Stoppage | None = None
    # What could stand where reading stopped, or follow the last word.
    expected: tuple[str, ...] = ()

    @property
    def forms(self) -> list[str]:
        return list(dict.fromkeys(clause.form for clause in self.clauses if clause.form))

    def tagged(self, *names: str) -> list[Span]:
        return list(dict.fromkeys(span for name, span in self.tags if name in names))


def read(text: str, line: Line, book: Rulebook, now: datetime) -> Reading:
    if len(text) > LONGEST_ORDER:
        message = f"An order may be {LONGEST_ORDER:,} characters long; this has {len(text):,}."
        return Reading(text, stoppage=Stoppage("unreadable", message, (LONGEST_ORDER, len(text))))
    c = Cursor(text, line, book, now)
    try:
        if c.done:
            raise Unreadable("unreadable", "The order has no words.", (0, len(text)))
        while not c.done:
            if c.word() == IMPROVISED:
                _improvised(c)
            else:
                clause(c)
    except Unreadable as wrong:
        return Reading(text, stoppage=Stoppage(wrong.rule, wrong.message, wrong.span))
    except Mismatch:
        return Reading(text, stoppage=stoppage_at(c), expected=tuple(c.expected))
    expected = tuple(c.expected) if c.furthest == c.at else ()
    return Reading(text, " ".join(c.words), tuple(c.clauses), tuple(c.tags), expected=expected)


def stoppage_at(c: Cursor) -> Stoppage:
    c.at = c.furthest
    expected = [word if word.startswith(("a ", "an ", "am ", "the ")) else f'"{word}"' for word in c.expected]
    expected.sort(key=lambda word: word.startswith('"'))
    could = ", ".join(expected[:7]) if len(expected) > 2 else " or ".join(expected)
    if c.done:
        return Stoppage("unreadable", f"The order stops short. Next could come {could}.", c.span(c.at))
    span = c.span(c.at)
    typed = c.text[slice(*span)]
    if "a station" in c.expected and "a train" not in c.expected and c.word().isalpha():
        names = {fold(station.name): station.name for station in c.line.stations}
        close = get_close_matches(c.word(), names, 3, 0.5) + [n for n in names if n.startswith(c.word()[:3])]
        nearest = tuple(dict.fromkeys(names[name] for name in close))[:3]
        offer = f" Nearest: {', '.join(nearest)}." if nearest else ""
        return Stoppage(
            "unknown-station", f'There is no station "{typed}" on this district.{offer}', span, nearest
        )
    return Stoppage("unreadable", f'Reading stopped at "{typed}". Here could come {could}.', span)


def clause(c: Cursor) -> bool:
    c.say("[and / except]" if c.clauses else "")
    readers: tuple[Callable[[Cursor], bool], ...] = (
        _train_clause,
        _engine_clause,
        paperwork.annul_orders,
        partial(paperwork.annul_part, read_clause=clause),
        paperwork.expiry,
        paperwork.check_of_trains,
        _group_wait,
        _two_trains_meet,
        paperwork.hold,
        paperwork.single_track,
        formulas.slow_order,
        formulas.formula,
    )
    if not any(c.attempt(reader) for reader in readers):
        raise Mismatch
    return True


def _wait(c: Cursor, subjects: list[Name]) -> None:
    movements.wait(c, list[Party](subjects))


_PREDICATES: tuple[Callable[[Cursor, list[Name]], None], ...] = (
    movements.meet_or_pass,
    _wait,
    movements.right_over,
    movements.run_late,
    movements.run_ahead,
    extras.signals,
    movements.take_siding,
    movements.gets_order,
    paperwork.annul_schedule,
    paperwork.new_engine,
    paperwork.has_arrived,
    paperwork.may_go,
    work.protection,
)


def _predicate(c: Cursor, subjects: list[Name], joiner: str) -> bool:
    def one(c: Cursor, predicate: Callable[[Cursor, list[Name]], None]) -> bool:
        c.say(joiner if predicate is work.protection else f"{joiner} (will|shall|must)")
        predicate(c, subjects)
        return True

    return any(c.attempt(partial(one, predicate=predicate)) for predicate in _PREDICATES)


def _further_predicates(c: Cursor, subjects: list[Name]) -> bool:
    while subjects and _predicate(c, subjects, "[and]"):
        pass
    return True


def _train_clause(c: Cursor) -> bool:
    condition = c.attempt(extras.after)
    subjects = train_list(c, as_subject=True)
    if condition:
        movements.right_over(c, subjects, condition)
    elif not _predicate(c, subjects, ""):
        raise Mismatch
    return _further_predicates(c, subjects)


def _engine_clause(c: Cursor) -> bool:
    since = c.at
    condition = c.attempt(extras.after) or After()
    numbers = c.say("{engines} (will|shall)")[0]
    subjects = c.attempt(lambda cursor: extras.run_extra(cursor, numbers, since, condition))
    if subjects is None and condition == After():
        subjects = c.attempt(lambda cursor: work.work_extra(cursor, numbers, since))
        subjects = subjects or extras.run_as_section(c, numbers, since)
    if subjects is None:
        raise Mismatch
    return _further_predicates(c, subjects)


def _two_trains_meet(c: Cursor) -> bool:
    """The old form, "No 1 and No 2 will meet at B"."""
    since = c.at
    train, other, at = c.say("{train} !!and!! =MEET {train} !!(will|shall) meet!! at {point}")
    c.clauses.append(Meet(train, other, at, c.value("instead of (at) {point}"), span=c.span(since)))
    return True


def _group_wait(c: Cursor) -> bool:
    """Waits for a group, perhaps confined to limits (NP 64(o), 73), and the relief from flagging of NP 76."""
    since = c.at
    limits = c.maybe(work.BETWEEN)
    named: list[Party] = list(c.attempt(partial(train_list, as_subject=True)) or []) if limits else []
    if named:
        movements.wait(c, named, (limits[0], limits[1]) if limits else None)
        if not c.sees("[and] {group} wait"):
            return True
        c.say("[and]")
    others = c.sees("[all] other")
    found = plain_group(c)
    own_limits = c.maybe(work.BETWEEN)
    excepted = exceptions(c)
    if others:
        earlier = (party for made in c.clauses for party in made.parties[:1] if isinstance(party, Name))
        excepted += tuple(name for name in earlier if name.direction == found.direction)
    limits = own_limits or limits
    party = Group(found.direction, found.kind, found.class_, excepted, span=found.span)
    c.say("(will)")
    movements.wait(c, [party], (limits[0], limits[1]) if limits else None)
    if own_limits and any(name.kind == "extra" for name in excepted):
        c.clauses.append(Notice("flag-relief", excepted, tuple(own_limits), span=c.span(since)))
    return True


def _improvised(c: Cursor) -> None:
    """Free text, kept as typed. Any clause in it that can be read is read, so that it is checked too."""
    since = c.at
    c.at += 1
    if c.done:
        c.miss("the words of the order")
    words = " ".join(c.text[c.token().start :].split()).upper()
    with c.silently():
        while not c.done:
            at, made = c.at, c.clauses[:]
            try:
                c.at += not c.attempt(clause)
            except Unreadable:
                c.at, c.clauses = at + 1, made
    c.words.append(words)
    c.clauses.append(Improvised(words, span=c.span(since)))
