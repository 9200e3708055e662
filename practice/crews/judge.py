"""The judge sees where every train really is. It knows no rules of authority, only track and flags."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from itertools import combinations

from practice.crews.crew import Crew
from practice.crews.opposing import holds_main, meets, times_to_clear
from practice.crews.running import end_of_schedule, running_order
from practice.crews.single_track import is_single
from practice.crews.trains import segment_from
from practice.crews.work import flags_against
from rules.model.clauses import GetsOrder, Meet
from rules.model.line import segments


@dataclass(frozen=True)
class Collision:
    at: datetime
    crews: tuple[Crew, Crew]
    where: str

    def __str__(self) -> str:
        return f"{self.crews[0]} and {self.crews[1]} collide {self.where} at {self.at:%H:%M}"


def is_flagged(crew: Crew, other: Crew) -> bool:
    """Whether this crew has a flagman out who will stop the other train."""
    move = crew.move
    return move is not None and (
        move.under_flag or crew.now >= move.clear_by or flags_against(crew, other.train)
    )


def shared_track(one: Crew, other: Crew) -> list[int]:
    """The segments that both are to run over before a siding. A work extra opposes everything."""
    a, b = one.move, other.move
    if a is None or b is None or one.train.step * other.train.step > 0 or a.track * b.track < 0:
        return []
    return [segment for segment in segments(one.place, a.end) if segment in segments(other.place, b.end)]


def on_the_road(crews: Iterable[Crew]) -> list[Collision]:
    found = []
    for one, other in combinations([crew for crew in crews if crew.move], 2):
        shared = shared_track(one, other)
        if shared and not is_flagged(one, other) and not is_flagged(other, one):
            name = one.card.line.name
            found.append(
                Collision(one.now, (one, other), f"between {name(shared[0])} and {name(shared[-1] + 1)}")
            )
    return found


def _stays_on_the_main(crew: Crew, other: Crew) -> bool:
    """By its own meet order, or because it knows of no reason to stop here for that train."""
    here = crew.place
    if holds_main(crew, other.train):
        return True
    has_meet = any(train.tag == other.train.tag and at == here for train, at in meets(crew))
    # A section that starts here is in no register yet, but a meet with it by name is reason to stop.
    has_meet = has_meet or any(
        meet.at == here and name.section and crew.means(term, name, other.train)
        for meet, term in crew.holds(Meet)
        for name in (meet.train, meet.other)
    )
    runs_on = end_of_schedule(crew) != here if crew.train.run else running_order(crew) is not None
    if has_meet or crew.has_seen(other.train) or not runs_on or _is_flagged_by_operator(crew, other):
        return False
    restricting = (train for train, _ in times_to_clear(crew, segment_from(here, crew.train.step)))
    return not any(
        train.run == other.train.run if train.run else train.tag == other.train.tag for train in restricting
    )


def _is_flagged_by_operator(crew: Crew, other: Crew) -> bool:
    """ICG 31: a train that gets its order at the meeting point is flagged as soon as it comes in sight."""
    notes = other.holds(GetsOrder)
    return any(note.at == crew.place and other.means(term, note.train, crew.train) for note, term in notes)


def at_the_meet(arriving: Crew, standing: Crew) -> list[Collision]:
    """Neither takes the siding. Yard limits and a second track make that harmless."""
    card, place = arriving.card, arriving.place
    is_exposed = not card.line.stations[place].yard and all(
        is_single(crew, segment) for crew in (arriving, standing) for segment in card.line.beside(place)
    )
    is_in_the_way = holds_main(standing, arriving.train) and not _is_flagged_by_operator(standing, arriving)
    # A section that has yet to get its order is no train, and has not come out on the main track.
    is_a_train = standing.train.run is None or end_of_schedule(standing) is not None
    if is_exposed and is_a_train and is_in_the_way and _stays_on_the_main(arriving, standing):
        return [
            Collision(arriving.now, (arriving, standing), f"on the main track at {card.line.name(place)}")
        ]
    return []
