"""Numbers, times, dates and mileposts, in figures, in words, or in both."""

import re
from datetime import date, datetime, time, timedelta

from rules.language.cursor import Cursor, Unreadable, blank

_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
    "sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
NUMBER_WORDS = (
    {word: n for n, word in enumerate(_SMALL.split())}
    | {word: 20 + 10 * n for n, word in enumerate(_TENS.split())}
    | {"naught": 0, "nought": 0, "oh": 0, "hundred": 100, "thousand": 1000}
)
_MONTHS = "january february march april may june july august september october november december"
MONTHS = {form: n for n, month in enumerate(_MONTHS.split(), 1) for form in (month, month[:3])} | {"sept": 9}
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
WEEKDAYS = {form: n for n, day in enumerate(_WEEKDAYS.split()) for form in (day, day[:3], day[:4], day[:5])}

# A time without a date is the one that falls in the 24 hours starting this long ago.
RECENT = timedelta(hours=3)
LONGEST_NUMBER = 6


def _spelled(c: Cursor) -> int | None:
    """Reads "six hundred three", "six naught three" and "ten fifteen" alike."""
    values: list[int] = []
    while c.word() in NUMBER_WORDS and len(values) < 8:
        values.append(NUMBER_WORDS[c.word()])
        c.at += 1
        if values[-1] >= 100 and c.word() == "and" and c.word(1) in NUMBER_WORDS:
            c.at += 1
    if not values:
        return None
    if max(values) >= 100:
        total = part = 0
        for value in values:
            if value == 1000:
                total, part = total + max(part, 1) * 1000, 0
            else:
                part = max(part, 1) * 100 if value == 100 else part + value
        return total + part
    groups: list[int] = []
    for value in values:
        if groups and groups[-1] >= 20 and groups[-1] % 10 == 0 and 0 < value < 10:
            groups[-1] += value
        else:
            groups.append(value)
    return int("".join(map(str, groups)))


def _must_agree(c: Cursor, since: int, spelled: int | None, *figures: int) -> None:
    if spelled is not None and spelled not in figures:
        raise Unreadable(
            "unreadable", f"The words say {spelled} and the figures say {figures[0]}.", c.span(since)
        )


@blank
def number(c: Cursor) -> int:
    since = c.at
    value = _spelled(c)
    if c.token().is_figures and len(c.word()) <= LONGEST_NUMBER:
        figures = int(c.word())
        c.at += 1
        _must_agree(c, since, _spelled(c) if value is None else value, figures)
        value = figures
    if value is None:
        c.miss("a number")
    c.write(str(value))
    return value


def _clock_figures(c: Cursor) -> tuple[str, str] | None:
    """Hour and minute as typed: 1145, 11:45, 11.45, 11 45, 11h45; or an hour alone, with no minute."""
    if found := re.fullmatch(r"([0-9]{1,2})[.:]?([0-9]{2})(?::00)?", c.word()):
        c.at += 1
        return found[1], found[2]
    if not re.fullmatch(r"[0-9]{1,2}", c.word()):
        return None
    hour = c.word()
    c.at += 1
    skip = int(c.word() == "h")
    if re.fullmatch(r"[0-9]{2}", minute := c.word(skip)):
        c.at += 1 + skip
        return hour, minute
    return hour, ""


def _half_of_day(c: Cursor) -> str:
    if c.word() == "oclock":
        c.at += 1
    word = c.word()
    if word in ("a", "p") and c.word(1) == "m":
        c.at += 2
    elif word in ("am", "pm", "noon", "midnight", "hours", "hrs", "hr") or (
        word in ("a", "p", "h") and c.is_joined
    ):
        c.at += 1
    else:
        return ""
    return {"n": "p", "m": "a"}.get(word[0], word[0])


def time_of_day(c: Cursor) -> time:
    since = c.at
    if c.word() in ("noon", "midnight"):
        c.at += 1
        return time(12 if c.tokens[since].word == "noon" else 0)
    spelled = _spelled(c)
    half = _half_of_day(c) if spelled is not None else ""
    typed = _clock_figures(c)
    if typed and spelled is None:
        half = _half_of_day(c)
        spelled = _spelled(c)
    if typed is None and spelled is not None:
        typed = (str(spelled), "") if spelled < 100 else (str(spelled // 100), f"{spelled % 100:02}")
    again = _half_of_day(c) if typed and (spelled is not None) else ""
    if half and again and half != again:
        raise Unreadable("unreadable", "The time is given as both am and pm.", c.span(since))
    half = half or again
    if typed is None or not (typed[1] or half):
        c.at = since
        c.miss("a time")
    hour, minute = int(typed[0]), int(typed[1] or 0)
    _must_agree(c, since, spelled, hour * 100 + minute, *([] if minute else [hour]))
    if hour > 24 or minute > 59 or (half == "a" and hour > 12) or (half == "p" and hour in (0, 24)):
        raise Unreadable("unreadable", "There is no such time of day.", c.span(since))
    if half in ("a", "p"):
        hour = hour % 12 + 12 * (half == "p")
    elif not half and 1 <= hour <= 12 and not typed[0].startswith("0"):
        c.miss("am or pm")
    return time(hour % 24, minute)


def next_after(start: datetime, clock: time) -> datetime:
    """The first time at or after `start` that the clock shows this."""
    moment = datetime.combine(start.date(), clock)
    return moment if moment >= start else moment + timedelta(days=1)


@blank
def when(c: Cursor) -> datetime:
    """A time in the body of an order, with its date if one follows."""
    since = c.at
    clock = time_of_day(c)
    moment = next_after(c.now - RECENT, clock)
    c.write(c.book.time(moment))
    if clock.minute == 0:
        c.tag("even-hour", since)
    if (day := c.value("(on / of) {day}")) is not None:
        c.tag("dated-time", since)
        return datetime.combine(day, clock)
    return moment


def hours(c: Cursor, pattern: str) -> tuple[datetime, datetime]:
    """Two times that bound a period. It ends the next time the clock shows the second."""
    since, tags = c.at, len(c.tags)
    begins, ends = c.say(pattern)
    dated = [span for name, span in c.tags[tags:] if name == "dated-time"]
    if not dated:
        ends = next_after(c.now + timedelta(minutes=1), ends.time())
    elif len(dated) == 1 and dated[0][1] < c.span(since)[1]:
        return begins, next_after(begins + timedelta(minutes=1), ends.time())
    if len(dated) < 2:
        begins = next_after(ends - timedelta(days=1), begins.time())
    if ends <= begins:
        raise Unreadable("wrong-direction", "These hours end before they begin.", c.span(since))
    return begins, ends


def _day_of_month(c: Cursor) -> int:
    if not re.fullmatch(r"[0-9]{1,2}", c.word()):
        c.miss("the day of the month")
    c.at += 1
    day = int(c.tokens[c.at - 1].word)
    if c.is_joined and c.word() in ("st", "nd", "rd", "th", "d"):
        c.at += 1
    return day


def _month(c: Cursor) -> int:
    if c.word() not in MONTHS or (c.word(), c.word(1)) == ("may", "go"):
        c.miss("a date")
    c.at += 1
    return MONTHS[c.tokens[c.at - 1].word]


def _day_then_month(c: Cursor) -> list[tuple[int, int]]:
    if not c.token().is_figures:
        c.miss("a date")
    day = _day_of_month(c)
    c.say("(of)")
    return [(_month(c), day)]


def _month_and_day(c: Cursor) -> tuple[list[tuple[int, int]], int | None]:
    """Every month and day that the words could mean, and the year if it is given."""
    if found := re.fullmatch(r"([0-9]{4})-([0-9]{2})-([0-9]{2})", c.word()):
        c.at += 1
        return [(int(found[2]), int(found[3]))], int(found[1])
    if found := re.fullmatch(r"([0-9]{1,2})/([0-9]{1,2})(?:/([0-9]{4}|[0-9]{2}))?", c.word()):
        c.at += 1
        first, second, year = int(found[1]), int(found[2]), int(found[3] or c.now.year)
        year += c.now.year // 100 * 100 if year < 100 else 0
        return list({(first, second), (second, first)}), year if found[3] else None
    readings = c.attempt(_day_then_month) or [(_month(c), _day_of_month(c))]
    if re.fullmatch(r"[0-9]{4}", c.word()) and abs(int(c.word()) - c.now.year) <= 1 and not _is_time(c):
        c.at += 1
        return readings, int(c.tokens[c.at - 1].word)
    return readings, None


def _is_time(c: Cursor) -> bool:
    return c.word(1) in ("hours", "hrs")


@blank
def day(c: Cursor) -> date:
    """A date without a year is the nearest such date."""
    since = c.at
    weekday = WEEKDAYS.get(c.word())
    c.at += weekday is not None
    readings, year = _month_and_day(c)
    dates = []
    for month, day_number in readings:
        for candidate in [year] if year else range(c.now.year - 1, c.now.year + 2):
            try:
                dates.append(date(candidate, month, day_number))
            except ValueError:
                continue
    if not dates:
        raise Unreadable("unreadable", "There is no such date.", c.span(since))
    dates.sort(key=lambda each: abs(each - c.now.date()))
    near = [each for each in dates if abs(each - c.now.date()) <= timedelta(days=7)]
    if len({each.month for each in dates}) > 1 and len(near) != 1:
        raise Unreadable("unreadable", "That date can be read two ways. Name the month.", c.span(since))
    found = dates[0]
    if weekday is not None and weekday != found.weekday():
        raise Unreadable("unreadable", f"{found:%B} {found.day} is a {found:%A}.", c.span(since))
    c.write(f"{found:%A}" if weekday is not None else "", written_date(found))
    c.write(str(found.year) if abs(found - c.now.date()) > timedelta(days=180) else "")
    return found


def written_date(on: date) -> str:
    return f"{_MONTHS.split()[on.month - 1][:3].title()} {on.day}"


@blank
def minutes(c: Cursor) -> int:
    """A run-late's time: "50 mins", "2 hours", "1 hour and 10 mins"."""
    since = c.at
    total = 0
    with c.silently():
        found = c.maybe("{number} hours|hour|hrs|hr|h")
    if found:
        total = 60 * found[0]
        c.write(str(found[0]), "HOUR" if found[0] == 1 else "HOURS")
    rest = c.maybe("[and] {number} mins|min|minutes|minute|m")
    if not found and not rest:
        c.miss("minutes or hours")
    total += rest[0] if rest else 0
    if not 0 < total < 12 * 60:
        raise Unreadable("unreadable", "A train can be run late by less than twelve hours.", c.span(since))
    return int(total)


@blank
def mile(c: Cursor) -> float:
    """A milepost, with the poles or feet that place a point beyond it."""
    since = c.at
    feet, heading = c.maybe("{number} feet|ft {direction} of") or (0, "")
    c.say("<< mp|milepost / !!mile post / m p / mile!! =MP >>")
    if re.fullmatch(r"[0-9]{1,5}\.[0-9]{1,3}", c.word()):
        post = float(c.word())
        c.write(c.word())
        c.at += 1
        c.tag("slow-fraction", since)
    else:
        post = number(c)
    if found := re.fullmatch(r"([1-7])[/\u2044]([2-8])", c.word()):
        post += int(found[1]) / int(found[2])
        c.write(f"{found[1]}/{found[2]}")
        c.at += 1
        c.tag("slow-fraction", since)
    for sign, word in ((1, "plus"), (-1, "minus")):
        if (beyond := c.value(word + " {number} [feet|ft]")) is not None:
            post += sign * beyond / 5280
            c.tag("slow-fraction", since)
    c.maybe("pole {number}")
    rising = 1 if c.line.stations[-1].mile > c.line.stations[0].mile else -1
    return round(post + int(feet) / 5280 * c.line.step(heading) * rising, 3)
