"""Each rule's two examples, which are run as tests and shown in the rules reference.

A .txt file here holds rehearsal lines under `== rule-id` headings. A line that starts with `-` is only
in the example that breaks the rule, and one that starts with `+` only in the near miss that keeps it.
The last line of each is the one judged. Both start from OPENING.
"""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
OPENING = ("railroad single.toml", "clock 1946-05-07 8:01 am")


@dataclass(frozen=True)
class Example:
    rule: str
    lines: tuple[str, ...]

    def _script(self, left_out: str) -> list[str]:
        return [line.lstrip("+- ") for line in self.lines if not line.startswith(left_out)]

    @property
    def breaking(self) -> list[str]:
        return self._script("+")

    @property
    def keeping(self) -> list[str]:
        return self._script("-")


@cache
def examples() -> dict[str, Example]:
    found = {}
    for path in sorted(FOLDER.glob("*.txt")):
        for block in re.split(r"^== ", path.read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]:
            rule, *lines = filter(None, map(str.strip, block.splitlines()))
            found[rule] = Example(rule, tuple(lines))
    return found
