"""Who has turned up with a screen. The desk answers by telephone only for offices that have nobody."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Q, QuerySet

from railroad.models import Person, real_now
from railroad.prepared_queries import Prepared

# In real time. A phone that sleeps for a little while is still in its operator's hand.
GONE_AFTER = timedelta(minutes=10)
NOTED_EVERY = timedelta(minutes=1)


class Attendance(NamedTuple):
    offices: frozenset[str] = frozenset()
    # The keys of the trains whose crews have a screen.
    trains: frozenset[str] = frozenset()
    # Every crew that holds a train, whether or not its screen is open.
    crews: tuple[Person, ...] = ()


NOBODY = Attendance()


def note_seen(people: Iterable[Person]) -> None:
    """For those whose screens are open. It is no record, so the journal has no line for it."""
    now = real_now()
    due = [p.pk for p in people if not p.dispatches and (p.seen is None or now - p.seen >= NOTED_EVERY)]
    if due:
        Person.objects.filter(pk__in=due).update(seen=now)


def note_gone(person: Person) -> None:
    Person.objects.filter(pk=person.pk).update(seen=None)


@Prepared
def _people_out(district_id: int, since: datetime) -> QuerySet[Person]:
    here = Q(train_district=district_id) | Q(train_district=None, invitation__district=district_id)
    crews = Q(here, role=Person.Role.CREW) & ~Q(train="")
    operators = Q(role=Person.Role.OPERATOR, stands_in=False, seen__gt=since)
    return Person.objects.filter(crews | operators, is_active=True).order_by("pk")


def attendance(district_id: int) -> Attendance:
    since = real_now() - GONE_AFTER
    people = _people_out(district_id, since)
    holding = tuple(person for person in people if person.role == Person.Role.CREW)
    return Attendance(
        frozenset(name for person in people if person not in holding for name in person.offices),
        frozenset(crew.train for crew in holding if crew.seen and crew.seen > since),
        holding,
    )
