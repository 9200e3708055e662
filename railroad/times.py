"""Times of day as people type them outside an order: in an OS, a call, or a spreadsheet."""

import re
from datetime import datetime, time, timedelta

from railroad.errors import BadInput
from rules.language.times import next_after
from rules.model.customs import AM_AND_PM, Customs

_TIME = re.compile(r"([0-9]{1,2})(?:[:.h ]?([0-9]{2}))?(?::00)? ?(?:([ap])\.? ?m?\.?|hours|hrs)?")


def _parts(text: str) -> tuple[int, int, str]:
    found = _TIME.fullmatch(" ".join(text.lower().split()))
    if found and (found[2] or found[3]):
        hour, minute, half = int(found[1]), int(found[2] or 0), found[3] or ""
        if minute < 60 and (1 <= hour <= 12 if half else hour <= 24):
            return hour, minute, half
    raise BadInput(f'"{text[:40]}" is not a time. Write it like 9:15 am or 2115.')


def read_time(text: str) -> time:
    """Without am or pm, by the 24-hour clock."""
    hour, minute, half = _parts(text)
    return time(hour % 12 + 12 * (half == "p") if half else hour % 24, minute)


def most_recent(now: datetime, clock: time) -> datetime:
    """The last time that the clock showed this, allowing for one given a little ahead."""
    moment = datetime.combine((now + timedelta(hours=2)).date(), clock)
    return moment if moment <= now + timedelta(hours=2) else moment - timedelta(days=1)


def _readings(text: str, customs: Customs) -> list[time]:
    """A time as a dispatcher pencils it, where "915" may be of either half of the day."""
    hour, minute, half = _parts(text)
    is_open = customs.clock == 12 and not half and 1 <= hour <= 12 and not text.strip().startswith("0")
    return [read_time(text), *([time((hour + 12) % 24, minute)] if is_open else [])]


def read_recent(text: str, now: datetime, customs: Customs = AM_AND_PM) -> datetime:
    """A time just gone, where "915" is whichever 9:15 is nearer."""
    return min(
        (most_recent(now, clock) for clock in _readings(text, customs)), key=lambda moment: abs(moment - now)
    )


def read_coming(text: str, now: datetime, customs: Customs = AM_AND_PM) -> datetime:
    """A time still to come, where "915" is whichever 9:15 is sooner."""
    return min(next_after(now, clock) for clock in _readings(text, customs))


def read_prepared(text: str, now: datetime, customs: Customs = AM_AND_PM) -> time:
    """A time of the run in hand, where "915" is the first 9:15 from an hour ago on."""
    return read_coming(text, now - timedelta(hours=1), customs).time()
