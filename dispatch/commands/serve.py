"""Run your own railroad, with sign-in. Its books are kept in your data folder, or in TRAINWIRE_HOME."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from django.core.management import call_command

from dispatch.commands import serving, start_django
from railroad.plan import load_plan


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--railroad", type=Path, metavar="FILE", help="a railroad file to load; needed only once"
    )
    serving.add_port(parser)


def run(options: Namespace) -> int:
    plan = load_plan(options.railroad) if options.railroad else None
    listening = serving.listen("127.0.0.1", options.port)
    address = f"http://127.0.0.1:{listening.getsockname()[1]}"
    start_django()
    call_command("migrate", verbosity=0)
    from railroad import people
    from railroad.services import open_books

    if plan:
        open_books(plan)
    print(f"Trainwire is at {address}/ (Ctrl+C stops it)", flush=True)
    if not people.has_chief():
        print(
            f"Create the chief's account with this one-time link: {address}/first/{people.first_link_token()}/",
            flush=True,
        )
    return serving.run_server(listening)
