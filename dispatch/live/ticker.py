"""The thread that brings the books up to the clock, whether or not any screen is open."""

import logging
from datetime import datetime
from threading import Event, Thread

from django.db import DatabaseError, connection

from orders.watch import keep_watch
from railroad.errors import Declined
from railroad.models import District

TICK_SECONDS = 1.0
log = logging.getLogger(__name__)


class Ticker(Thread):
    def __init__(self) -> None:
        super().__init__(name="ticker", daemon=True)
        self.stopping = Event()
        self.watched: dict[int, datetime] = {}

    def stop(self) -> None:
        self.stopping.set()
        self.join()

    def run(self) -> None:
        while not self.stopping.wait(TICK_SECONDS):
            try:
                self.tick()
            except (DatabaseError, Declined) as error:
                log.warning("The books could not be brought up to the clock: %s", error)
                connection.close()
            except Exception:
                log.exception("The books could not be brought up to the clock")
        connection.close()

    def tick(self) -> None:
        for district in (
            District.objects.filter(railroad__closed=None).select_related("railroad").defer("plan")
        ):
            now = district.railroad.now()
            if self.watched.get(district.pk) != now:
                keep_watch(district)
                self.watched[district.pk] = now
