"""Play rehearsal scripts on a scratch database, and say what the rules made of every line."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.db import transaction

from dispatch.commands import start_django
from railroad.encodings import decode_text
from railroad.errors import BadInput

STATUS = {"accepted": 0, "refused": 1, "error": 2}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="one JSON object for each act")
    parser.add_argument("scripts", nargs="+", metavar="SCRIPT")


def run(options: Namespace) -> int:
    start_django("scratch")
    status = 0
    for name in options.scripts:
        for line, act, result in _play(Path(name)):
            status = max(status, STATUS[result["verdict"]])
            print(
                json.dumps({"file": name, "line": line} | result)
                if options.json
                else _told(name, line, act, result)
            )
    return status


def _play(path: Path) -> Iterator[tuple[int, str, dict[str, Any]]]:
    from dispatch.rehearsal import Rehearsal

    try:
        script = decode_text(path.read_bytes(), guess=False)
    except (OSError, BadInput) as error:
        reason = error.strerror if isinstance(error, OSError) else str(error)
        yield 0, "", {"verdict": "error", "findings": [], "message": f"Cannot read the script: {reason}"}
        return
    with transaction.atomic():
        yield from Rehearsal(path.parent).play(script)
        transaction.set_rollback(True)


def _told(name: str, line: int, act: str, result: dict[str, Any]) -> str:
    lines = [f"{name}:{line}: {result['verdict']:<8} {act}"]
    if "text" in result:
        lines.append(
            f"    {'No ' + str(result['number']) + ': ' if 'number' in result else ''}{result['text']}"
        )
    if "orders" in result:
        lines.append(f"    orders: {' '.join(map(str, result['orders'])) or 'none'}")
    lines += [f"    {f['level']} {f['rule']}: {f['message']} ({f['source']})" for f in result["findings"]]
    lines += [f"    {text}" for text in result.get("message", "").splitlines()]
    return "\n".join(lines)
