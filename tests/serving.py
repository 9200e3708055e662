import time
from contextlib import contextmanager
from threading import Thread

import uvicorn
from django.db import connections

from dispatch.commands import serving
from dispatch.live import hub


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
