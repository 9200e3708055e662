"""JMRI's fast clock, as a time on the railroad's own date."""

import time
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from railroad.errors import BadInput
from railroad.times import read_time

RUNNING = 2
# JMRI's ticks come a little late, and a step of the clock is entered in the journal.
TOLERANCE = timedelta(seconds=45)
QUARTER_HOUR, DAY = timedelta(minutes=15), timedelta(days=1)


@dataclass
class FastClock:
    instant: datetime | None = None
    rate: float = 1
    running: bool = False
    heard: float = 0
    # JMRI sends UTC, but its clock faces show its own computer's zone, which it does not name.
    offset: timedelta | None = None

    def hear_time(self, data: dict[str, Any]) -> None:
        instant = datetime.fromisoformat(data["time"])
        rate, running = float(data["rate"]), data["state"] == RUNNING
        if not 0 < rate < 1e4:
            raise ValueError(f"a rate of {rate}")
        self.instant = instant if instant.tzinfo else instant.astimezone()
        self.rate, self.running, self.heard = rate, running, time.monotonic()

    def _utc(self) -> datetime:
        assert self.instant is not None
        elapsed = timedelta(seconds=(time.monotonic() - self.heard) * self.rate * self.running)
        return self.instant.replace(tzinfo=None) - (self.instant.utcoffset() or timedelta()) + elapsed

    def hear_face(self, text: object) -> None:
        """The memory IMCURRENTTIME shows what the faces show, which gives the zone in use."""
        try:
            face = read_time(str(text))
        except BadInput:
            return
        if self.instant:
            utc = self._utc()
            gap = datetime.combine(utc.date(), face) - utc
            # The face and the time are pushed apart, so a pair that straddles a jump is passed over.
            if abs(gap - (whole := round(gap / QUARTER_HOUR) * QUARTER_HOUR)) <= timedelta(minutes=2):
                self.offset = whole % DAY

    def nearest(self, to: datetime) -> datetime | None:
        """JMRI's time of day, on whichever day brings it nearest. JMRI's date means nothing here."""
        if self.instant is None or self.offset is None:
            return None
        return to + (self._utc() + self.offset - to + DAY / 2) % DAY - DAY / 2
