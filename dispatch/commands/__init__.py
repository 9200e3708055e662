"""One module for each command. Each starts Django itself, since it decides which data is used."""

import os

import django
from django.core.management import call_command


def start_django(mode: str = "") -> None:
    """`mode` is "scratch", "demo", or nothing for the user's own data."""
    os.environ["TRAINWIRE_MODE"] = mode
    os.environ["DJANGO_SETTINGS_MODULE"] = "dispatch.settings"
    django.setup()
    if mode:
        call_command("migrate", verbosity=0, skip_checks=True)
