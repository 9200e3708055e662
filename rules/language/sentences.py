"""Where the sentences of an order end. A full stop may also close an abbreviation, or be a slip."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from rules.language.cursor import Bookmark, Cursor, Mismatch
from rules.language.tokens import Token

_MONTHS = "jan feb mar apr jun jul aug sep sept oct nov dec"
# Abbreviations that lead on to another word, and so never end a sentence.
_TITLES = "no nos nbr num eng engs loco ex exa ext psgr frt wk mp mps mt ft st lv ar arr sec acct"
_LEADING = frozenset(f"{_TITLES} {_MONTHS}".split())
# Abbreviations that may or may not.
_CLOSING = frozenset(
    {"am", "pm", "hrs", "hr", "min", "mins", "mph", "kmh", "kph", "jct", "jctn", "yd", "nd", "rd", "th"}
)
# No sentence begins with one of these.
_LINKS = frozenset({"to", "for", "until", "till", "til", "of", "instead"})


@dataclass(frozen=True)
class FullStop:
    # The first token after it.
    at: int
    # It follows an abbreviation, and may be no more than that word's own.
    is_doubtful: bool


class SentenceReader(Protocol):
    def __call__(self, c: Cursor, starts: list[int], taken: range) -> bool:
        """Reads clauses to the cursor's end, noting where each starts. None may start within `taken`."""


def full_stops(text: str, tokens: list[Token]) -> list[FullStop]:
    if not any(mark in text for mark in ".;!"):
        return []
    found = []
    for at in range(1, len(tokens)):
        before, after = tokens[at - 1], tokens[at]
        gap = text[before.end : after.start]
        if ";" in gap or "!" in gap:
            found.append(FullStop(at, is_doubtful=False))
        elif "." in gap and not (before.word in _LEADING or after.word in _LINKS):
            # "a.m.", "M. P." and "A.T.&S.F." are one word each.
            is_letter = len(before.word) == 1 and before.word.isalpha()
            is_initial = gap == "." or (text[before.start - 1 : before.start] == "." and before.word != "m")
            if not (is_letter and (is_initial or before.word + after.word in ("am", "pm", "mp", "ph"))):
                found.append(FullStop(at, is_letter or before.word in _CLOSING))
    return found


def read_sentences(c: Cursor, sentence: SentenceReader, clause: Callable[[Cursor], bool]) -> bool:
    """Reads each sentence by itself, and says whether there was more than one.

    A full stop is passed over only where the words on one side of it make no sentence alone.
    """
    stops = [stop for stop in full_stops(c.text, c.tokens) if not _is_within_name(c, stop.at)]
    # For each sentence read: how things stood before it, and where its last clause began.
    begun: list[tuple[Bookmark, int]] = []
    # Words joined to the sentence before may finish its last clause, but not start another among its words.
    taken = range(0)
    while c.at < len(c.tokens):
        mark, starts = c.mark(), list[int]()
        ahead = next((stop for stop in stops if stop.at > c.at), None)
        c.end = ahead.at if ahead else len(c.tokens)
        if c.attempt(partial(sentence, starts=starts, taken=taken)):
            begun.append((mark, starts[-1]))
        elif ahead and c.furthest >= c.end and _runs_on(c, ahead, stops, len(starts) == 1, clause):
            stops.remove(ahead)
        elif begun and len(starts) == 1:
            stops = [stop for stop in stops if stop.at != c.at]
            mark, last = begun.pop()
            taken = range(last + 1, c.at)
            c.go_back(mark)
        else:
            raise Mismatch
    return len(begun) > 1


def _is_within_name(c: Cursor, at: int) -> bool:
    """As in "E. Yard" and "Coal Jct. Tower"."""
    return any(start + found[1] > at for start in range(max(at - 3, 0), at) if (found := c.station_at(start)))


def _runs_on(
    c: Cursor, stop: FullStop, stops: list[FullStop], is_all_one: bool, clause: Callable[[Cursor], bool]
) -> bool:
    """Whether a sentence that stops short is finished by the next."""
    if stop.is_doubtful and is_all_one:
        return True
    at, end, made = c.at, c.end, c.clauses
    c.at, c.clauses = stop.at, made[:]
    c.end = next((later.at for later in stops if later.at > stop.at), len(c.tokens))
    try:
        return not c.peek(clause)
    finally:
        c.at, c.end, c.clauses = at, end, made
