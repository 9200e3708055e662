"""The thread that brings the books up to the clock, whether or not any screen is open."""

import logging
from datetime import datetime
from itertools import count
from threading import Event, Thread

from django.db import DatabaseError, connection

from dispatch.jmri.link import Link
from dispatch.practising.stage import Stages
from orders.offices import keep_hours
from orders.watch import keep_watch
from railroad.errors import Declined
from railroad.invitations import sign_out_the_expired
from railroad.models import District, Railroad, real_now

TICK_SECONDS = 1.0
TICKS_TO_A_ROUND = 5
log = logging.getLogger(__name__)


class Ticker(Thread):
    def __init__(self) -> None:
        super().__init__(name="ticker", daemon=True)
        self.stopping = Event()
        self.watched: dict[int, datetime] = {}
        self.link: Link | None = None
        self.stages = Stages()

    def stop(self) -> None:
        self.stopping.set()
        self.join()

    def run(self) -> None:
        for ticks in count():
            if self.stopping.wait(TICK_SECONDS):
                break
            try:
                self.tick()
                if ticks % TICKS_TO_A_ROUND == 0:
                    Railroad.objects.filter(closed=None, paused=False).update(seen=real_now())
                    sign_out_the_expired()
            except (DatabaseError, Declined) as error:
                log.warning("The books could not be brought up to the clock: %s", error)
                connection.close()
            except Exception:
                log.exception("The books could not be brought up to the clock")
        self._link_to(None)
        connection.close()

    def tick(self) -> None:
        districts = list(
            District.objects.filter(railroad__closed=None).select_related("railroad").defer("plan")
        )
        self._link_to(next((each.railroad for each in districts if each.railroad.jmri.get("address")), None))
        for district in districts:
            now = district.railroad.now()
            if self.watched.get(district.pk) != now:
                keep_hours(district)
                keep_watch(district)
                self.watched[district.pk] = now
        self.stages.play()

    def _link_to(self, railroad: Railroad | None) -> None:
        if self.link and not (
            railroad and (self.link.railroad, self.link.settings) == (railroad.pk, railroad.jmri)
        ):
            self.link.stopping.set()
            self.link.join()
            self.link = None
        if railroad and not self.link:
            self.link = Link(railroad.pk, railroad.jmri)
            self.link.start()
