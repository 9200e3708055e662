"""The notation in which order formulas are written.

meet|meets     any one of these words; the first is the book's
line-up        typed apart, joined or hyphenated, and written with the hyphen
{station}      a blank; its value, if it has one, is returned
[a b / c]      optional, and written if it was typed
(will)         optional, and never written
<run>          optional, and always written
<< a / b c >>  one of these
!!a b!!        required, and never written
=WORD          written without being typed; =$term takes the rulebook's term
@tag           marks the reading with a turn of phrase for the checks
"""

import re
from dataclasses import dataclass
from functools import cache

_CLOSERS = {"[": "]", "(": ")", "<": ">", "<<": ">>", "!!": "!!"}


@dataclass(frozen=True)
class Word:
    book: str
    spellings: frozenset[str]


@dataclass(frozen=True)
class Blank:
    name: str


@dataclass(frozen=True)
class Inserted:
    word: str


@dataclass(frozen=True)
class Tag:
    name: str


@dataclass(frozen=True)
class Opening:
    """The words with which a formula can begin, so that most are ruled out at a glance."""

    spellings: frozenset[str]
    suggested: tuple[str, ...]


@dataclass(frozen=True)
class Formula:
    elements: tuple["Element", ...]
    # None if it may begin with a blank, or be empty.
    opening: Opening | None


@dataclass(frozen=True)
class Choice:
    bracket: str
    options: tuple[Formula, ...]


Element = Word | Blank | Inserted | Tag | Choice


def compiled(pattern: str) -> tuple[Element, ...]:
    return formula_of(pattern).elements


@cache
def formula_of(pattern: str) -> Formula:
    parts = re.findall(r"<<|>>|!!|[\[\]()<>/]|[^\s\[\]()<>/!]+", pattern)
    return _options(parts[::-1], "")[0]


def _options(parts: list[str], closer: str) -> tuple[Formula, ...]:
    options: list[list[Element]] = [[]]
    while parts and (part := parts.pop()) != closer:
        if part == "/":
            options.append([])
        elif part in _CLOSERS:
            options[-1].append(Choice(part, _options(parts, _CLOSERS[part])))
        elif part[0] == "{":
            options[-1].append(Blank(part[1:-1]))
        elif part[0] == "=":
            options[-1].append(Inserted(part[1:]))
        elif part[0] == "@":
            options[-1].append(Tag(part[1:]))
        elif "-" in part:
            options[-1] += compiled(f"!!{part.replace('-', ' ')} / {part.replace('-', '')}!! ={part}")
        else:
            words = part.split("|")
            options[-1].append(Word(words[0].upper(), frozenset(words)))
    return tuple(Formula(tuple(option), _opening(option)) for option in options)


def _opening(elements: list[Element]) -> Opening | None:
    spellings: set[str] = set()
    suggested: list[str] = []
    for element in elements:
        if isinstance(element, Word):
            return Opening(frozenset(spellings | element.spellings), (*suggested, element.book.lower()))
        if isinstance(element, Blank):
            return None
        if isinstance(element, Choice):
            for option in element.options:
                if option.opening is None:
                    return None
                spellings |= option.opening.spellings
                suggested += option.opening.suggested if element.bracket != "(" else ()
            if element.bracket in ("<<", "!!"):
                return Opening(frozenset(spellings), tuple(suggested))
    return None
