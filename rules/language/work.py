"""Work orders, and what a work extra is told about other trains."""

from dataclasses import replace
from datetime import datetime
from itertools import permutations
from typing import Literal

from rules.clauses import Protection, WorkExtra
from rules.language.cursor import Cursor
from rules.language.extras import count_of
from rules.language.figures import hours, next_after
from rules.line import Place
from rules.names import Group, Name, Party

Duty = Literal["clear", "protect", "none"]
HOURS = "(from) {when} << until|till|til / !!to!! =UNTIL >> {when}"
BETWEEN = "between {point} and {point}"


def _hours(c: Cursor) -> tuple[datetime, datetime]:
    return hours(c, HOURS)


def work_extra(c: Cursor, numbers: list[str], since: int) -> list[Name]:
    """NP 67(f) lets several engines, each with its own limits, share one set of hours."""
    outfits: list[tuple[str, str, list[Place]]] = []
    period = None
    while True:
        if len(numbers) > 1:
            c.say("work|works as")
            count_of(c, numbers)
            c.say("work extras")
        else:
            c.say("works|work (as) (an) extra")
        track = "both" if c.takes("on both tracks") else c.value("on {ward} track") or ""
        period = c.attempt(_hours)
        limits = c.say(BETWEEN)
        outfits += [(engine, track, limits) for engine in numbers]
        period = period or c.attempt(_hours)
        if period:
            break
        if not c.sees("{engines} works|work"):
            _hours(c)
        numbers = c.say("{engines}")[0]
    superseding = c.takes(
        f"instead of << {BETWEEN} / {HOURS} / [until] {{when}} / {{point}} [and {{point}}] >>"
    )
    exclusive = c.takes("(and) with right over all trains")
    names = [Name("work", engine=engine, span=c.span(since)) for engine, _, _ in outfits]
    for name, (_, track, (start, end)) in zip(names, outfits, strict=True):
        made = WorkExtra(name, start, end, *period, track, exclusive, superseding, span=c.span(since))
        c.clauses.append(made)
    return names


def _duty(c: Cursor) -> Duty:
    if c.takes("[will] not protecting against") or c.takes("[will] not protect against"):
        return "none"
    c.say("(will)")
    for word in ("protects", "protecting", "protect"):
        if c.takes(f"{word} against"):
            return "protect"
    c.say("<< clears / clearing / clear >>")
    return "clear"


def _within_hours(c: Cursor, moment: datetime | None) -> datetime | None:
    """A time in a work order is the one that falls in its hours."""
    work = next((clause for clause in c.clauses if isinstance(clause, WorkExtra)), None)
    if moment is None or work is None or work.begins <= moment <= work.ends:
        return moment
    inside = next_after(work.begins, moment.time())
    return inside if inside <= work.ends else moment


def _terms(c: Cursor, subjects: list[Name], duty: Duty) -> list[Protection]:
    since = c.at
    c.say("[and]")
    others: list[Party] = c.say("{parties}")[0]
    instead_of = c.value("instead of {train}")
    c.maybe(BETWEEN)
    c.maybe("on {ward} track")
    c.maybe("on order no|number {number}")
    after, until = c.attempt(_hours) or (c.value("after {when}"), c.value("until {when}"))
    instead_after = c.value("instead of after {when}")
    if c.sees("meet|has|wait|run|take|hold|gets|will"):
        c.miss("after")
    after, until = _within_hours(c, after), _within_hours(c, until)
    return [
        Protection(train, other, duty, after, until, instead_of, instead_after, span=c.span(since))
        for train in subjects
        for other in others
    ]


def protection(c: Cursor, subjects: list[Name]) -> None:
    since = c.at
    if any(train.kind != "work" for train in subjects):
        c.miss("meet")
    is_exception = c.takes("except")
    duty = _duty(c)
    if c.takes("each other"):
        c.clauses += [Protection(a, b, duty, span=c.span(since)) for a, b in permutations(subjects, 2)]
        return
    made = _terms(c, subjects, duty)
    while more := c.attempt(lambda cursor: _terms(cursor, subjects, duty)):
        made += more
    earlier = [clause for clause in c.clauses if isinstance(clause, Protection)]
    for term in made:
        regular = term.other.kind == "regular"
        if duty == "protect" and regular and term.after:
            c.tag("protect-regular-after", since)
        if duty == "none" and regular:
            c.tag("not-protecting-regular", since)
        if duty == "protect" and isinstance(term.other, Group) and term.other.excepted:
            c.tag("except-without-clear", since)
        if duty == "none" and not is_exception and any(t.duty == "protect" and t.after for t in earlier):
            c.tag("protect-before-not", since)
    c.clauses += [replace(term, span=c.span(since)) for term in made]
