"""The part of a crew's papers that bears on one other train.

Most orders concern few pairs of trains. Where this part is the same with and without an order, so are
the train's claims, and the line need not be walked again.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache

from rules.model.clauses import (
    AgainstCurrent,
    Clause,
    Hold,
    Meet,
    Pass,
    Protection,
    RightOver,
    RunAhead,
    SingleTrack,
    Wait,
)
from rules.model.facts import fact, fact_of_papers
from rules.model.line import Place
from rules.model.names import Group, Name
from rules.model.orders import Order
from rules.model.situation import Situation
from rules.model.trains import Train
from rules.movement.papers import SENT, Outlook, Papers, papers_of
from rules.movement.stages import Held, Stages


@dataclass(frozen=True)
class Bearing:
    """Two are equal when their clauses are the same, and reach the crew at the same stations."""

    content: tuple[object, ...]
    ways: tuple[Stages, ...] = field(compare=False)


def trains_needed(clause: Clause) -> list[set[str]]:
    """Sets of keys: `terms_of` uses the clause only for a pair of trains that takes in one whole set."""
    if isinstance(clause, SingleTrack):
        return [set()]
    subject = getattr(clause, "train", None)
    if subject is None:
        return []
    others: tuple[object, ...] = (None,)
    if isinstance(clause, Meet | Pass | RightOver | RunAhead | Protection):
        others = (clause.other,)
    elif isinstance(clause, Wait) and clause.waits_for:
        others = clause.waits_for
    return [{p.key for p in (subject, other) if isinstance(p, Name) and p.key} for other in others]


@lru_cache(maxsize=2048)
def needed_by_clause(order: Order) -> dict[int, list[set[str]]]:
    """`trains_needed`, by the identity of each clause. Every crew that holds the order asks."""
    return {id(clause): trains_needed(clause) for clause in order.clauses}


def _may_be_about_anyone(clause: Clause) -> bool:
    is_for_a_group = any(isinstance(party, Group) for party in clause.parties) and not isinstance(
        clause, Hold
    )
    return is_for_a_group or isinstance(clause, SingleTrack | AgainstCurrent)


class Sorted:
    """A crew's papers, sorted by the other train that each clause names."""

    def __init__(self, papers: Papers, train: Train, earlier: "Sorted | None" = None) -> None:
        """`earlier` is of the papers that these have grown from."""
        self.papers, self.ways, self.earlier = papers, papers.ways, earlier
        if earlier and papers.grown_from:
            held = {id(each.clause): each for each in papers.grown_from[1]}
        else:
            held = {id(each.clause): each for way in self.ways for _, stage in way for each in stage}
        general: set[int] = set()
        named: dict[str, list[tuple[set[str], int]]] = defaultdict(list)
        own = {train.key, train.run_key}
        for ident, each in held.items():
            for keys in needed_by_clause(each.order)[ident]:
                if others := keys - own:
                    named[min(others)].append((others, ident))
                else:
                    general.add(ident)
        self.general, self.named, self.newly_named = general, dict(named), None if general else set(named)
        self.has_single_track = any(isinstance(held[ident].clause, SingleTrack) for ident in general)
        # Whether it says nothing of any train that it does not name.
        self.is_plain = not any(_may_be_about_anyone(held[ident].clause) for ident in general)
        self.rivals = frozenset(key for each in named.values() for keys, _ in each for key in keys)
        if earlier:
            self.general = general | earlier.general
            self.named = earlier.named | {
                key: earlier.named.get(key, []) + each for key, each in named.items()
            }
            self.has_single_track |= earlier.has_single_track
            self.is_plain &= earlier.is_plain
            self.rivals |= earlier.rivals
        self.alone: Bearing = earlier.alone if earlier and not general else self._only(self.general)
        self.found: dict[str, Bearing] = {}

    def on(self, other: Train | None) -> Bearing:
        if other is None or not (other.key in self.named or other.run_key in self.named):
            return self.alone
        if (
            self.earlier
            and self.newly_named is not None
            and self.newly_named.isdisjoint((other.key, other.run_key))
        ):
            return self.earlier.on(other)
        if other.key not in self.found:
            theirs = {other.key, other.run_key}
            named = {ident for key in theirs for keys, ident in self.named.get(key, ()) if keys <= theirs}
            self.found[other.key] = self._only(self.general | named) if named else self.alone
        return self.found[other.key]

    def whole(self) -> Bearing:
        """For when trains go by the sound of their names, and no key can be trusted."""
        return self._only(self.general | {ident for each in self.named.values() for _, ident in each})

    def _only(self, wanted: set[int]) -> Bearing:
        ways: dict[object, Stages] = {}
        for way in self.ways:
            stages: list[tuple[Place, tuple[Held, ...]]] = []
            content: list[tuple[int, tuple[object, ...]]] = []
            for place, stage in way:
                kept = tuple([held for held in stage if id(held.clause) in wanted])
                said = tuple([(held.clause.spelled_out, held.since) for held in kept])
                if not content or said != content[-1][1]:
                    content.append((place, said))
                    stages.append((place, kept))
            ways.setdefault(tuple(content), tuple(stages))
        return Bearing(tuple(ways), tuple(ways.values()))


def sorted_papers(situation: Situation, train: Train, outlook: Outlook) -> Sorted:
    return (_sorted_with_a_draft if outlook.handed else _sorted_for_crew)(situation, train, outlook)


def _sorted(situation: Situation, train: Train, outlook: Outlook) -> Sorted:
    papers = papers_of(situation, train, outlook)
    return Sorted(
        papers, train, sorted_papers(papers.grown_from[0], train, SENT) if papers.grown_from else None
    )


_sorted_for_crew, _sorted_with_a_draft = fact_of_papers(_sorted), fact(_sorted)
