"""An OS in one line: "2716 by su", "2 arr pa 915", or "os 2" for the report that is expected next."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from railroad.errors import BadInput
from railroad.times import read_recent
from rules.advice.expected import expected_movement, next_station, way_to_its_end
from rules.language.addressing import read_train
from rules.language.tokens import find_station
from rules.lifecycle.binding import find_reported, find_train
from rules.lifecycle.out_and_back import heading_reported
from rules.model.line import Place
from rules.model.names import Name
from rules.model.situation import Situation, listed
from rules.model.trains import Movement, Train

MOST_WORDS = 16
HOW = 'Write it like "2716 by {0}", "2 arr {0} 915", or "os 2" for its next office.'
_MOVEMENTS: dict[str, Movement] = {
    "by": "by",
    "left": "left",
    "out": "left",
    "dep": "left",
    "arr": "arrived",
    "arrived": "arrived",
}


@dataclass(frozen=True)
class OsLine:
    train: Train
    place: Place
    movement: Movement
    at: datetime | None
    # Whether the station or the movement was left out, and so is to be shown before it is entered.
    is_filled_in: bool


def read_os(situation: Situation, text: str) -> OsLine | None:
    """None for a line that is no OS. One that begins with "os" is never anything else."""
    words = text.split()[: MOST_WORDS + 1]
    is_said = bool(words) and words[0].lower() == "os"
    readings = list(_readings(situation, words[is_said:], is_said)) if len(words) <= MOST_WORDS else []
    if readings:
        return readings[0]
    if is_said:
        raise BadInput(HOW.format(situation.name(1)))
    return None


def _readings(situation: Situation, words: list[str], is_said: bool) -> Iterator[OsLine]:
    for cut in range(1, len(words) + 1):
        movement = _MOVEMENTS.get("".join(words[cut : cut + 1]).lower())
        if not (movement or is_said):
            continue
        for station, at in _where_and_when(situation, words[cut + bool(movement) :]):
            if train := _train(situation, " ".join(words[:cut]), find_station(situation.line, station)):
                place = find_station(situation.line, station, way_to_its_end(train, movement))
                if station and place is None:
                    raise BadInput(situation.line.which_end)
                where = next_station(situation, train, movement) if place is None else place
                how = movement or expected_movement(situation, train, where)
                yield OsLine(train, where, how, at, place is None or movement is None)


def _where_and_when(situation: Situation, words: list[str]) -> Iterator[tuple[str, datetime | None]]:
    def bare(part: list[str]) -> str:
        return re.sub(r"(?i)^at ", "", " ".join(part))

    for cut in range(len(words), -1, -1):
        station = bare(words[:cut])
        if find_station(situation.line, station, 1) is not None or not cut:
            with suppress(BadInput):
                time = bare(words[cut:])
                yield (
                    station,
                    read_recent(time, situation.now, situation.line.customs) if words[cut:] else None,
                )


def _train(situation: Situation, words: str, place: Place | None) -> Train | None:
    """By its name, or by a schedule's or an engine's number alone where only one train has it."""
    figures = re.fullmatch(r"(?i)(x?)([0-9]{1,5})", words)
    if words.upper() in situation.line.customs.lettered:
        return _named(situation, Name("regular", words.upper()), place)
    if figures is None:
        name = read_train(words, situation.line, situation.book, situation.now)
        return _named(situation, name, place) if isinstance(name, Name) else None
    found = [t for t in situation.in_play if t.name.engine == figures[2] and not situation.going_trip(t)]
    if not figures[1] and (leader := _scheduled(situation, figures[2], place)):
        found += [train for train in situation.sections[leader.run_key] if not situation.is_gone(train)]
    if len(set(found)) > 1:
        raise BadInput(f"Which is it: {listed(dict.fromkeys(found)).replace(' and ', ' or ')}?")
    if not found:
        raise BadInput(f"No train on the sheet has the number {figures[2]}.")
    return found[0]


def _scheduled(situation: Situation, number: str, place: Place | None) -> Train | None:
    name = Name("regular", number)
    return find_train(situation, name, "" if place is None else heading_reported(situation, name, place))


def _named(situation: Situation, name: Name, place: Place | None) -> Train | None:
    train = find_train(situation, name) if place is None else find_reported(situation, name, place)
    if train is None:
        raise BadInput(f"{name} is not on the train sheet.")
    return train
