"""Times of day, and the day on which each falls."""

import re
from datetime import date, datetime, time, timedelta

from rules.language.cursor import Cursor, Unreadable, blank
from rules.language.dates import day
from rules.language.figures import must_agree, spelled

DAY = timedelta(days=1)
# A time without a date is the one that falls in the 24 hours starting this long ago.
RECENT = timedelta(hours=3)
# Further ahead than this, a crew may take a time without a date for the one that has gone by.
DISTANT = timedelta(hours=18)
_HALVES = {"am": "a", "pm": "p", "noon": "noon", "midnight": "midnight", "hours": "h", "hrs": "h", "hr": "h"}
_PARTS_OF_DAY = {"morning": "a", "afternoon": "p", "evening": "p"}
_PAST_THE_HOUR = {("half", "past"): 30, ("quarter", "past"): 15, ("quarter", "after"): 15}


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
    c.at += c.word() == "oclock"
    word = c.word()
    if word in ("a", "p") and c.word(1) == "m":
        c.at += 2
        return word
    if (word, c.word(1)) == ("in", "the") and (half := _PARTS_OF_DAY.get(c.word(2))):
        c.at += 3
        return half
    if word == "this" and (half := _PARTS_OF_DAY.get(c.word(1))):
        c.at += 2
        return half
    # Canadian roads marked the 24-hour clock with a K.
    if word == "k" and c.is_joined and not c.station_ahead():
        c.at += 1
        return "h"
    # A letter standing apart may be a station, unless the order ends there.
    is_letter = word in ("a", "p", "h") and (c.is_joined or (word != "h" and c.word(1) in ("", "for")))
    if word in _HALVES or is_letter:
        c.at += 1
        return _HALVES.get(word, word)
    return ""


def _on_the_clock(hour: int, minute: int, half: str) -> time | None:
    if half in ("noon", "midnight"):
        return time(12 if half == "noon" else 0, minute) if hour == 12 and minute < 60 else None
    if minute > 59 or hour > 24 or (hour == 24 and (minute or half == "p")):
        return None
    if (half == "a" and hour > 12) or (half == "p" and hour == 0):
        return None
    return time(hour % 12 + 12 * (half == "p") if half in ("a", "p") else hour % 24, minute)


def _past_the_hour(c: Cursor, minute: int) -> time:
    c.at += 2
    since = c.at
    if (c.word(), c.word(1)) in _PAST_THE_HOUR:
        c.miss("a time")
    hour = time_of_day(c)
    if hour.minute:
        raise Unreadable("unreadable", "There is no such time of day.", c.span(since))
    return hour.replace(minute=minute)


def time_of_day(c: Cursor) -> time:
    since = c.at
    if c.word() in ("noon", "midnight"):
        c.at += 1
        return time(12 if c.tokens[since].word == "noon" else 0)
    if (offset := _PAST_THE_HOUR.get((c.word(), c.word(1)))) is not None:
        return _past_the_hour(c, offset)
    in_words = spelled(c, is_time=True)
    half = _half_of_day(c) if in_words is not None else ""
    typed = _clock_figures(c)
    if typed and in_words is None:
        half = _half_of_day(c)
        in_words = spelled(c, is_time=True)
    if typed is None and in_words is not None:
        typed = (str(in_words), "") if in_words < 100 else (str(in_words // 100), f"{in_words % 100:02}")
    again = _half_of_day(c) if typed and in_words is not None else ""
    if half and again and half != again:
        raise Unreadable("unreadable", "The time is given as both am and pm.", c.span(since))
    half = half or again
    if typed is None or not (typed[1] or half):
        c.at = since
        c.miss("a time")
    hour, minute = int(typed[0]), int(typed[1] or 0)
    must_agree(c, since, in_words, hour * 100 + minute, *([] if minute else [hour]))
    clock = _on_the_clock(hour, minute, half)
    if clock is None:
        raise Unreadable("unreadable", "There is no such time of day.", c.span(since))
    if c.line.customs.clock == 12 and not half and 1 <= hour <= 12 and not typed[0].startswith("0"):
        c.miss("am or pm")
    return clock


def next_after(start: datetime, clock: time) -> datetime:
    """The first time at or after `start` that the clock shows this."""
    moment = datetime.combine(start.date(), clock)
    return moment if moment >= start else moment + DAY


def nearest(anchor: datetime, clock: time) -> datetime:
    return next_after(anchor - DAY / 2, clock)


@blank
def when(c: Cursor) -> datetime:
    """A time in the body of an order, with its date if one stands before or after it."""
    since, written = c.at, len(c.words)
    on: date | None = c.attempt(day) if c.word().isalpha() else None
    c.at += on is not None and c.word() == "at"
    clock_at = c.at
    clock = time_of_day(c)
    moment = next_after(c.now - RECENT, clock)
    c.words.insert(written, c.book.time(moment, c.line.customs))
    if clock.minute == 0:
        c.tag("even-hour", clock_at)
    on = on or c.value("(on / of) {day}")
    if on is None:
        return moment
    c.tag("dated-time", since)
    return datetime.combine(on, clock)


def time_near(c: Cursor, pattern: str, anchor: datetime | None) -> datetime | None:
    """An optional time that, unless it is dated, belongs with another."""
    since = c.at
    found: datetime | None = c.value(pattern)
    if found is None or anchor is None or c.has_tagged("dated-time", since):
        return found
    return nearest(anchor, found.time())


def hours(c: Cursor, pattern: str) -> tuple[datetime, datetime]:
    """Two times that bound a period. Without a date it is the one now running, or else the next."""
    since, tags = c.at, len(c.tags)
    begins, ends = c.say(pattern)
    dated = [span for name, span in c.tags[tags:] if name == "dated-time"]
    if len(dated) == 1 and dated[0][1] < c.span(since)[1]:
        return begins, next_after(begins + timedelta(minutes=1), ends.time())
    if not dated:
        ends = next_after(c.now + timedelta(minutes=1), ends.time())
    if len(dated) < 2:
        begins = next_after(ends - DAY, begins.time())
    # An order is not written in the morning for hours that began last night.
    if not dated and begins.date() < c.now.date() and begins + DAY - c.now < DISTANT:
        begins, ends = begins + DAY, ends + DAY
        c.tag("either-day", since)
    if not dated and begins.date() > c.now.date() and begins - c.now > DISTANT:
        c.tag("either-day", since)
    if ends <= begins:
        raise Unreadable("wrong-direction", "These hours end before they begin.", c.span(since))
    return begins, ends
