"""What `serve` and `demo` share: the socket and the server."""

import os
import socket
from argparse import ArgumentParser, ArgumentTypeError

import uvicorn
from uvicorn.supervisors import Multiprocess

from railroad.errors import BadInput

DEFAULT_PORT = 8000
LARGEST_SOCKET_MESSAGE = 4096


def port_number(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise ArgumentTypeError(f"{text} is not a port from 0 to 65535")
    return int(text)


def add_port(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=port_number, default=DEFAULT_PORT, help="default %(default)s; 0 takes any free port"
    )


def listen(host: str, port: int) -> socket.socket:
    """Bound before anything is printed, so that a printed address always works."""
    try:
        return socket.create_server((host, port), backlog=512)
    except OSError as error:
        raise BadInput(
            f"Cannot listen on port {port}: {os.strerror(error.errno or 0)}. Try --port {port + 1}."
        ) from error


def configuration(application: str = "dispatch.asgi:application", workers: int = 1) -> uvicorn.Config:
    # Compression slows a push to many sockets more than it saves on a club's network.
    return uvicorn.Config(
        application,
        workers=workers,
        log_level="warning",
        ws_per_message_deflate=False,
        ws_max_size=LARGEST_SOCKET_MESSAGE,
        timeout_graceful_shutdown=3,
        lifespan="on",
    )


def run_server(listening: socket.socket, workers: int = 1) -> int:
    settings = configuration(workers=workers)
    if workers > 1:
        Multiprocess(settings, sockets=[listening]).run()
    else:
        uvicorn.Server(settings).run([listening])
    return 0
