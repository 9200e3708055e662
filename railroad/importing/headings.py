"""What the words round a spreadsheet's times say: which column is which, and which row."""

import re
from functools import lru_cache

from railroad.days import read_days, written_days
from rules.language.places import DIRECTIONS
from rules.language.tokens import fold
from rules.model.names import ORDINALS

_COLUMNS = {
    "name": r"(stations?|stns?|sta|locations?|towns?|places?|stops?)( names?)?|names?"
    r"|stations? (and )?sidings|stations (and )?\w+",
    "between": r"(miles?|dist\w*|km|kilomet\w+) (between|(from|to) (the )?(prev\w*|last|next))( .*)?",
    "mile": r"(miles?|mi|mp|m p|mile ?posts?|mileage|dist|distance|km|kilomet\w+)( .*)?",
    "hours": r"(office )?hours( open)?|open",
    "office": r"((train order|telegraph|station|office|to|t o) )?"
    r"(offices?|calls?|codes?|call ?signs?|call letters)|telegraph|t o",
    "siding": r"(.* )?(sidings?|capacity|cars|passing tracks?|loops?)( .*)?",
    "register": r"(train )?(registers?|reg)( stations?)?",
    "yard": r"yards?( limits?)?",
    "minutes": r"dwell|wait|layover|(run|running|stop|dwell) (time|min\w*)|min(ute)?s",
    "remarks": r"remarks?|notes?|comments?|meets?( .*)?|station (no|numbers?)|tracks?|elev\w*( .*)?",
}
_LABELS = {
    "class": r"(train )?class(es)?",
    "direction": r"directions?|dir|bound",
    "days": r"days?( .*)?|runs|frequency|operates",
    "passenger": r"passengers?|(train )?type|service|kind",
    "number": r"(trains?|schedules?)( (no|nr|number|id|symbol)s?)?|nos?|numbers?|symbols?",
    "name": r"(train )?names?|description",
}
_COLUMN, _LABEL = (
    re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in kinds.items()))
    for kinds in (_COLUMNS, _LABELS)
)
_FOOTER = re.compile(
    r"\b(time (over|on|in)|(running|elapsed|schedule|total|trip|journey) time"
    r"|av(era)?ge?\.? (speed|miles|mph)|(miles|speed) per hour)\b"
    r"|^(totals?|elapsed|duration|mph|average)\W*(miles|time|hours|minutes|mph)?\W*$",
    re.IGNORECASE,
)
_CLASSES = {word: n for n, name in enumerate(ORDINALS[:9], 1) for word in (name.lower(), str(n))}
_CLASSES |= {"i": 1, "ii": 2, "iii": 3, "iv": 4}
YES, NO = ("yes", "y", "x", "true", "1", "r", "t", "✓", "✔"), ("", "no", "n", "false", "0", "f", "-", "—")


@lru_cache(maxsize=8192)
def plain(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=\d)[.,]0+$", "", fold(text))))


def _which(text: str, kinds: re.Pattern[str]) -> str:
    found = kinds.fullmatch(plain(text))
    return str(found.lastgroup) if found else ""


@lru_cache(maxsize=8192)
def column_kind(text: str) -> str:
    return _which(text, _COLUMN)


def heads_stations(text: str) -> bool:
    return column_kind(text) == "name"


@lru_cache(maxsize=8192)
def row_label(text: str) -> str:
    return _which(text, _LABEL)


def is_about_crews(text: str) -> bool:
    """The label of a row whose numbers are not the trains' own."""
    return bool(re.match(r"eng|loco|power|crew|conductor|cab|dcc|address|throttle|cars|tons", plain(text)))


def is_footer(text: str) -> bool:
    """The label of a row of running times or speeds, which look like times of day."""
    return bool(_FOOTER.search(text))


def class_in(text: str, labelled: bool = False) -> int | None:
    words = re.sub(r"(?<=\d)(st|nd|rd|th|d)\b", "", plain(text)).split()
    if "class" in words or labelled:
        return next((_CLASSES[word] for word in words if word in _CLASSES), None)
    return None


def direction_in(text: str, labelled: bool = False) -> str:
    words = (word for word in plain(text).split() if labelled or len(word) > 3)
    return next((DIRECTIONS[word] for word in words if word in DIRECTIONS), "")


@lru_cache(maxsize=8192)
def days_in(text: str) -> str:
    return written_days(days) if (days := read_days(fold(text))) else ""


def in_title_case(name: str) -> str:
    """For a name all in one case. One in mixed case is as its author wants it."""
    if not (name.isupper() or name.islower()):
        return name
    return re.sub(r"[^\W\d_]+(?:['\u2019][sS]\b)?", lambda word: word[0].capitalize(), name)
