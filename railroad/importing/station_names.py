"""Stations' names, without what timetables print beside them."""

import re
from dataclasses import dataclass

from railroad.importing.contents import mostly

_SIDE = r"(?:lv|lve|leave|dep|dp|depart|ar|arr|arrive)\b\.?"
_LEADERS = r"(?:\s*[.\u2026_·]){2,}\s*|\u2026"
_BESIDE = re.compile(rf"^(?:{_LEADERS})?(?:\(?{_SIDE}\)?[ .]+)?(.+?)(?:[ .]+\(?{_SIDE}\)?)?$", re.IGNORECASE)
_OFFICE = re.compile(r"(DN|D|N|TO|T\.O\.)(?:[- ]R)? (?=\w)")
# Water, coal, wye, turntable, telephone and the like, each of which is shown once.
_SYMBOLS = re.compile(r" (?!\w*(\w)\w*\1)([BCFIJKOPQRSTWXYZ]{1,9})$")
_WORDS = (
    "JCT",
    "JC",
    "CITY",
    "ROCK",
    "PORT",
    "FORT",
    "FORK",
    "FORKS",
    "YORK",
    "POST",
    "PIT",
    "CRK",
    "CK",
    "PT",
)
_FOOTNOTES = " *†‡§¶"
_CALL = re.compile(r" ?[(\[]([A-Z]{1,3})[)\]]$")
_DISTANCE = re.compile(r" \(?\d{1,2}\.\d\d?\)?$")


@dataclass(frozen=True)
class Name:
    name: str
    has_office: bool = False
    call: str = ""
    symbols: str = ""


def bare_name(text: str) -> str:
    """Without Ar or Lv, or the dots that lead the eye along."""
    found = _BESIDE.match(re.sub(_LEADERS, " ", text).strip())
    return found[1].strip() if found else text


def without_symbols(names: list[str]) -> list[Name]:
    """A letter beside one name is part of it. Beside many, it stands for an office or a water tank."""
    if mostly(names, _DISTANCE.search):
        names = [_DISTANCE.sub("", name) for name in names]
    offices = [found[1] for name in names if (found := _OFFICE.match(name))]
    has_offices = "DN" in offices or (len(offices) > 1 and set(offices) != {"N"})
    has_symbols = has_offices or mostly(names, _symbols)
    has_calls = sum(1 for name in names if _CALL.search(name)) > 1
    read = []
    for name in names:
        signs = name[len(name.rstrip(_FOOTNOTES)) :]
        name = name.removesuffix(signs)
        office = _OFFICE.match(name) if has_offices else None
        name = name[office.end() :] if office else name
        call = _CALL.search(name) if has_calls else None
        name = name[: call.start()] if call else name
        symbols = _symbols(name) if has_symbols else ""
        read.append(
            Name(
                name.removesuffix(symbols).strip(),
                bool(office),
                call[1] if call else "",
                symbols + signs.strip(),
            )
        )
    return read if len({each.name for each in read}) == len(set(names)) else list(map(Name, names))


def _symbols(name: str) -> str:
    found = _SYMBOLS.search(name)
    return found[2] if found and found[2] not in _WORDS else ""
