#!/usr/bin/env python3
"""Django's own commands, on the user's data. Run it with the environment that run.py makes."""

import os
import sys

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dispatch.settings")
    try:
        from django.core.management import execute_from_command_line
    except ImportError:
        from run import run_in_environment

        sys.exit(run_in_environment([__file__, *sys.argv[1:]]))
    execute_from_command_line(sys.argv)
