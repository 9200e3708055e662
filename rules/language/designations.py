"""Engines, trains and groups of trains."""

from dataclasses import replace
from functools import partial
from typing import Literal

from rules.language.cursor import Cursor, Mismatch, Unreadable, blank, remembered
from rules.language.dates import is_at_time
from rules.language.figures import LONGEST_NUMBER, lettered_ahead, must_agree, number, schedule
from rules.language.owners import owner, owner_before
from rules.language.places import DIRECTIONS, compass, direction, trailing_direction
from rules.language.shorthand import (
    by_number,
    direction_of,
    extra_by_engine,
    in_full,
    is_at_bare_number,
    is_on_sheet,
)
from rules.model.line import OPPOSITE
from rules.model.names import ORDINALS, Group, Name, Party

_ORDINALS = {word.lower(): n for n, word in enumerate(ORDINALS, 1)}
ENG = "eng|engine|engines|engs|loco|locomotive"
EXTRA = "extra|ex|exa|xa|x|ext"
PASSENGER = "psgr|passenger|pass"
# What may haul a train. The book calls a diesel an engine, but names a motor as such (NP 39(i)).
POWER = f"<< {ENG} / motor [car] / !!<< diesel|unit / gas electric >> (engine|eng|unit)!! =ENG >>"
_ORDINAL_FIGURES = frozenset(map(str, _ORDINALS.values()))
_ENDINGS = ("st", "nd", "d", "rd", "th")
# Words that may stand before a regular train's number, and whether each says that it carries passengers.
_SERVICES = {"passenger": True, "psgr": True, "freight": False, "frt": False, "local": None, "regular": None}
_EXTRA_OPENINGS = frozenset(
    f"{EXTRA}|{PASSENGER}|work|wk|motor|mc|train|eng|special|freight|frt|local|light".split("|")
)
MOST_TOGETHER = 20
# Words that show the train just named to be the subject of a new clause.
VERB = (
    "<< meet|meets|has|have|wait|waits|run|runs|take|takes|hold|holds|pass|passes|will|shall|must|works|work"
    "|gets|display|displays|may|due|is|clears|protects|use|register|does|pull|not|instead|secure"
    " / to|are (to) take|meet|wait|run|hold|pass"
    " / {short} << {clipped_meet} / ts|hm|ro|right|late|annulled >> >>"
)
_ENGINE_VERB = (
    "(will) << run|runs << extra|special|wild|as|psgr|passenger / {station} >> / works|work"
    " / reverse|change|exchange positions|places / has until / is annulled as"
    f" / instead of {ENG} / display|displays|carry (green) signals and / is withdrawn|double|working"
    " / {short} << x|rx|extra|ex << {station} / to|from / {verb} / {stop} >> / run|runs x|ex >> >>"
)
_DUTY = "(will) (not) (keep) protect|protects|protecting|clear|clears|clearing"


@blank
def verb(c: Cursor) -> None:
    c.say(VERB)


@blank
def stop(c: Cursor) -> None:
    if not c.done:
        raise Mismatch


@blank
def clipped_meet(c: Cursor) -> None:
    """An "m" for "meet", unless a station is called M."""
    if c.word() != "m" or c.station_ahead():
        raise Mismatch
    c.at += 1


def begins_a_clause(c: Cursor, name: Party) -> bool:
    """Whether the train just named is the subject of what follows. A station may be called Meet or May."""
    if c.sees(_DUTY):
        return name.kind == "work"
    if c.word() == "instead":
        return c.sees("instead of {train} take|takes|hold|holds")
    return c.sees(VERB) and not c.sees("{station} to {station}")


@blank
def engine(c: Cursor) -> str:
    """An engine's number, after its owner's initials if it is foreign: 99, CNW 6710, B65, 6001A."""
    since = c.at
    if c.word() == "unknown":
        c.at += 1
        c.write("unknown")
        c.tag("engine-unknown", max(since - 1, 0))
        return ""
    c.at += c.word() in ("no", "number") and c.token(1).is_figures
    initials = owner(c)
    # A leading naught is painted on the engine like any other figure.
    naughts = "0" * (len(c.word()[:-1]) - len(c.word()[:-1].lstrip("0")))
    with c.silently():
        figures = c.attempt(number)
    if figures is None:
        c.at = since
        c.miss("an engine number")
    unit = ""
    is_set_apart = c.gap in ("", "-") and c.text[c.token().start : c.token().end] in ("A", "B")
    if (c.is_joined and c.word() in ("a", "b", "c", "d")) or (
        is_set_apart and not c.station_ahead() and c.sees("a|b << {verb} / at / {direction} >>")
    ):
        unit = c.word().upper()
        c.at += 1
    c.write(found := f"{initials}{naughts}{figures}{unit}")
    return found


def _ordinal_word(c: Cursor) -> int:
    if c.word() in _ORDINALS:
        c.at += 1
        return _ORDINALS[c.tokens[c.at - 1].word]
    if c.word() not in _ORDINAL_FIGURES or c.word(1) not in _ENDINGS or c.token().end != c.token(1).start:
        c.miss("a train")
    c.at += 2
    return int(c.tokens[c.at - 2].word)


@blank
def ordinal(c: Cursor) -> int:
    since = c.at
    found = _ordinal_word(c)
    # "First (1st)".
    is_other_way = c.word().isalpha() != c.tokens[since].word.isalpha()
    if is_other_way and (again := c.peek(_ordinal_word)) and (again == found or c.gap == "("):
        _ordinal_word(c)
        must_agree(c, since, found, again)
    c.write(ORDINALS[found - 1])
    return found


@blank
def section_number(c: Cursor) -> int:
    """The figure in "section 2 of No 3", which the book writes as an ordinal."""
    if c.word() not in _ORDINAL_FIGURES:
        c.miss("a section")
    found = int(c.word())
    c.at += 1
    c.write(ORDINALS[found - 1])
    return found


def _section_in_figures(c: Cursor) -> Name | None:
    """ "2/1", as a train sheet has it."""
    section, slash, figures = c.word().partition("/")
    if not (slash and section in _ORDINAL_FIGURES and figures.isascii() and figures.isdigit()):
        return None
    if len(figures) > LONGEST_NUMBER:
        return None
    c.at += 1
    name = Name("regular", str(int(figures)), int(section))
    c.write(str(name))
    return name


def _regular(c: Cursor) -> Name:
    if name := _section_in_figures(c):
        return _dated_with_engine(c, name)
    since, written, service = c.at, len(c.words), c.word()
    section = c.value("{ordinal} (section|sec (of)) (train) (no|number)") or 0
    if not section and c.word() == "section":
        section = c.say("!!section!! {section_number} !!of (train) (no|number)!!")[0]
    if not section:
        c.at += bool(c.sheet) and service in _SERVICES and c.word(1) in ("train", "no", "number")
        if c.word() not in ("no", "number", "nbr", "num", "train", "trains"):
            c.miss("a train")
        c.say("!!train (no|number) / (trains) no|number|nbr|num (no)!! =NO")
    name = Name("regular", number=schedule(c), section=section)
    column = c.sheet.column(name) if service in _SERVICES and c.sheet and c.sheet.fills_in else None
    if column and _SERVICES[service] not in (None, column.is_passenger):
        message = f"{name} is {'a' if column.is_passenger else 'no'} passenger train."
        raise Unreadable("unknown-train", message, c.span(since))
    # In "No 1 second section of No 3" the section is another train's.
    if not section and "section" in (c.word(1), c.word(2)) and not c.sees("{train}"):
        name = replace(name, section=c.value("{ordinal} section") or 0)
        c.words[written:] = [str(name).upper()]
    return _dated_with_engine(c, name)


def _dated_with_engine(c: Cursor, name: Name) -> Name:
    name = replace(name, day=c.value("of {day}"))
    _heading_of_regular(c, name)
    is_hauled = c.sees(f"(with) {POWER}") and not c.sees(f"motor (car) {EXTRA}|special")
    if not name.engine and is_hauled and not c.sees("{engine_numbers} {engine_verb}"):
        name = replace(name, engine=(c.value("(with) {engine_numbers}") or [""])[0])
        _heading_of_regular(c, name)
    return name


@blank
def engine_verb(c: Cursor) -> None:
    c.say(_ENGINE_VERB)


@blank
def engine_numbers(c: Cursor) -> list[str]:
    """The engines on one train, of which the first gives it its name."""
    written, is_plural = len(c.words), c.word() in ("engs", "engines")
    found: list[str] = c.say(f"{POWER} {{engine}}")
    while len(found) < MOST_TOGETHER and (more := c.attempt(partial(_coupled, is_plural=is_plural))):
        found.append(more)
    if len(found) > 1:
        c.words[written] = "ENGS" if c.words[written] == "ENG" else c.words[written]
        c.say("[coupled]")
    return found


def _coupled(c: Cursor, is_plural: bool) -> str:
    has_and = c.takes("and")
    if not (is_at_bare_number(c) or (is_plural and has_and and not c.sees("<< {ordinal} / {train} >>"))):
        raise Mismatch
    # In shorthand, "No 2 eng 44 and 66" may be two trains.
    may_be_train = (c.is_short and c.sheet and c.sheet.fills_in) or not has_and or is_on_sheet(c, c.word())
    if not is_plural and c.word(1) != "coupled" and may_be_train:
        raise Mismatch
    return engine(c)


def _heading_of_regular(c: Cursor, name: Name) -> None:
    """The book gives a regular train no direction. One that is typed must be the schedule's."""
    since = c.at
    if c.sheet and (heading := trailing_direction(c)) and c.sheet.fills_in:
        runs = direction_of(c, replace(name, section=0))
        if runs not in ("", heading):
            raise Unreadable("wrong-direction", f"{name} runs {runs}, not {heading}.", c.span(since))


# NP 39(i): the smaller units are named by what they are.
_UNIT = "[motor car / detector car / locomotive crane / weedburner]"


def engine_of(c: Cursor, initials: str) -> str:
    """An engine whose owner may have been named already."""
    found: str = c.say(f"({ENG}) {{engine}}")[0]
    if initials and not found[:1].isdigit():
        c.miss("an engine number")
    c.words[-1] = initials + c.words[-1]
    return initials + found


def _is_at_plain_extra(c: Cursor) -> bool:
    """As the book writes it, which needs none of the trying that other wordings do."""
    is_plain = c.word() == "extra" and c.word(2) in OPPOSITE and c.token(1).is_figures
    return is_plain and len(c.word(1)) <= LONGEST_NUMBER and not c.is_short


def _extra(c: Cursor) -> Name:
    since, written = c.at, len(c.words)
    if _is_at_plain_extra(c):
        c.write("extra", figures := c.word(1))
        c.at += 2
        return Name("extra", engine=figures, direction=direction(c))
    initials = owner_before(c, _EXTRA_OPENINGS)
    heading = c.held_back("{ward}")[0] if c.is_short and c.word().endswith(("ward", "bound")) else ""
    if c.word() not in _EXTRA_OPENINGS:
        c.miss("a train")
    c.say("(train)")
    if not heading and c.takes(f"work|wk << (train) {EXTRA} / !!train!! =EXTRA >> {_UNIT}"):
        name = Name("work", engine=engine_of(c, initials))
        # A work extra moves both ways, whichever way it is facing now.
        trailing_direction(c)
        return name
    # An extra is a freight unless it is called a passenger extra.
    passenger = not c.takes("!!freight|frt|local|light!!") and c.takes("psgr|passenger")
    c.say(f"(train) [motor [car] / !!mc!! =MOTOR =CAR / eng] {EXTRA}|special (train)")
    heading = heading or (compass(c) if c.word() in OPPOSITE else "")
    found = engine_of(c, initials)
    c.maybe("[and] {engine} coupled")
    if heading:
        c.write(heading)
    elif c.is_short and (c.word() not in DIRECTIONS or c.is_at_long_name):
        name = extra_by_engine(c, found, since)
        name = replace(name, passenger=passenger or name.passenger)
        c.words[written:] = [in_full(name).upper()]
        return name
    return Name("extra", engine=found, direction=heading or direction(c), passenger=passenger)


def _numbered(c: Cursor) -> Name:
    """A train called by its number alone, or by its engine."""
    since = c.at
    if c.is_short and lettered_ahead(c) and not c.station_ahead():
        with c.silently():
            found = schedule(c)
        c.write(in_full(name := by_number(c, found, since, False, "")))
        return _dated_with_engine(c, name) if name.kind == "regular" else name
    if not c.is_short or not (c.word() in ENG.split("|") or is_at_bare_number(c)):
        raise Mismatch
    # "2-1", like "2/1", is a section.
    if c.word() in _ORDINAL_FIGURES and c.text[c.token().end : c.token(1).start] == "-":
        with c.silently():
            section, numbered = c.say("{number} {schedule}")
        c.write(str(name := Name("regular", numbered, section)))
        return _dated_with_engine(c, name)
    with c.silently():
        is_engine = c.takes(ENG)
        found = engine(c)
        if c.sees(_ENGINE_VERB):
            raise Mismatch
        heading = "" if c.station_ahead() else c.attempt(compass) or ""
    name = by_number(c, found, since, is_engine, heading)
    c.write(found if name.kind == "engine" and not is_engine else in_full(name))
    return _dated_with_engine(c, name) if name.kind == "regular" else name


@blank
@remembered
def train(c: Cursor) -> Name:
    since = c.at
    name = c.attempt(_extra) or (c.is_short and c.attempt(_numbered)) or _regular(c)
    return replace(name, span=c.span(since))


def _plural(c: Cursor) -> list[Name]:
    """NP 43(a) forbids "Nos 1 and 3" and "Extras 37 and 39 west"; they are read, to be offered back."""
    since, written = c.at, len(c.words)
    count = c.held_back("{number}")[0] if c.word(1) in ("extras", "trains") or c.word(2) == "extras" else None
    is_run_together = c.word() in ("no", "extra") and c.word(2) == "and" and c.token(3).is_figures
    if is_run_together and c.sheet and c.sheet.hauled_by(c.word(3)) and c.word() == "no":
        is_run_together = False
    is_plural = c.word() in ("nos", "numbers", "trains", "extras") and c.word(1) not in ("no", "number")
    if not (is_plural or (is_run_together and c.word(4) not in ("st", "nd", "d", "rd", "th"))):
        c.miss("a train")
    extras = c.word().startswith("extra")
    c.at += 1 + (c.word(1) in ("nos", "engs", "engines"))
    each = "{engine}" if extras else "(no) {number}"
    numbers = [str(c.say(each)[0])]
    while len(numbers) <= MOST_TOGETHER and (more := c.value(f"[and] {each}")) is not None:
        numbers.append(str(more))
    heading = compass(c) if extras else ""
    if count not in (None, len(numbers)):
        message = f"{len(numbers)} trains are named, but the order says {count}."
        raise Unreadable("unreadable", message, c.span(since))
    span = c.span(since)
    names = [
        Name("extra", engine=n, direction=heading, span=span) if extras else Name("regular", n, span=span)
        for n in numbers
    ]
    c.words[written:] = [" AND ".join(str(name).upper() for name in names)]
    c.tag("plural-designation", since)
    return names


@blank
def sections(c: Cursor) -> list[Name]:
    """ "First and Second 1", or "First Second and Third 1"."""
    since = c.at
    each = "{section_number}" if c.takes("!!sections!!") else "{ordinal}"
    is_both = c.takes("!!both sections of!! =FIRST =AND =SECOND")
    numbers = [1, 2] if is_both else c.say(f"{each} [and] {each}")
    while len(numbers) < len(ORDINALS) and (more := c.value(f"[and] {each}")) is not None:
        numbers.append(more)
    c.say("" if each == "{ordinal}" else "!!of!!")
    numbered = c.say("(sections|section (of)) (train) (no|number) {schedule}")[0]
    hauling = [] if c.sees("{engine_numbers} {engine_verb}") else c.value("{engine_numbers}") or []
    if len(hauling) not in (0, len(numbers)):
        message = f"{len(numbers)} sections are named. Give an engine for each, or none."
        raise Unreadable("unreadable", message, c.span(since))
    return [
        Name("regular", numbered, section, number_of_engine, span=c.span(since))
        for section, number_of_engine in zip(numbers, hauling or [""] * len(numbers), strict=True)
    ]


def some_trains(c: Cursor) -> list[Name]:
    since = c.at
    if _is_at_plain_extra(c):
        return [train(c)]
    if joined := c.attempt(sections):
        c.tag("joined-sections", since)
    return joined or c.attempt(_plural) or [train(c)]


def _further_trains(c: Cursor) -> list[Name]:
    c.say("[and]")
    return some_trains(c)


def _chain(c: Cursor) -> tuple[list[Name], list[tuple[int, bool]]]:
    """Trains named one after another; and where each joins the last, and whether with "and"."""
    names = some_trains(c)
    joints: list[tuple[int, bool]] = []
    while True:
        joint = c.at, c.word() == "and"
        if not (more := c.attempt(_further_trains)):
            return names, joints
        names += more
        joints.append(joint)
        if len(names) > MOST_TOGETHER:
            raise Unreadable("unreadable", "Too many trains are named together.", c.span(c.at - 1))


def _next_subject(c: Cursor) -> int:
    """In "for No 2 No 3 and No 5 meet", where this clause's trains end and the next one's begin."""
    since = c.at
    names, joints = _chain(c)
    if not joints or not begins_a_clause(c, names[-1]):
        raise Mismatch
    breaks = [at for at, has_and in joints if not has_and] or [at for at, _ in joints]
    if len(breaks) > 1:
        message = 'It is not plain which of these trains begin the next clause. Join each set with "and".'
        raise Unreadable("unreadable", message, c.span(since))
    return breaks[0]


def is_at_subjects(c: Cursor) -> bool:
    """Whether the trains that come next begin a clause of their own."""
    return bool(c.peek(lambda cursor: begins_a_clause(cursor, _chain(cursor)[0][-1])))


def train_list(c: Cursor, as_subject: bool = False) -> list[Name]:
    is_alone = _is_at_plain_extra(c) and c.word(3) == "at"
    end = None if as_subject or is_alone else c.peek(_next_subject)
    if end is None:
        return _chain(c)[0]
    names = some_trains(c)
    while c.at < end:
        names += _further_trains(c)
    return names


@blank
def trains(c: Cursor) -> list[Name]:
    return train_list(c)


def _heading_of_group(c: Cursor) -> str:
    """ "All trains east"."""
    since = c.at
    c.at += c.word() in ("going", "moving", "running", "bound")
    found = trailing_direction(c) if len(c.word()) > 1 else ""
    c.at = c.at if found else since
    return found


def plain_group(c: Cursor) -> Group:
    since = c.at
    c.say("[all] [other]")
    written = len(c.words)
    heading = c.value("{ward}") or ""
    class_ = c.value("{ordinal} class") or 0
    kind: Literal["all", "extra", "regular"] = "regular" if class_ or c.takes("regular") else "all"
    if kind == "all" and c.takes(f"!!{EXTRA} trains|trns / extras!! =$extras"):
        kind = "extra"
    elif c.at == since and c.word() not in ("trains", "trns"):
        c.miss("a train")
    else:
        c.say("trains|trns")
    if not heading and (heading := _heading_of_group(c)):
        c.words.insert(written, f"{heading}ward".upper())
    return Group(heading, kind, class_, span=c.span(since))


@blank
def group(c: Cursor) -> Group:
    found = plain_group(c)
    # "Extras 37 and 39 west" is no group, but hours may follow one.
    if c.token().is_figures and not is_at_time(c) and c.word(1) not in ("until", "till", "to"):
        c.miss("a train")
    return replace(found, excepted=exceptions(c))


def _excepted(c: Cursor, joiner: str) -> Name:
    name: Name = c.say(f"{joiner} {{train}}")[0]
    since = c.at
    limits = c.maybe("between {station} and {station}") or []
    if limits and name.kind != "work":
        message = f"Only a work extra is excepted between stations. Say what {name} does in its own clause."
        raise Unreadable("unreadable", message, c.span(since))
    return replace(name, between=tuple(limits))


def exceptions(c: Cursor, in_subject: bool = False) -> tuple[Name, ...]:
    """With `in_subject`, the verb that follows the last of them is the group's own."""

    # "Except Extra 37 west has right over" begins a clause of its own (NP 66(j)).
    if c.sees("except {train} has right"):
        return ()
    names: list[Name] = []
    end = None
    while c.at != end:
        is_list = c.sees("[and] except" if names else "except")
        if is_list and not in_subject:
            end = c.peek(_subject_after_exceptions)
        joiner = "[and] except (for)" if is_list else "[and]"
        if not (is_list or names) or not (name := c.attempt(partial(_excepted, joiner=joiner))):
            break
        names.append(name)
    return tuple(names)


def _subject_after_exceptions(c: Cursor) -> int:
    c.say("[and] except (for)")
    while c.takes("{train} between {station} and {station} [and]"):
        if is_at_subjects(c):
            return c.at - (c.tokens[c.at - 1].word == "and")
    return _next_subject(c)


def _classes(c: Cursor) -> list[Group]:
    """ "Second and third class trains", which the book names one class at a time."""
    since = c.at
    with c.silently():
        heading = c.value("(all) [{ward}]") or ""
        classes = c.say("{ordinal} [and] {ordinal} [(and) {ordinal}] class trains")
    groups = [Group(heading, "regular", class_, span=c.span(since)) for class_ in classes]
    c.write(" and ".join(map(str, groups)))
    return groups


@blank
def parties(c: Cursor) -> list[Party]:
    found: list[Party] = list(c.attempt(_classes) or [])
    found = found or ([first] if (first := c.attempt(group)) else list(train_list(c)))
    while not c.sees("and {group} wait") and (more := c.value("and {group}")):
        found.append(more)
    return found
