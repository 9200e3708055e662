"""What a heading says of a train: its number, name, class, direction and days, in any order."""

import re
from dataclasses import dataclass, fields, replace
from functools import lru_cache

from railroad.days import NAMES
from railroad.importing.headings import class_in, days_in, direction_in, plain

_ORDINAL = r"first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|\d(?:st|nd|rd|th|d)"
_CLASS = (rf"\b(?:{_ORDINAL})[ -]?(?:class|cl)\b\.?", r"\bclass:? \d\b", r"\b\d class\b")
_DIRECTION = r"\b(?:(?:west|east|north|south)[ -]?(?:ward|bound)s?(?: trains)?|[wens](?:/?b|wd|bd))\b"
_SIDES = {
    "arrive": r"\b(?:arr?|arrives?|arrival)\b\.?",
    "leave": r"\b(?:lve?|leaves?|dep|dp|departs?|departure)\b\.?",
}
_NUMBER = r"(?!\d+(?:st|nd|rd|th)\b)(?:[a-z]{1,4}-?)?\d{1,5}(?:-?[a-z]{1,2})?(?:\.0+)?(?![\w]|[:./]\d)"
_NUMBERED = (
    rf"(?:\b(?:train|schedule) ?)?(?:\b(?:no|nr|number|train|schedule)|#|№|n[°º])[.:]? ?#?({_NUMBER})",
    rf"(?<![\w:./])({_NUMBER})",
)
_SERVICE = r"\b(?:(passenger|psgr|pass|mixed)|freight|frt|goods)\b\.?"
_LONGEST_DAYS = 14


@dataclass(frozen=True)
class Particulars:
    number: str = ""
    # Whatever else was written.
    name: str = ""
    class_: int | None = None
    direction: str = ""
    days: str = ""
    passenger: bool | None = None
    # "am" or "pm".
    half: str = ""
    # "arrive" or "leave".
    side: str = ""
    # "down" or "up", from "read down".
    reads: str = ""

    def given(self) -> list[str]:
        return [each.name for each in fields(self) if getattr(self, each.name) not in ("", None)]

    def filled_from(self, other: "Particulars") -> "Particulars":
        return replace(other, **{name: getattr(self, name) for name in self.given()})


@lru_cache(maxsize=8192)
def particulars_in(text: str, numbered: bool = True) -> Particulars:
    rest = text

    def cut(*patterns: str) -> re.Match[str] | None:
        nonlocal rest
        found = next(filter(None, (re.search(pattern, rest, re.IGNORECASE) for pattern in patterns)), None)
        rest = f"{rest[: found.start()]} {rest[found.end() :]}" if found else rest
        return found

    class_, reads, way = cut(*_CLASS), cut(r"\bread(?:ing)? (down|up)(?:wards?)?\b"), cut(_DIRECTION)
    side = next((side for side, pattern in _SIDES.items() if cut(pattern)), "")
    half = None if re.search(r"\d[:.]\d\d", text) else cut(r"\b([ap])\.? ?m\b\.?")
    number = cut(*_NUMBERED) if numbered else None
    rest, days = _without_days(rest)
    way = way or cut(r"^\W*(?:west|east|north|south)\W*$", *([r"^\W*[wens]\W*$"] if number else []))
    service = re.search(_SERVICE, rest, re.IGNORECASE)
    cut(rf"^\W*{_SERVICE}(?: trains?)?\W*$", r"^\W*trains?\W*$")
    name = " ".join(re.sub(r"\(\s*\)", " ", rest).split()).strip(' -\u2013\u2014,;:/*"\u201c\u201d')
    return Particulars(
        _written_number(number[1]) if number else "",
        re.sub(r"^\((.*)\)$", r"\1", name) if plain(name) else "",
        class_in(class_[0], labelled=True) if class_ else None,
        direction_in(re.sub(r"(?i)/|(?<=b)d\b", "", way[0]), labelled=True) if way else "",
        days,
        bool(service[1]) if service else None,
        f"{half[1].lower()}m" if half else "",
        side,
        reads[1].lower() if reads else "",
    )


def side_of(text: str) -> str:
    """For a cell that says only Ar or Lv."""
    said = particulars_in(text)
    return said.side if said.given() == ["side"] else ""


def half_of(text: str) -> str:
    """For a cell that says only AM or PM."""
    said = particulars_in(text)
    return said.half if said.given() == ["half"] else ""


def names_a_train(text: str) -> bool:
    """As "No 11" or "Train 11 west" does, and a bare number or a sentence does not."""
    return bool(re.match(_NUMBERED[0], text, re.IGNORECASE)) and len(particulars_in(text).name.split()) < 4


def _written_number(text: str) -> str:
    text = re.sub(r"\.0+$|-", "", text).upper()
    return str(int(text)) if text.isdecimal() else text


def _without_days(text: str) -> tuple[str, str]:
    """One short word among others is part of a name: the Sun Valley does not run on Sundays only."""
    words = text.split()
    if len(words) <= _LONGEST_DAYS and any(map(days_in, re.findall(r"every day|\w+", text.lower()))):
        for length in range(len(words), 0, -1):
            for start in range(len(words) - length + 1):
                span = " ".join(words[start : start + length])
                said = plain(span)
                is_plain = (
                    " " in said or length == len(words) or said.rstrip("s") in (*NAMES, "daily", "weekday")
                )
                if is_plain and (days := days_in(span)):
                    return " ".join(words[:start] + words[start + length :]), days
    return text, ""
