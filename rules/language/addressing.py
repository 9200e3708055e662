"""Reads addresses: "No 2 at Z, Westward extra trains at A, Opr at K"."""

from dataclasses import dataclass, replace
from datetime import datetime

from rules.language.cursor import Cursor, Mismatch, Tangled, Unreadable, blank
from rules.language.designations import ENG, plain_group, train_list
from rules.language.loop_ends import Headings, mentions, spelled_out
from rules.language.reader import LONGEST_ORDER, TANGLED, got_further
from rules.language.sheet import Sheet
from rules.language.stoppages import Stoppage, stoppage_at
from rules.model.addressees import Addressee
from rules.model.line import Line
from rules.model.names import NOWHERE, Group, Name, Party
from rules.model.rulebooks import Rulebook


@dataclass(frozen=True)
class Addressing:
    addressees: tuple[Addressee, ...] = ()
    tags: frozenset[str] = frozenset()
    stoppage: Stoppage | None = None


_CREW = "(c&e / c and e / condr / engr / conductor and engineer / conductor / engineer) (of)"
_UNIT = f"<< {ENG} / motor car / mc / weedburner / wb >>"
_CARRIER = f"{_CREW} {{train}} at {{station}}"


@blank
def known_engine(c: Cursor) -> None:
    """An engine on the sheet that is no train now, and that the order may make one."""
    if not (c.sheet and c.token().is_figures and c.sheet.hauled_by(c.word())):
        raise Mismatch


def _whom(c: Cursor) -> list[Party | str]:
    since = c.at
    c.say(_CREW)
    if c.takes("opr|operator|operators|op"):
        return ["Opr"]
    if c.takes("<< yardmaster / yard engines|engs >>"):
        return ["Yardmaster"]
    if c.takes("all concerned"):
        raise Unreadable("improper-address", 'An order is never addressed to "All Concerned".', c.span(since))
    if c.sees("all {ward}"):
        c.tag("address-all", since)
    if (heading := c.maybe("[all] [{ward}] freight|frt|passenger|psgr trains @address-service")) is not None:
        return [Group(heading[0] if heading else "")]
    if not c.sees("{train}") and (
        engine := c.value(f"<< {_UNIT} / {{short}} {{known_engine}} >> {{engine}}")
    ):
        return [Name("engine", engine=engine, span=c.span(since))]
    group = c.attempt(plain_group)
    return [group] if group and not c.token().is_figures else _trains(c, since)


def _trains(c: Cursor, since: int) -> list[Party | str]:
    c.at = since
    c.say(_CREW)
    return list(train_list(c, as_subject=True))


def _address(c: Cursor) -> list[Addressee]:
    since = c.at
    whom = _whom(c)
    while not c.sees("<< at / {short} {station} >>"):
        c.maybe("and")
        if c.done:
            c.miss("at")
        whom += _whom(c)
    made = Addressee(None, c.say("<< at / {short} >> {station}")[0])
    if c.word() == "c/o":
        c.at += 1
        carrier = c.say(_CARRIER)
    else:
        carrier = c.maybe(f"(in) << care of / c o >> {_CARRIER}") or []
    if carrier:
        made = replace(made, care_of=carrier[0], care_at=carrier[1])
    if c.takes("by telephone|phone"):
        made = replace(made, copied_by="telephone")
    elif c.takes("by radio"):
        made = replace(made, copied_by="radio")
    made = replace(made, relayed_by=c.value("<< via / relayed by|at >> {station}"), span=c.span(since))
    return [replace(made, title=who) if isinstance(who, str) else replace(made, party=who) for who in whom]


def read_addresses(
    text: str, line: Line, book: Rulebook, now: datetime, sheet: Sheet | None = None
) -> Addressing:
    """With a sheet, addresses that cannot be read in full are tried again as shorthand."""
    if len(text) > LONGEST_ORDER:
        message = f"The addresses may be {LONGEST_ORDER:,} characters long."
        return Addressing(stoppage=Stoppage("improper-address", message, NOWHERE))
    if not (spans := mentions(text, line)):
        return _read_addresses(text, line, book, now, sheet)
    readings = [_read_addresses(named, line, book, now, sheet) for _, named in spelled_out(text, line, spans)]
    if readings and all(each.stoppage for each in readings):
        return readings[0]
    fits = Headings(line, sheet).fit_address
    fitting = [each for each in readings if not each.stoppage and all(map(fits, each.addressees))]
    doubt = Stoppage("improper-address", f"In the address: {line.which_end}", NOWHERE)
    return fitting[0] if len(fitting) == 1 else Addressing(stoppage=doubt)


def _read_addresses(text: str, line: Line, book: Rulebook, now: datetime, sheet: Sheet | None) -> Addressing:
    whole = Cursor(text, line, book, now, sheet)
    addressing = _addressing(whole)
    if sheet is None or addressing.stoppage is None or addressing.stoppage.rule == "improper-address":
        return addressing
    short = Cursor(text, line, book, now, sheet, is_short=True)
    again = _addressing(short)
    return again if again.stoppage is None or got_further(short, whole) else addressing


def _addressing(c: Cursor) -> Addressing:
    addressees: list[Addressee] = []
    try:
        c.say("(to)")
        while not c.done:
            c.say("(and)")
            addressees += _address(c)
    except Unreadable as wrong:
        c.furthest = len(c.tokens)
        return Addressing(stoppage=Stoppage(wrong.rule, wrong.message, NOWHERE))
    except Tangled:
        return Addressing(stoppage=Stoppage("improper-address", TANGLED, NOWHERE))
    except Mismatch:
        stopped = stoppage_at(c)
        message = "In the address: " + stopped.message.replace("The order stops", "It stops")
        return Addressing(stoppage=Stoppage(stopped.rule, message, NOWHERE))
    return Addressing(tuple(dict.fromkeys(addressees)), frozenset(name for name, _ in c.tags))


def read_train(text: str, line: Line, book: Rulebook, now: datetime) -> Name | Stoppage:
    """One train's name by itself, as in a call or an OS."""
    if len(text) > LONGEST_ORDER:
        return Stoppage("unknown-train", "That is too long for the name of a train.", NOWHERE)
    c = Cursor(text, line, book, now)
    try:
        engine = None if c.sees("{train}") else c.value(f"{ENG} {{engine}}")
        name: Name = Name("engine", engine=engine) if engine else c.say("{train}")[0]
        if not c.done:
            c.miss("nothing more")
    except Unreadable as wrong:
        return Stoppage(wrong.rule, wrong.message, NOWHERE)
    except Mismatch:
        message = f'"{text[:60]}" is no train. Write it like No 2, Second 1, Extra 99 west or Work Extra 292.'
        return Stoppage("unknown-train", message, NOWHERE)
    return name
