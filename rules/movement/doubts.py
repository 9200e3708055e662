"""Orders that a crew may or may not hold, and the combinations of them that must be tried."""

from collections.abc import Iterator
from itertools import combinations

from rules.model.clauses import (
    GetsOrder,
    Meet,
    Notice,
    Pass,
    Siding,
    Slow,
)
from rules.model.names import Name
from rules.model.trains import Train
from rules.movement.stages import Receipt

# Up to this many doubtful orders between two trains are tried in every combination of held and not held.
MOST_IN_DOUBT = 8


def ways_of(receipts: list[Receipt], groups: dict[str, list[int]]) -> Iterator[tuple[Receipt, ...]]:
    yield tuple(receipt for receipt in receipts if receipt.likely)
    unlikely = frozenset(n for group in groups.values() for n in group if not receipts[n].likely)
    losses = (frozenset(lost) for group in groups.values() for lost in _subsets(group))
    for lost in dict.fromkeys(losses):
        if lost != unlikely:
            yield tuple(receipt for n, receipt in enumerate(receipts) if n not in lost)


def _subsets(group: list[int]) -> Iterator[tuple[int, ...]]:
    """Of too large a group, only all and none. `claims` then assumes the worst of the crew."""
    sizes = range(len(group) + 1) if len(group) <= MOST_IN_DOUBT else (0, len(group))
    return (lost for size in sizes for lost in combinations(group, size))


def weighed_together(train: Train, receipts: list[Receipt]) -> dict[str, list[int]]:
    """For each other train, the doubtful receipts that may bear on it. Only their combinations matter."""
    unsure = [(n, receipt) for n, receipt in enumerate(receipts) if not receipt.sure]
    certain = {id(c) for each in receipts if unsure and each.delivered and each.sure for c in each.clauses}
    rivals = {
        n: _rivals_in(train, receipt)
        for n, receipt in unsure
        if not all(isinstance(c, Slow | Notice) or id(c) in certain for c in receipt.clauses)
    }
    named = sorted({run for runs in rivals.values() for run in runs or ()})
    return {run: [n for n, runs in rivals.items() if runs is None or run in runs] for run in ("", *named)}


def _rivals_in(train: Train, receipt: Receipt) -> set[str] | None:
    """The other trains that an order is about, by the sound of their names; None if it may bear on any."""
    rivals: set[str] = set()
    for clause in (each for each in receipt.clauses if not isinstance(each, Slow | Notice)):
        names = [party for party in clause.parties if isinstance(party, Name)]
        others = {name.number or name.engine for name in names if not train.is_one_of(name, by_sound=True)}
        is_about_them = others and len(names) == len(clause.parties) and clause.form != "sections"
        if not (is_about_them or isinstance(clause, Meet | Pass | Siding | GetsOrder)):
            return None
        rivals |= others
    return rivals
