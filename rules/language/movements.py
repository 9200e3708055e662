"""Meets, passes, rights and time orders: what follows the name of a train."""

from dataclasses import replace
from datetime import datetime, timedelta

from rules.clauses import (
    After,
    AgainstCurrent,
    Clause,
    GetsOrder,
    Meet,
    Pass,
    RightOver,
    RunAhead,
    RunLate,
    Siding,
    Wait,
)
from rules.language.cursor import Cursor, Unreadable, blank
from rules.language.designations import VERB
from rules.language.figures import next_after
from rules.line import Place
from rules.names import Name, Party

LIMITS = "(from) {point} to {point}"
_TAKE = "<< take|takes (the) siding / !!take|takes (the) << side|passing track @improper-term >>!! =TAKE =SIDING >>"
_HOLD = "hold|holds (the) main << track / !!line!! =TRACK @improper-term / =TRACK >>"
_RIGHT = "has|have (the) right|rights (of track|way) over"


@blank
def siding(c: Cursor) -> bool:
    """True for the train that is to be in the siding."""
    if c.takes(_HOLD):
        return False
    if not c.takes("hold siding"):
        c.say(_TAKE)
    return True


def _meeting_point(c: Cursor, subjects: list[Name], takes: bool | None, verb: type[Meet | Pass]) -> bool:
    since = c.at
    others, at = c.say("{trains} <at> {point}")
    track = "named" if c.takes("on|using {track}") else ""
    instead_of = c.value("instead of (at) {point}")
    for train in subjects:
        for other in others:
            made = verb(train, other, at, instead_of, span=c.span(since))
            c.clauses.append(replace(made, track=track) if isinstance(made, Meet) else made)
            if takes is not None:
                c.clauses.append(Siding(train, at, takes, other, span=c.span(since)))
    return True


def meet_or_pass(c: Cursor, subjects: list[Name]) -> None:
    since, first = c.at, len(c.clauses)
    takes = c.value("{siding} (and)")
    verb: type[Meet | Pass] = Meet
    if not c.takes("meet|meets (with)"):
        c.say("pass|passes")
        verb = Pass
    if verb is Meet and c.sees("{trains} on double track"):
        c.say("{trains} on double track")
        raise Unreadable(
            "meet-on-double-track", "A meet is made at a station, not on double track.", c.span(since)
        )
    _meeting_point(c, subjects, takes, verb)
    for index in range(first, len(c.clauses)):
        c.clauses[index] = replace(c.clauses[index], span=c.span(since))

    def another(c: Cursor) -> bool:
        c.say("[and]")
        return _meeting_point(c, subjects, None, verb)

    while c.attempt(another):
        pass


def take_siding(c: Cursor, subjects: list[Name]) -> None:
    """ "No 2 take siding", by itself or with the station and the other train."""
    since = c.at
    displaced = c.value("instead of {train}")
    takes = c.say("{siding}")[0]
    if c.sees("and wait"):
        c.say("and")
        c.tag("take-siding-and-wait", since)
        return wait(c, list(subjects))
    at = c.value("[meeting] at {point}")
    other = displaced or c.value("meeting|against {train}") or c.value("for {train}")
    if at is None:
        at = c.value("at {point}")
    c.maybe("on order no|number {number} @order-reference")
    for train in subjects:
        places = [at] if at is not None else _last_meeting_point(c, train)
        if not places:
            c.miss("at")
        c.clauses.append(Siding(train, places[0], takes, other, displaced is not None, span=c.span(since)))
    c.say("[do station work then << head in / pull by and back in >> [on] siding [at {point}] [for {train}]]")
    if takes and c.done:
        c.tag("siding-last", since)
    return None


def _last_meeting_point(c: Cursor, train: Name) -> list[Place]:
    return [
        clause.end if isinstance(clause, RightOver) else clause.at
        for clause in reversed(c.clauses)
        if isinstance(clause, Meet | Pass | RightOver)
        and any(isinstance(party, Name) and party.sounds_like(train) for party in clause.parties)
    ]


def _superseded_end(c: Cursor) -> Place | None:
    found: Place | None = c.value(f"instead of << {LIMITS} / (to) {{point}} >>")
    return found


def run_ahead(c: Cursor, subjects: list[Name]) -> None:
    since = c.at
    others, start = c.say("run|runs ahead of {trains} (from) {point}")
    end = None if c.takes("until overtaken") else c.say("to {point}")[0]
    instead_of = _superseded_end(c)
    c.clauses += [
        RunAhead(train, other, start, end, instead_of, span=c.span(since))
        for train in subjects
        for other in others
    ]


def right_over(c: Cursor, subjects: list[Name], after: After | None = None) -> None:
    since = c.at
    c.say("!!has|have!! " + ("=HAS" if len(subjects) == 1 else "=HAVE") + _RIGHT.removeprefix("has|have"))
    if found := c.maybe("opposing trains on {ward} [main] track [from] {point} to {point}"):
        track, start, end = found
        c.clauses += [
            AgainstCurrent(train, track, start, end, after or After(), span=c.span(since))
            for train in subjects
        ]
        return
    if after:
        c.miss("opposing trains")
    others = c.say("{parties}")[0]
    c.maybe("on {ordinal} trip after {when}")
    start, end = c.say(LIMITS)
    instead_of = _superseded_end(c)
    c.clauses += [
        RightOver(train, other, start, end, instead_of, span=c.span(since))
        for train in subjects
        for other in others
    ]


def run_late(c: Cursor, subjects: list[Name]) -> None:
    c.say("run|runs")
    pattern = f"{{minutes}} late {LIMITS}"
    since = c.at
    found: list[int] | None = c.say(pattern)
    while found:
        minutes, start, end = found
        instead_of = c.value("instead of {minutes} [late]")
        c.maybe("on order no|number {number}")
        c.clauses += [
            RunLate(train, Place(start), Place(end), minutes, instead_of, span=c.span(since))
            for train in subjects
        ]
        since = c.at
        found = c.maybe(f"[and] {pattern}")


def wait(c: Cursor, subjects: list[Party], limits: tuple[Place, Place] | None = None) -> None:
    since = c.at
    found: list[object] | None = c.say(
        "wait|waits << on siding at / on / <at> >> {point} until|till|til {when}"
    )
    waits: list[Clause] = []
    previous: datetime | None = None
    while found:
        at, until = found
        assert isinstance(at, int) and isinstance(until, datetime)
        if previous and until < previous - timedelta(hours=12):
            until = next_after(previous, until.time())
        instead_of = c.value("instead of (until) {when}")
        limit = max(limits, key=lambda end: abs(end - at)) if limits else None
        waits += [
            Wait(train, Place(at), until, (), instead_of, limit, span=c.span(since)) for train in subjects
        ]
        since, previous = c.at, until
        found = c.maybe("[and] (at) {point} (until|till|til) {when}")
    awaited = tuple(c.value("for {trains}") or ())
    c.clauses += [replace(made, waits_for=awaited) for made in waits if isinstance(made, Wait)]


def gets_order(c: Cursor, subjects: list[Name]) -> None:
    since = c.at
    at = c.say("gets|get|receives this order at {station}")[0]
    c.clauses += [GetsOrder(train, at, span=c.span(since)) for train in subjects]


@blank
def track(c: Cursor) -> str:
    """A track that is not the main track, by its name: "house track", "No 2 track", "spur"."""
    since = c.at
    if not c.takes(
        "(the) << no {number} track / track [no] {number} / {ward} siding / spur / wye / siding >>"
    ):
        if not c.word().isalpha() or c.word() in ("double", "main") or c.sees(VERB):
            c.miss("a track")
        c.write(c.word())
        c.at += 1
        c.say("track|spur|lead|siding")
    return c.text[slice(*c.span(since))]
