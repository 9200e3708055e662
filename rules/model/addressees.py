"""One line of an order's address."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from rules.model.line import Line, Place
from rules.model.names import NOWHERE, Name, Party, Span


@dataclass(frozen=True)
class Addressee:
    """Who gets an order, and where. With no `party` it is the operator, or someone else who is no train."""

    party: Party | None
    station: Place
    title: str = "Opr"
    # Another train carries it from that train's office to `station`.
    care_of: Name | None = None
    care_at: Place | None = None
    # The crew copies it themselves, by "telephone" or "radio".
    copied_by: str = ""
    relayed_by: Place | None = None
    span: Span = field(default=NOWHERE, compare=False)

    @property
    def office(self) -> Place:
        """Where the order is sent."""
        return self.station if self.care_at is None else self.care_at

    @property
    def who(self) -> str:
        return self.title if self.party is None else str(self.party)

    def written(self, line: Line) -> str:
        words = f"{self.who} at {line.name(self.station)}"
        if self.care_of:
            words += f" care of {self.care_of} at {line.name(self.office)}"
        if self.copied_by:
            words += f" by {self.copied_by}"
        if self.relayed_by is not None:
            words += f" via {line.name(self.relayed_by)}"
        return words


def written(addressees: Iterable[Addressee], line: Line) -> str:
    return ", ".join(each.written(line) for each in addressees)
