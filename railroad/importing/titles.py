"""What the lines over and under a table say of the whole. Only one that says what it is counts."""

import re
from dataclasses import dataclass, fields, replace
from datetime import datetime

from railroad.importing.headings import days_in, direction_in, in_title_case, plain
from railroad.importing.particulars import particulars_in
from railroad.plan import LONGEST_NAME
from rules.language.dates import MONTHS

_DISTRICT = (
    r"\w (subdivision|subdiv|sub|division|district|spur)$|\bbranch( line)?$|^(subdivision|branch) \w+$"
)


@dataclass(frozen=True)
class Titles:
    railroad: str = ""
    district: str = ""
    timetable: int | None = None
    effective: str = ""
    # Of all the table's trains.
    direction: str = ""
    days: str = ""
    superior: str = ""
    # The half of the day that bold figures stand for.
    bold: str = ""

    @property
    def is_branch(self) -> bool:
        return bool(re.search(r"\b(branch|spur)\b", plain(self.district)))

    def filled_from(self, other: "Titles") -> "Titles":
        return replace(
            other, **{each.name: said for each in fields(self) if (said := getattr(self, each.name))}
        )


def titles_in(line: str) -> Titles:
    parts = [part.strip("# ")[:LONGEST_NAME] for part in re.split(r" [-\u2013\u2014] |[,:()]", line)]

    def first(pattern: str) -> str:
        return in_title_case(next((part for part in parts if re.search(pattern, plain(part))), ""))

    number = re.search(r"time ?table (?:no |number )?([0-9]{1,5})\b", plain(line))
    banners = [said for said in map(particulars_in, parts) if not said.name and not said.number]
    ways = [said.direction for said in banners if said.direction]
    return notes_in(line).filled_from(
        Titles(
            first(r"\w (railroad|railway|rr|ry|lines)\b"),
            first(_DISTRICT),
            int(number[1]) if number else None,
            _effective(plain(line)),
            ways[0] if len(ways) == 1 else "",
            days_in(line) or next((said.days for said in banners if len(parts) < 3 and said.days), ""),
        )
    )


def notes_in(line: str) -> Titles:
    """What may stand under the table as well as over it."""
    words = plain(line)
    superior = re.search(r"(\w+)(?: trains)? (?:are|is) superior|superior direction (?:is )?(\w+)", words)
    return Titles(superior=direction_in(superior[1] or superior[2]) if superior else "", bold=_bold(line))


def _bold(line: str) -> str:
    """From a legend such as "Light figures AM; bold figures PM", or "PM times are in bold"."""
    words = re.sub(r"\b([ap]) m\b", r"\1m", plain(line))
    faces = re.findall(r"\b(light|bold|dark|heavy|black)", words)
    halves = re.findall(r"\b[ap]m\b", words)
    if not faces or len(faces) != len(halves):
        return ""
    return str(halves[0]) if faces[0] != "light" else {"am": "pm", "pm": "am"}[halves[0]]


def _effective(words: str) -> str:
    found = re.search(
        r"effect\w* .*?(?:(?:([a-z]+) (\d\d?)(?:st|nd|rd|th)?|(\d\d?) ([a-z]+)) (1[89]\d\d|2\d\d\d)"
        r"|(1[89]\d\d|2\d\d\d) (\d\d) (\d\d))\b",
        words,
    )
    if not found:
        return ""
    try:
        month = int(found[7] or MONTHS[found[1] or found[4]])
        return datetime(
            int(found[5] or found[6]), month, int(found[2] or found[3] or found[8]), 0, 1
        ).isoformat()
    except (KeyError, ValueError):
        return ""
