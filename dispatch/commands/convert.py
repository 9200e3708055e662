"""Print a railroad file made from a spreadsheet or a JMRI timetable. Assumptions go to standard error."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from railroad.importing import import_railroad
from railroad.plan import read_limited
from railroad.plan_text import plan_text
from railroad.plan_warnings import warnings_for


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="CSV, TSV, xlsx, ods, or JMRI's XML or record CSV"
    )
    parser.add_argument("--segment", default="", metavar="NAME", help="of a JMRI file; the first by default")
    parser.add_argument(
        "--schedule", default="", metavar="NAME", help="of a JMRI file; the fullest by default"
    )


def run(options: Namespace) -> int:
    imported = import_railroad(read_limited(options.file), options.segment, options.schedule)
    said = {
        "Assumed": imported.assumptions,
        "Left out": imported.left_out,
        "Check": warnings_for(imported.plan),
    }
    for label, notes in said.items():
        sys.stderr.writelines(f"{label}: {note}\n" for note in notes)
    sys.stdout.write(plan_text(imported.plan))
    return 0
