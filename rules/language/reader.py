"""Reads a whole order, clause by clause, and says where it stopped if it cannot."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial

from rules.language import extras, formulas, movements, paperwork, slow, work
from rules.language.cursor import Cursor, Mismatch, Tangled, Unreadable
from rules.language.designations import ENG, EXTRA, exceptions, plain_group, some_trains, train_list
from rules.language.loop_ends import Headings, mentions, spelled_out, which_end
from rules.language.places import DIRECTIONS
from rules.language.restating import restatements
from rules.language.sentences import read_sentences
from rules.language.sheet import Sheet
from rules.language.shorthand import in_full
from rules.language.stoppages import Stoppage, expected, stoppage_at
from rules.model.clauses import After, Clause, Improvised, Meet, Notice
from rules.model.line import Line, Place
from rules.model.names import NOWHERE, ORDINALS, Name, Party, Span
from rules.model.rulebooks import Rulebook

LONGEST_ORDER = 2000
IMPROVISED = "improvised"
MOST_CLAUSES = 400
TANGLED = "This is too much to read at once. Divide it."
_JOINER = "[and / !!but!! =AND] (also / then)"
_USUAL_OPENINGS = ("a train", "eng", "order", "hold", "do")
# The first words of the clauses that bear on a train's authority or speed.
_OPENINGS = frozenset(
    f"{ENG}|{EXTRA}|{'|'.join(ORDINALS).lower()}|no|nos|number|train|trains|extras|psgr|passenger|work|wk"
    "|motor|weedburner|detector|after|between|at|all|other|regular|superior|order|orders|annul|cancel|that"
    "|this|hold|do|reduce|main|move|effective".split("|")
)


@dataclass(frozen=True)
class Reading:
    # What the spans point into: the words typed, or their restatement if only that could be read.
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


def read(text: str, line: Line, book: Rulebook, now: datetime, sheet: Sheet | None = None) -> Reading:
    """With a sheet, words that cannot be read in full are tried again as shorthand."""
    if len(text) > LONGEST_ORDER:
        message = f"An order may be {LONGEST_ORDER:,} characters long; this has {len(text):,}."
        return Reading(text, stoppage=Stoppage("unreadable", message, (LONGEST_ORDER, len(text))))
    if spans := mentions(text, line, IMPROVISED):
        readings = {
            ends: _read(named, line, book, now, sheet) for ends, named in spelled_out(text, line, spans)
        }
        return _round_the_loop(text, spans, readings, Headings(line, sheet))
    return _read(text, line, book, now, sheet)


def _round_the_loop(
    text: str, spans: list[Span], readings: dict[tuple[str, ...], Reading], headings: Headings
) -> Reading:
    """The one reading that the trains' directions allow. Where only the words are judged, any will do."""
    read = [ends for ends, reading in readings.items() if not reading.stoppage]
    if readings and not read:
        return max(readings.values(), key=lambda each: each.stoppage.span if each.stoppage else NOWHERE)
    fitting = [ends for ends in read if headings.fit_order(readings[ends].clauses)]
    if len(fitting) == 1 or (fitting and not (headings.sheet and headings.sheet.fills_in)):
        return readings[fitting[0]]
    return Reading(text, stoppage=which_end(headings.line, spans, fitting))


def _read(text: str, line: Line, book: Rulebook, now: datetime, sheet: Sheet | None) -> Reading:
    whole = Cursor(text, line, book, now, sheet)
    if reading := _reading(whole):
        return reading
    stopped = whole
    if sheet is not None:
        short = Cursor(text, line, book, now, sheet, is_short=True)
        if reading := _reading(short):
            return reading
        stopped = short if got_further(short, whole) else whole
    if reading := _restated(stopped):
        return reading
    return Reading(text, stoppage=stoppage_at(stopped), expected=expected(stopped))


def _restated(stopped: Cursor) -> Reading | None:
    """Free text and descriptions go out as typed, so a restatement that touches them is not taken."""
    if any(token.word == IMPROVISED for token in stopped.tokens):
        return None
    for text in restatements(stopped):
        for is_short in (False, True) if stopped.sheet else (False,):
            c = Cursor(text, stopped.line, stopped.book, stopped.now, stopped.sheet, is_short)
            if reading := _reading(c):
                descriptions = (text[slice(*span)] for span in reading.tagged(slow.DESCRIPTION))
                is_true = not reading.stoppage and all(words in stopped.text for words in descriptions)
                return reading if is_true else None
    return None


def got_further(short: Cursor, whole: Cursor) -> bool:
    return short.furthest > whole.furthest or any(at >= whole.furthest for at in short.strangers)


def _reading(c: Cursor, is_book: bool = False) -> Reading | None:
    """None if the words fit no form. Words that were recognised and are wrong give a stoppage."""
    text = c.text
    if c.done:
        empty = Stoppage("unreadable", "The order has no words.", (0, len(text)))
        return Reading(text, stoppage=empty, expected=_USUAL_OPENINGS)
    try:
        is_divided = read_sentences(c, _sentence, clause)
        paperwork.expire_whole_order(c)
        if len(c.clauses) > MOST_CLAUSES:
            raise Tangled
    except Unreadable as wrong:
        return Reading(text, stoppage=Stoppage(wrong.rule, wrong.message, wrong.span, wrong.choices))
    except Tangled:
        return Reading(text, stoppage=Stoppage("unreadable", TANGLED, (0, len(text))))
    except Mismatch:
        return None
    could_follow = expected(c) if c.furthest == c.at else ()
    reading = Reading(text, " ".join(c.words), tuple(c.clauses), tuple(c.tags), expected=could_follow)
    if (is_divided or c.is_short) and not is_book and not _reads_back(c, reading):
        message = (
            f'The book has no full stops, and would make this "{reading.text[:200]}", which can be read'
            " another way. Change the sequence of the clauses, or write two orders."
        )
        return Reading(text, stoppage=Stoppage("unreadable", message, (0, len(text))))
    return reading


def _reads_back(c: Cursor, reading: Reading) -> bool:
    """Crews get the book's wording, with no sheet and no full stops. It must mean the same to them."""
    # Where only the words are judged, they may lack what the sheet would have given them.
    sheet = c.sheet if c.sheet and not c.sheet.fills_in else None
    if sheet and c.is_short:
        return True
    # Free text is the last of the words, and is written without its marker.
    words = [*c.words[:-1], IMPROVISED, c.words[-1]] if reading.tagged(IMPROVISED) else c.words
    again = _reading(Cursor(" ".join(words), c.line, c.book, c.now, sheet), is_book=True)
    return again is not None and again.clauses == reading.clauses


def _sentence(c: Cursor, starts: list[int], taken: range) -> bool:
    while not c.done:
        if c.at in taken:
            raise Mismatch
        starts.append(c.at)
        c.last_opening = max(c.last_opening, c.at)
        if c.word() == IMPROVISED:
            _improvised(c)
        elif len(starts) > 1 or not c.attempt(_same_subjects):
            clause(c)
    return True


def _same_subjects(c: Cursor) -> bool:
    """ "Eng 99 run extra A to F. Meet No 2 at C." """
    if not (c.clauses and c.subjects):
        raise Mismatch
    # Straight after another train's name the verb would seem to be that train's.
    others = (party for party in c.clauses[-1].parties if party.span != c.subjects[0].span)
    if any(party.span[1] == c.tokens[c.at - 1].end for party in others):
        c.say("(and|but|then)")
        c.write(" and ".join(map(in_full, c.subjects)))
    if not _predicate(c, c.subjects, _JOINER):
        raise Mismatch
    return _further_predicates(c, c.subjects)


def clause(c: Cursor) -> bool:
    c.say("[and] (also / then)" if c.clauses else "")
    c.subjects = []
    readers: tuple[Callable[[Cursor], bool], ...] = (
        _train_clause,
        _engine_clause,
        paperwork.annul_orders,
        partial(paperwork.annul_part, read_clause=clause),
        paperwork.expiry,
        paperwork.order_to,
        paperwork.check_of_trains,
        _group_wait,
        _two_trains_meet,
        _pair_meet,
        paperwork.hold,
        paperwork.single_track,
        slow.slow_order,
        formulas.formula,
    )
    continuations = dict(c.expected) if c.furthest == c.at else {}
    if any(c.attempt(reader) for reader in readers):
        return True
    if c.furthest == c.at:
        # The first words of sixty formulas would bury what is worth suggesting.
        c.expected = continuations | dict.fromkeys(_USUAL_OPENINGS)
    raise Mismatch


def _wait(c: Cursor, subjects: list[Name]) -> None:
    movements.wait(c, list[Party](subjects))


Predicate = Callable[[Cursor, list[Name]], None]
_PREDICATES: tuple[Predicate, ...] = (
    movements.meet_or_pass,
    _wait,
    movements.station_first,
    work.sole_right,
    movements.right_over,
    movements.run_late,
    movements.right_to_station,
    movements.other_track,
    movements.run_ahead,
    extras.signals,
    movements.take_siding,
    movements.gets_order,
    paperwork.annul_schedule,
    paperwork.new_engine,
    paperwork.has_arrived,
    paperwork.may_go,
    formulas.protect_against_work,
)


def _predicate(c: Cursor, subjects: list[Name], joiner: str) -> bool:
    def one(c: Cursor, predicate: Predicate) -> bool:
        predicate(c, subjects)
        return True

    def first_of(c: Cursor, lead: str, predicates: tuple[Predicate, ...]) -> bool:
        c.say(lead)
        if not any(c.attempt(partial(one, predicate=predicate)) for predicate in predicates):
            raise Mismatch
        return True

    # A work extra's duty reads its own "will", which bears on how it is written.
    tries = (f"{joiner} (will|shall|must|to / is|are to)", _PREDICATES), (joiner, (work.protection,))
    return any(c.attempt(partial(first_of, lead=lead, predicates=each)) for lead, each in tries)


def _further_predicates(c: Cursor, subjects: list[Name]) -> bool:
    c.subjects = subjects
    while subjects and _predicate(c, subjects, _JOINER):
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
    numbers = c.say("{engines} (will|shall / is|are to)")[0]
    subjects = c.attempt(lambda cursor: extras.run_extra(cursor, numbers, since, condition))
    if subjects is None and condition == After():
        subjects = c.attempt(lambda cursor: work.work_extra(cursor, numbers, since))
        subjects = subjects or c.attempt(lambda cursor: work.card_work(cursor, numbers, since))
        subjects = subjects or extras.run_as_section(c, numbers, since)
    if subjects is None:
        raise Mismatch
    _further_predicates(c, subjects)
    # One engine may run to its work, and work there.
    if subjects and subjects[0].kind == "extra" and c.sees("and (will / then) works|work"):
        working = None if c.sees("and {train} {verb}") else c.attempt(partial(_then_works, numbers=numbers))
        return _further_predicates(c, working or subjects)
    return True


def _then_works(c: Cursor, numbers: list[str]) -> list[Name]:
    since = c.at
    c.say("and (will / then)")
    return work.work_extra(c, numbers, since)


def _two_trains_meet(c: Cursor) -> bool:
    """The old form, "No 1 and No 2 will meet at B"."""
    since = c.at
    ones = some_trains(c)
    c.say("!!and!! =MEET")
    others = some_trains(c)
    at = c.say("!!(will|shall / are to) meet (and pass)!! at {point}")[0]
    instead_of = c.value("instead of (at) {point}")
    c.clauses += [Meet(one, other, at, instead_of, span=c.span(since)) for one in ones for other in others]
    return True


def _pair_meet(c: Cursor) -> bool:
    """ "Nos 1 and 2 meet at B"."""
    since, written = c.at, len(c.words)
    pair = some_trains(c)
    if len(pair) != 2 or pair[0].section or pair[0].kind == "extra":
        c.miss("and")
    c.words[written:] = [f"{pair[0]} meet {pair[1]}".upper()]
    at = c.say("!!(will|shall / are to) meet (and pass)!! at {point}")[0]
    c.clauses.append(Meet(pair[0], pair[1], at, c.value("instead of (at) {point}"), span=c.span(since)))
    return True


def _group_wait(c: Cursor) -> bool:
    """Waits for a group, or confined to limits. Limits that come first hold for every wait (NP 64(o))."""
    found = c.maybe(work.BETWEEN)
    if not found:
        return _wait_of_group(c, None)
    limits = found[0], found[1]

    def one(c: Cursor, joiner: str) -> bool:
        c.say(joiner)
        if c.attempt(partial(_wait_of_group, limits=limits)):
            return True
        named = list[Party](train_list(c, as_subject=True))
        c.say("(will)")
        movements.wait(c, named, limits)
        return True

    one(c, "")
    while c.attempt(partial(one, joiner="[and]")):
        pass
    return True


def _wait_of_group(c: Cursor, limits: tuple[Place, Place] | None) -> bool:
    """With limits of its own and an extra excepted, it is the relief from flagging of NP 76."""
    since = c.at
    others = c.sees("[all] other")
    found = plain_group(c)
    own_limits = c.maybe(work.BETWEEN)
    named = exceptions(c, in_subject=True)
    excepted = named
    if others:
        # "Other" does not let a work extra off: it must be excepted by name (NP 64(p)).
        earlier = (party for made in c.clauses for party in made.parties[:1] if isinstance(party, Name))
        excepted += tuple(
            name
            for name in dict.fromkeys(earlier)
            if name.kind == "regular" or (name.kind == "extra" and found.direction in ("", name.direction))
        )
    c.say("(will)")
    limits = (own_limits[0], own_limits[1]) if own_limits else limits
    movements.wait(c, [replace(found, excepted=excepted)], limits)
    if own_limits and any(name.kind == "extra" for name in named):
        c.clauses.append(Notice("flag-relief", named, tuple(own_limits), span=c.span(since)))
    return True


def _could_begin_a_clause(c: Cursor) -> bool:
    """A quick test that spares most words of free text the whole grammar."""
    word = c.word()
    return word in _OPENINGS or word in DIRECTIONS or (c.token().is_figures and not c.token(1).is_figures)


def _improvised(c: Cursor) -> None:
    """Free text, kept as typed. Any clause in it that can be read is read, so that it is checked too."""
    since = c.at
    c.at, c.end = c.at + 1, len(c.tokens)
    if c.done:
        c.miss("the words of the order")
    words = " ".join(c.text[c.token().start :].split()).upper()
    # These words go out as typed, to crews that have no sheet.
    with c.silently(), c.shorthand(False):
        while not c.done:
            at, made = c.at, c.clauses[:]
            try:
                if not (_could_begin_a_clause(c) and c.attempt(clause)):
                    c.at += 1
            except Unreadable:
                c.at, c.clauses = at + 1, made
    c.words.append(words)
    c.tag(IMPROVISED, since)
    c.clauses.append(Improvised(words, span=c.span(since)))
