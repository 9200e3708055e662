"""A plan as a railroad file, laid out as people write one: a station, or a schedule's times, to a line."""

from datetime import datetime
from typing import Any

import tomli_w

from railroad.plan import Plan


def _pair(key: str, value: Any) -> str:
    if isinstance(value, dict):
        written = "{ " + ", ".join(_pair(*each) for each in value.items()) + " }"
    elif isinstance(value, list):
        items = [_pair("_", each).removeprefix("_ = ") for each in value]
        is_table = bool(value) and isinstance(value[0], dict)
        written = (
            "[\n" + "".join(f"  {item},\n" for item in items) + "]" if is_table else f"[{', '.join(items)}]"
        )
    else:
        return tomli_w.dumps({key: datetime.fromisoformat(value) if key == "effective" else value}).strip()
    return tomli_w.dumps({key: 0}).strip().removesuffix("0") + written


def _table(table: Plan, path: str, below: list[str]) -> list[str]:
    lines = [_pair(key, value) for key, value in table.items() if not below or key != below[0]]
    for each in table.get(below[0], []) if below else ():
        name = f"{path}.{below[0]}".lstrip(".")
        lines += ["", f"[[{name}]]", *_table(each, name, below[1:])]
    return lines


def plan_text(plan: Plan) -> str:
    return "\n".join(_table(plan, "", ["district", "timetable", "schedule"])) + "\n"
