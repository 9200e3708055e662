"""The times in a cell, however they are spelled, and a column of them in running order."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from railroad.plan import DAY

HALF_DAY = DAY // 2
NO_TIME = re.compile(r"[\s.\-\u2010-\u2015\u2026_|*·•↓↑▼▲=~/\\<>]*|n/?a|null|none|nan", re.IGNORECASE)
DITTO = re.compile(r"""["\u201c\u201d\u201e\u2033\u3003]+|''|,,|do\.|ditto""", re.IGNORECASE)
_DATE = re.compile(r"\d{4}-\d\d-\d\d[ T]|\d{1,2}[/.]\d{1,2}[/.]\d{4} ", re.IGNORECASE)
_HALF = (
    r" ?(?:(?P<half>[ap])(?:\.? ?m\b\.?|(?![a-z]|\.? ?\d))"
    r"|(?P<noon>noon)|(?P<midnight>midn\w*)|hrs|hours|h\b|uhr)?"
)
# With something between its hours and its minutes, or with am or pm, it is not a train's number.
_PLAINLY_A_TIME = re.compile(
    r"(?<![\d.:])(?P<hour>\d{1,2})(?:[:.,h](?P<minute>\d\d)(?P<seconds>:\d\d(?:\.0+)?)?(?![\d:])"
    r"|(?: ?(?P<joined>\d\d))?(?= ?(?:[ap]\.?m\b|noon|midn))| ?(?P<lettered>\d\d)(?=[ap]\b))" + _HALF,
    re.IGNORECASE,
)
_PERHAPS_A_TIME = re.compile(
    r"(?<![\d.:,])(?P<hour>\d{1,2})(?: ?(?P<minute>\d\d)(?:\.0)?|[.,](?P<tens>\d))(?![\d.,])" + _HALF,
    re.IGNORECASE,
)
# What timetables put beside a time: leave, arrive, regular stop, flag stop, a meet, a footnote's sign.
_MARKS = re.compile(
    r"\b(?:lv|lve|le|leave|dp|dep|ar|arr|arrive|meets?|pass|nos?|and|[a-z])\b|[\W_¹²³⁴⁵⁶⁷⁸⁹]", re.IGNORECASE
)
_FRACTION = re.compile(r"[01][.,]\d{3,}")


@dataclass(frozen=True)
class Figure:
    row: int
    minutes: int
    # Whether it shows its half of the day: by am or pm, or as only a 24-hour time can.
    is_certain: bool
    has_half: bool = False
    column: int = 0
    # Written 08:05, or in a time cell: by the 24-hour clock, unless something says otherwise.
    is_padded: bool = False
    is_time_cell: bool = False

    def in_half(self, half: str) -> "Figure":
        minutes = self.minutes % HALF_DAY + HALF_DAY * half.startswith("p")
        return self if self.is_certain else replace(self, minutes=minutes, is_certain=True, has_half=True)


class NoSuchTime(ValueError):
    """The message says what is wrong with the cell."""


_NOT_A_TIME = "this is not a time, or an arriving and a leaving time."


def is_fraction(text: str) -> bool:
    """A time cell saved as the spreadsheet holds it, in days."""
    return bool(_FRACTION.fullmatch(text))


@lru_cache(maxsize=8192)
def looks_like_a_time(text: str) -> bool:
    """Whether it could hardly be anything else. 805 and 8.3 are times only in a train's column."""
    if is_fraction(text) or re.fullmatch(r"0\d[0-5]\d|\d{3,4} ?[/-] ?\d{3,4}", text):
        return True
    text = _DATE.sub("", text)
    found = _PLAINLY_A_TIME.search(text)
    if not found or (":" not in text and (int(found["hour"]) > 24 or int(found["minute"] or 0) > 59)):
        return False
    return not _MARKS.sub("", re.sub(r"\d", " ", _PLAINLY_A_TIME.sub(" ", text)))


@lru_cache(maxsize=8192)
def read_times(
    text: str, trains: frozenset[str] = frozenset(), numbers: str = ""
) -> tuple[list[Figure], list[str]]:
    """A cell's times, and which of `trains` it shows as met there.

    `numbers` says what the table's bare numbers are: "days" (0.25), "digits" (805, 6) or "hours" (8.05, 9).
    """
    text = re.sub(r"(?i)^(noon|midnight)$", r"12 \1", _DATE.sub("", text))
    if is_fraction(text) or (numbers == "days" and re.fullmatch(r"[01]([.,]\d+)?", text)):
        return [Figure(0, round(float(text.replace(",", ".")) * DAY) % DAY, True)], []
    if numbers and re.fullmatch(r"\d\d?", text):
        text = text.zfill(4) if numbers == "digits" else f"{text}.00" if numbers == "hours" else text
    spelling = _PLAINLY_A_TIME if _PLAINLY_A_TIME.search(text) else _PERHAPS_A_TIME
    met = []
    if spelling is _PERHAPS_A_TIME and len(bare := re.findall(r"\b\d{3,}\b", text)) > 1:
        # In "830 902", a number that is a train's is that train.
        met = [each for each in bare if each in trains][trains.issuperset(bare) :]
        text = re.sub(r"\d+", lambda found: "" if found[0] in met else found[0], text)
    found, words = list(spelling.finditer(text)), _MARKS.sub(" ", spelling.sub(" ", text)).split()
    is_bracketed = set(re.findall(r"\d+(?=[^()\[\]]*[)\]])", text))
    if not 1 <= len(found) <= 2 or any(w.upper() not in trains and w not in is_bracketed for w in words):
        raise NoSuchTime(_NOT_A_TIME)
    return [_figure(each.groupdict()) for each in found], met + words


def _figure(found: dict[str, str | None]) -> Figure:
    written = found["hour"] or ""
    # A spreadsheet takes 8.30 for a number, and drops its last nought.
    minutes = found["minute"] or found.get("joined") or found.get("lettered") or f"{found.get('tens') or 0}0"
    hour, minute = int(written), int(minutes)
    half = "p" if found["noon"] else "a" if found["midnight"] else (found["half"] or "").lower()
    if minute > 59 or hour > 24 or (half and not 1 <= hour <= 12 and (hour, half) != (0, "a")):
        raise NoSuchTime("there is no such time of day.")
    figure = Figure(
        0,
        (hour * 60 + minute) % DAY,
        not half and not 1 <= hour <= 12,
        is_padded=written.startswith("0"),
        is_time_cell=bool(found.get("seconds")),
    )
    return figure.in_half(half) if half else figure


def in_sequence(figures: list[Figure], by_24_hours: bool, may_go_back: bool = False) -> list[int] | None:
    """Minutes from the first midnight, for figures in running order; None if nothing fixes am or pm.

    A time without its half of the day is the one nearest its neighbour. With `may_go_back`, a time
    that is a little before the last is taken for a slip, and not for one on the next day.
    """
    anchor = next((n for n, figure in enumerate(figures) if figure.is_certain or by_24_hours), None)
    if anchor is None:
        return None
    minutes = {anchor: figures[anchor].minutes}
    for n in [*range(anchor + 1, len(figures)), *range(anchor - 1, -1, -1)]:
        cycle = DAY if figures[n].is_certain or by_24_hours else HALF_DAY
        slip = may_go_back * (HALF_DAY - 1 if cycle == DAY else HALF_DAY // 4)
        if n > anchor:
            minutes[n] = minutes[n - 1] + (figures[n].minutes - minutes[n - 1] + slip) % cycle - slip
        else:
            minutes[n] = minutes[n + 1] - (minutes[n + 1] - figures[n].minutes + slip) % cycle + slip
    return [minutes[n] for n in range(len(figures))]
