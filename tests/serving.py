import json
import socket
import time
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from threading import Thread
from urllib.parse import urlencode, urlsplit
from uuid import uuid4

import uvicorn
from django.conf import settings
from django.db import connections
from django.test import Client
from websockets.sync.client import connect

from dispatch.commands import serving
from dispatch.live import hub

CSRF, FORM = "c" * 32, "application/x-www-form-urlencoded"


def eventually(condition, seconds=20):
    """The condition's first true value. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.02)
    return value


@contextmanager
def threaded_server():
    listening = serving.listen("127.0.0.1", 0)
    address = f"http://127.0.0.1:{listening.getsockname()[1]}"
    configuration = serving.configuration()
    configuration.log_config = None
    server = uvicorn.Server(configuration)
    thread = Thread(target=server.run, args=([listening],))
    thread.start()
    try:
        eventually(lambda: server.started)
        yield address
    finally:
        server.should_exit = True
        thread.join()
        hub._reader.submit(connections.close_all).result()


def session_of(person):
    client = Client()
    client.force_login(person)
    return client.session.session_key


class Caller:
    """Someone's browser, without the pages: it posts as the buttons do, and opens sockets."""

    def __init__(self, address, person=None, cookie=None):
        self.address, self.host = address, urlsplit(address).netloc
        self.cookies = f"csrftoken={CSRF}"
        if person:
            self.session = session_of(person)
            self.cookies += f"; {cookie or settings.SESSION_COOKIE_NAME}={self.session}"

    def request(self, path, fields=None, headers=()):
        sent = {"Cookie": self.cookies, "X-CSRFToken": CSRF, "Content-Type": FORM} | dict(headers)
        with closing(HTTPConnection(self.host, timeout=40)) as link:
            link.request("GET" if fields is None else "POST", path, fields and urlencode(fields), sent)
            answer = link.getresponse()
            answer.text = answer.read().decode()
        return answer

    def act(self, district, act, token=None, **fields):
        path = f"/district/{district.pk}/" + ("send/" if act == "send" else f"act/{act}/")
        return self.request(path, fields, {"HX-Request": "true", "X-Request-Token": token or uuid4().hex})

    def watch(self, district, screen="desk/", origin="own", host=None):
        host = host or self.host
        return connect(
            f"ws://{host}/live/{district.pk}/{screen}",
            sock=socket.create_connection(("127.0.0.1", urlsplit(self.address).port)),
            origin=f"http://{host}" if origin == "own" else origin,
            additional_headers={"Cookie": self.cookies},
            open_timeout=30,
            max_size=None,
        )


def pushes(screen, seconds=30):
    deadline = time.monotonic() + seconds
    while True:
        yield json.loads(screen.recv(max(deadline - time.monotonic(), 0)))


def shown(screen, words):
    """Waits for a push that has these words in it."""
    return next(push for push in pushes(screen) if words in "".join(push.get("pieces", {}).values()))
