"""The dangers that stand: a state of the books, worked out afresh from them."""

from rules.lifecycle.acts import Lookout
from rules.lifecycle.catalogue import check
from rules.model.facts import fact
from rules.model.findings import Finding
from rules.model.situation import Situation

_GRAVEST_FIRST = ("overrun", "lap", "deadlock")


@fact
def dangers_in(situation: Situation) -> list[Finding]:
    is_idle = not (
        situation.orders or situation.clearances or any(t.reports for t in situation.trains.values())
    )
    # The timetable alone keeps trains apart.
    found = [] if is_idle else check(situation, Lookout())
    return sorted(found, key=lambda danger: _GRAVEST_FIRST.index(danger.rule))


def key_of(danger: Finding) -> str:
    """What makes it the same danger while its trains move on and its words change."""
    return " ".join([danger.rule, *sorted(danger.trains)])
