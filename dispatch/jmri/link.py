"""A thread that talks to JMRI's JSON server. Nothing at a desk ever waits for it."""

import json
import logging
import time
from threading import Event, Thread
from typing import Any

from django.db import DatabaseError, connection
from websockets.exceptions import WebSocketException
from websockets.sync.client import ClientConnection, connect

from dispatch.jmri.clock import TOLERANCE, FastClock
from dispatch.jmri.settings import STATES
from dispatch.screens.order_signals import displayed_along
from orders.books import situation_of
from railroad.errors import Declined
from railroad.models import Railroad
from railroad.services import set_clock

LOOK_SECONDS = 0.25
LONGEST_BACK_OFF = 10
# A follower sends only empty data: JMRI applies whatever it finds there, even in a "get".
ASK_TIME = json.dumps({"type": "time", "data": {}})
ASK_FACE = json.dumps({"type": "memory", "data": {"name": "IMCURRENTTIME"}})
log = logging.getLogger(__name__)


class Link(Thread):
    def __init__(self, railroad: int, settings: dict[str, Any]) -> None:
        super().__init__(name="jmri", daemon=True)
        self.railroad, self.settings = railroad, settings
        self.stopping = Event()
        self.status = ""

    def run(self) -> None:
        back_off = LOOK_SECONDS
        while not self.stopping.is_set():
            try:
                # The slash matters: without it JMRI redirects.
                with connect(
                    f"ws://{self.settings['address']}/json/", open_timeout=3, close_timeout=1, proxy=None
                ) as socket:
                    back_off = LOOK_SECONDS
                    _Conversation(self, socket).hold()
            except (OSError, ValueError, WebSocketException, DatabaseError, Declined) as error:
                connection.close()
                why = getattr(error, "strerror", "") or str(error)[:100] or type(error).__name__
                self.report(f"Not connected ({why}). The desk carries on, and the link keeps trying.")
            back_off = min(2 * back_off, LONGEST_BACK_OFF)
            self.stopping.wait(back_off)
        connection.close()

    def report(self, status: str) -> None:
        if status != self.status and not self.stopping.is_set():
            try:
                Railroad.objects.filter(pk=self.railroad).update(jmri_status=status[:200])
                self.status = status
            except DatabaseError as error:
                log.warning("JMRI: %s (%s)", status, error)


class _Conversation:
    def __init__(self, link: Link, socket: ClientConnection) -> None:
        self.link, self.socket = link, socket
        self.clock = FastClock()
        self.heartbeat = 13.5
        self.heard = time.monotonic()
        self.asked = 0.0
        self.greeted = False
        self.complaint = ""
        self.shown: dict[str, bool] = {}

    def hold(self) -> None:
        while not self.link.stopping.is_set():
            self._listen()
            if time.monotonic() - self.heard > 2 * self.heartbeat:
                raise TimeoutError("JMRI has gone silent")
            if self.greeted:
                self._keep_alive()
                railroad = Railroad.objects.get(pk=self.link.railroad)
                trouble = self._follow_clock(railroad) if self.link.settings["follows_clock"] else ""
                self._drive_signals(railroad)
                self.link.report(" ".join(filter(None, ["Connected.", trouble, self.complaint])))
        self.socket.send(json.dumps({"type": "goodbye"}))

    def _listen(self) -> None:
        until = time.monotonic() + LOOK_SECONDS
        while (left := until - time.monotonic()) > 0:
            try:
                frame = self.socket.recv(left)
            except TimeoutError:
                return
            self.heard = time.monotonic()
            try:
                messages = json.loads(frame)
                for message in messages if isinstance(messages, list) else [messages]:
                    self._hear(message["type"], message.get("data") or {})
            except (ValueError, KeyError, TypeError, AttributeError, OverflowError) as error:
                log.warning("JMRI sent something that was not understood: %r", error)

    def _hear(self, kind: str, data: dict[str, Any]) -> None:
        if kind == "hello":
            self.heartbeat, self.greeted = max(float(data.get("heartbeat") or 13500) / 1000, 0.5), True
        elif kind == "time":
            self.clock.hear_time(data)
        elif kind == "memory":
            self.clock.hear_face(data.get("value"))
        elif kind == "error":
            self.complaint = f"JMRI says: {data.get('message')}"

    def _keep_alive(self) -> None:
        if time.monotonic() - self.asked >= self.heartbeat / 2:
            self.asked = time.monotonic()
            for message in (
                (ASK_TIME, ASK_FACE)
                if self.link.settings["follows_clock"]
                else (json.dumps({"type": "ping"}),)
            ):
                self.socket.send(message)

    def _follow_clock(self, railroad: Railroad) -> str:
        """Returns what stands in the way, if anything does."""
        clock, ours = self.clock, railroad.exact_time()
        theirs = clock.nearest(ours)
        if theirs is None:
            return "Waiting for JMRI's clock and its memory IMCURRENTTIME."
        has_moved = abs(theirs - ours) > TOLERANCE
        if has_moved or railroad.paused == clock.running or abs(railroad.ratio - clock.rate) > 0.01:
            try:
                # A small step back is let stand, so that no minute comes twice.
                set_clock(
                    railroad,
                    None,
                    theirs if has_moved or theirs > ours else None,
                    clock.rate,
                    not clock.running,
                )
            except Declined as error:
                if not railroad.paused:
                    set_clock(railroad, None, paused=True)
                return f"JMRI's clock is not followed. {error}"
        return ""

    def _drive_signals(self, railroad: Railroad) -> None:
        wired = self.link.settings["signals"]
        displayed = {
            f"{district.line.name(place)}|{direction}"
            for district in (railroad.districts.all() if wired else ())
            for place, directions in displayed_along(situation_of(district)).items()
            for direction in directions
        }
        for key, signal in wired.items():
            if self.shown.get(key) != (key in displayed):
                self.shown[key] = key in displayed
                state = STATES[signal["kind"]][0 if key in displayed else 1]
                self.socket.send(
                    json.dumps(
                        {
                            "type": signal["kind"],
                            "method": "post",
                            "data": {"name": signal["name"], "state": state},
                        }
                    )
                )
