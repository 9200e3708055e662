"""Serve a made-up railroad to try, with no sign-in. It starts afresh each time and keeps nothing."""

import os
import signal
import sys
from argparse import ArgumentParser, Namespace
from tempfile import TemporaryDirectory

from dispatch.commands import serving, start_django


def add_arguments(parser: ArgumentParser) -> None:
    serving.add_port(parser)


def run(options: Namespace) -> int:
    listening = serving.listen("127.0.0.1", options.port)
    # The server passes the signal on once it has stopped; exiting on it lets the folder be removed.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with TemporaryDirectory(prefix="trainwire-demo-", ignore_cleanup_errors=True) as folder:
        os.environ["TRAINWIRE_HOME"] = folder
        start_django("demo")
        from dispatch.demo import open_demo

        open_demo()
        print(
            f"The Trainwire demo is at http://127.0.0.1:{listening.getsockname()[1]}/ (Ctrl+C stops it)",
            flush=True,
        )
        return serving.run_server(listening)
