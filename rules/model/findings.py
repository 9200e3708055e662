"""What the rules say about an act."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from rules.model.clauses import Clause
from rules.model.names import NOWHERE, Span

Level = Literal["refuse", "caution", "alarm"]


@dataclass(frozen=True)
class Fix:
    """Another way to write or address the order. None leaves that part as it is."""

    label: str
    text: str | None = None
    addresses: str | None = None
    # Instead: add `addresses` to the order with this serial, and then try again.
    order: int = 0
    # If `text` only adds words to what was typed: the clauses that they make, so that it need not be read.
    added: tuple[Clause, ...] = field(default=(), compare=False, repr=False)


@dataclass(frozen=True)
class Finding:
    message: str
    at: Span = NOWHERE
    # The keys of the trains, and the first and last station of the track, that it is about.
    trains: tuple[str, ...] = ()
    track: tuple[int, int] | None = None
    fixes: tuple[Fix, ...] = ()
    # The serial of an order that the first of the trains should have, and has not.
    lacks: int = 0
    # The catalogue fills in the rest.
    rule: str = ""
    level: Level = "refuse"
    source: str = ""


def refuses(findings: Iterable[Finding]) -> bool:
    return any(finding.level == "refuse" for finding in findings)


def replacing(text: str, span: Span, words: str) -> str:
    return " ".join(f"{text[: span[0]]} {words} {text[span[1] :]}".split())
