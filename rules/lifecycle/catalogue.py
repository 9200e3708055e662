"""The register of rules. A rule keeps its id, levels, sources and reason beside its logic, in checks/."""

import inspect
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar, get_type_hints

from rules.lifecycle.acts import Act
from rules.model.findings import Finding, Level
from rules.model.rulebooks import RULEBOOKS, Rulebook
from rules.model.situation import Situation

Check = TypeVar("Check", bound=Callable[[Any, Situation], Iterator[Finding]])

REFUSE, CAUTION, ALARM, ALLOWED = "R", "C", "A", "-"
LEVELS: dict[str, Level] = {REFUSE: "refuse", CAUTION: "caution", ALARM: "alarm"}
_SEVERITY = {"refuse": 0, "alarm": 1, "caution": 2}


@dataclass(frozen=True)
class Rule:
    id: str
    # Its level under each rulebook.
    levels: tuple[str, ...]
    sources: tuple[str, ...]
    from_code: bool
    reason: str
    topic: str
    # Wording and paperwork rules may be relaxed by a house rule. Those behind the guarantees may not.
    relaxable: bool

    def level(self, book: Rulebook) -> str:
        return self.levels[book.column]

    def source(self, book: Rulebook) -> str:
        """A rule that only one manual spells out cites that manual under all three."""
        cited = [f"{each.short} {self.sources[each.column]}" for each in (book, *RULEBOOKS.values())]
        known = [text for text in cited if not text.endswith(" ")]
        return known[0] if known else "Code" if self.from_code else "Trainwire"

    def house_levels(self, book: Rulebook) -> list[str]:
        """What the chief may set it to."""
        own = self.level(book)
        if self.relaxable:
            return [own, ALLOWED] if own == ALARM else [REFUSE, CAUTION, ALLOWED]
        return [REFUSE, CAUTION] if own == CAUTION else [own]


RULES: dict[str, Rule] = {}
# For each kind of act: a rule's id, its check, and the level of that check if it is not the rule's own.
_CHECKS: dict[type, list[tuple[str, Callable[[Any, Situation], Iterator[Finding]], str]]] = defaultdict(list)


def by_book(*, np: str, icg: str, uc: str) -> str:
    """The levels of a rule on which the rulebooks differ."""
    return "/".join((np, icg, uc))


def rule(
    id: str,
    levels: str = REFUSE,
    *,
    np: str = "",
    icg: str = "",
    uc: str = "",
    code: bool = False,
    relaxable: bool = False,
) -> Callable[[Check], Check]:
    """Declares a rule. The docstring is its reason; the first parameter's type, the act it judges.

    `np`, `icg` and `uc` cite a manual's item. `code` is for what the operating code itself lays down.
    """

    def declare(check: Check) -> Check:
        letters = levels.split("/") if "/" in levels else [levels] * len(RULEBOOKS)
        reason = " ".join((inspect.getdoc(check) or "").split())
        topic = check.__module__.rpartition(".")[2]
        RULES[id] = Rule(id, tuple(letters), (np, icg, uc), code, reason, topic, relaxable)
        return also(id)(check)

    return declare


def also(
    id: str, alarm: bool = False, refusal: bool = False, caution: bool = False
) -> Callable[[Check], Check]:
    """Applies a rule to another kind of act.

    `alarm` is for an act that has happened and cannot be refused; `refusal`, for a caution's graver case;
    `caution`, for a refusal's case in which the dispatcher may know better.
    """
    level = ALARM if alarm else REFUSE if refusal else CAUTION if caution else ""

    def register(check: Check) -> Check:
        _CHECKS[next(iter(get_type_hints(check).values()))].append((id, check, level))
        return check

    return register


def level_of(situation: Situation, id: str) -> str:
    return situation.house_rules.get(id) or RULES[id].level(situation.book)


def check(situation: Situation, act: Act) -> list[Finding]:
    """Every finding, refusals first."""
    found: dict[tuple[str, str], Finding] = {}
    for part in act.parts:
        for id, test, level in (each for kind in type(part).__mro__ for each in _CHECKS.get(kind, ())):
            letter = level_of(situation, id)
            if letter == ALLOWED:
                continue
            for finding in test(part, situation):
                stamped = replace(
                    finding,
                    rule=id,
                    level=LEVELS[level or letter],
                    source=RULES[id].source(situation.book),
                )
                found.setdefault((id, finding.message), stamped)
    return sorted(found.values(), key=lambda finding: _SEVERITY[finding.level])
