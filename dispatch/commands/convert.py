"""Print a railroad file made from a spreadsheet or a JMRI timetable. Assumptions go to standard error."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any

from railroad.importing import Imported, import_railroad
from railroad.plan import read_limited
from railroad.plan_text import plan_text


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="xlsx, xls, ods, CSV or text, or JMRI's XML or record CSV",
    )
    add_choices(parser)


def add_choices(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--segment",
        default="",
        metavar="NAME",
        help="of a JMRI file; the first and its branches by default",
    )
    parser.add_argument(
        "--schedule", default="", metavar="NAME", help="of a JMRI file; the fullest by default"
    )
    parser.add_argument(
        "--answer",
        action="append",
        default=[],
        type=_answer,
        metavar="KEY=VALUE",
        help="answers a question about a spreadsheet; each question gives its key",
    )


def _answer(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError("write it as KEY=VALUE, such as direction=north")
    return key, value


def imported_from(file: Path, options: Namespace) -> Imported:
    # A program may have made the options itself, without the later ones.
    given: dict[str, Any] = {"segment": "", "schedule": "", "answer": []} | vars(options)
    return import_railroad(read_limited(file), given["segment"], given["schedule"], dict(given["answer"]))


def run(options: Namespace) -> int:
    imported = imported_from(options.file, options)
    sys.stderr.writelines(f"{remark}\n" for remark in imported.remarks())
    sys.stdout.write(plan_text(imported.plan))
    return 0
