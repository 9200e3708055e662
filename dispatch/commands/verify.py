"""Check every journal's chain of hashes, and the orders and reports against it. Exits 1 on a fault."""

from argparse import ArgumentParser, Namespace

from dispatch.commands import start_on_books


def add_arguments(parser: ArgumentParser) -> None:
    """It takes none."""


def run(options: Namespace) -> int:
    start_on_books()
    from dispatch.verification import faults_in
    from railroad.models import District

    status = 0
    for district in District.objects.filter(railroad__practice_of=None):
        faults = list(faults_in(district))
        status |= bool(faults)
        for line in faults or [f"{district.serial} entries are sound. Last hash {district.head}"]:
            print(f"Books {district.railroad_id}, {district}: {line}")
    return status
