"""Released names that the rules no longer need, in working order. `moved.py` leads to them."""

from rules.model.situation import Situation
from rules.model.trains import Train
from rules.movement.section_numbers import name_in_address

LOOSE_LIMITS = "<< (from) {point} {to} {point} / !!between!! {point} !!and!! =TO {point} >>"


def addressed_as(situation: Situation, train: Train, place: int) -> str:
    return str(name_in_address(situation, train, place))


def has_namesakes(situation: Situation) -> bool:
    return situation.has_namesakes


def unchanged_since(situation: Situation, train: Train) -> Situation:
    """Situations now share what they know of a crew, so there is no earlier one to go back to."""
    return situation
