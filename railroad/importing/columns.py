"""A schedule's column of times, however they are spelled."""

import re
from dataclasses import dataclass

from railroad.importing.cells import Grid
from railroad.plan import DAY

HALF_DAY = DAY // 2
NO_TIME = re.compile(r"[\s.\-\u2010-\u2015\u2026_|*·•↓↑]*|n/?a|null|none|nan", re.IGNORECASE)
_DATE = re.compile(r"\d{4}-\d\d-\d\d[ T]|\d{1,2}[/.]\d{1,2}[/.]\d{4} ", re.IGNORECASE)
_TIME = re.compile(
    r"(?<!\d)(?P<hour>\d{1,2})(?:[:.,h ]?(?P<minute>\d\d)(?P<seconds>:\d\d(?:\.0+)?)?"
    r"|[.,](?P<tens>\d)|(?= ?[ap]\.?m))(?!\d)"
    r" ?(?:(?P<half>[ap])(?:\.? ?m\.?|(?![a-z]|\.? ?\d))|(?P<noon>noon)|hrs|hours|h\b|uhr)?",
    re.IGNORECASE,
)
# What timetables put beside a time: leave, arrive, regular stop, flag stop.
_MARKS = re.compile(r"(?:\b(?:lv|lve|le|l|leave|dp|dep|d|ar|arr|arrive|a|s|f|c)\b|[\W_])*", re.IGNORECASE)


@dataclass(frozen=True)
class Figure:
    row: int
    minutes: int
    # Whether it shows its half of the day: by am or pm, or as only a 24-hour time can.
    is_certain: bool
    has_half: bool = False


def figures_in(grid: Grid, row: int, column: int) -> list[Figure]:
    text = _DATE.sub("", grid.at(row, column))
    if NO_TIME.fullmatch(text):
        return []
    if re.fullmatch(r"[01][.,]\d{3,}", text):
        # A time cell saved as the spreadsheet holds it, in days.
        return [Figure(row, round(float(text.replace(",", ".")) * DAY) % DAY, True)]
    found = list(_TIME.finditer(text))
    if not 1 <= len(found) <= 2 or not _MARKS.fullmatch(_TIME.sub(" ", text)):
        raise grid.wrong(row, column, "this is not a time, or an arriving and a leaving time.")
    return [_figure(grid, row, column, each) for each in found]


def _figure(grid: Grid, row: int, column: int, found: re.Match[str]) -> Figure:
    # A spreadsheet takes 8.30 for a number, and drops its last nought.
    hour, minute = int(found["hour"]), int(found["minute"] or f"{found['tens'] or 0}0")
    half = "p" if found["noon"] else (found["half"] or "").lower()
    if minute > 59 or hour > 24 or (half and not 1 <= hour <= 12 and (hour, half) != (0, "a")):
        raise grid.wrong(row, column, "there is no such time of day.")
    if half:
        return Figure(row, (hour % 12 + 12 * (half == "p")) * 60 + minute, True, has_half=True)
    is_certain = hour > 12 or found["hour"].startswith("0") or bool(found["seconds"])
    return Figure(row, (hour * 60 + minute) % DAY, is_certain)


def in_sequence(figures: list[Figure], by_24_hours: bool) -> list[int] | None:
    """Minutes from the first midnight, for figures in running order; None if nothing fixes am or pm.

    A time without its half of the day is the one nearest its neighbour.
    """
    anchor = next((n for n, figure in enumerate(figures) if figure.is_certain or by_24_hours), None)
    if anchor is None:
        return None
    minutes = {anchor: figures[anchor].minutes}
    for n in [*range(anchor + 1, len(figures)), *range(anchor - 1, -1, -1)]:
        cycle = DAY if figures[n].is_certain or by_24_hours else HALF_DAY
        if n > anchor:
            minutes[n] = minutes[n - 1] + (figures[n].minutes - minutes[n - 1]) % cycle
        else:
            minutes[n] = minutes[n + 1] - (minutes[n + 1] - figures[n].minutes) % cycle
    return [minutes[n] for n in range(len(figures))]
