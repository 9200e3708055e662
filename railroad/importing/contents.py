"""What a cell or a row holds, judged by its text alone."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

from railroad.importing import headings
from railroad.importing.cells import why_unreadable
from railroad.importing.columns import DITTO, NO_TIME, NoSuchTime, looks_like_a_time, read_times
from railroad.importing.particulars import names_a_train, particulars_in

_PLAIN_HEADINGS = ("mile", "miles", "mp", "km", "distance", "call", "calls", "office", "sidings", "siding")
_DIGITS = re.compile(r"(?:[01]?\d|2[0-4])[0-5]\d")
_NUMBER = re.compile(
    r"(?:mp|km)? ?([-+]?(?:\d{1,5}(?:[.,]\d+)?|[.,]\d+)(?:e[-+]?\d\d?)?) ?(?:mi|miles|km)?\.?"
)


def number_in(text: str) -> float | None:
    found = _NUMBER.fullmatch(text.lower())
    return float(found[1].replace(",", ".")) if found else None


def distance_in(text: str) -> float | None:
    """As it is printed between two stations, in brackets or between rules."""
    return number_in(text.strip("-\u2013\u2014() "))


def is_figures(text: str) -> bool:
    """A number, or what a spreadsheet shows in place of one."""
    return number_in(text) is not None or bool(why_unreadable(text))


def runs_one_way(texts: list[str]) -> bool:
    figures = [number for text in texts if (number := number_in(text)) is not None]
    return len(figures) == len(texts) and len({b > a for a, b in pairwise(figures)}) == 1


@lru_cache(maxsize=8192)
def minutes_in(text: str) -> list[int]:
    """Of the cell's first time, if it can be read as one."""
    try:
        return [read_times(text)[0][0].minutes]
    except NoSuchTime:
        return []


@lru_cache(maxsize=8192)
def is_blank(text: str) -> bool:
    """Empty, or only dots, a dash or a ditto mark."""
    return bool(NO_TIME.fullmatch(text) or DITTO.fullmatch(text))


@lru_cache(maxsize=8192)
def could_be_a_place(text: str) -> bool:
    if not re.search(r"[^\W\d_]", text) or looks_like_a_time(text) or why_unreadable(text):
        return False
    said = particulars_in(text)
    has_words = said.name or said.number[:1].isalpha() or len(text) == 1
    return bool(has_words and not said.class_ and not names_a_train(text))


def is_label(text: str) -> bool:
    """The heading of a column, or of a row about trains. Miles City and Oak Siding are not."""
    is_heading = headings.heads_stations(text) or headings.plain(text) in _PLAIN_HEADINGS
    return is_heading or bool(headings.row_label(text))


def mostly(texts: Sequence[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(1 for text in texts if test(text)) > len(texts)


def times_are_digits(rows: Iterable[Sequence[str]]) -> bool:
    """Whether a sheet writes 8:05 as 805. Mileposts and lengths of sidings look the same."""
    measures: set[int] = set()
    balance = 0
    for cells in rows:
        found = [n for n, text in enumerate(cells) if _is_measure(text)]
        measures.update(found)
        if not found:
            balance += sum(1 for n, text in enumerate(cells) if n not in measures and _DIGITS.fullmatch(text))
        balance -= sum(
            1 for n, text in enumerate(cells) if text and n not in measures and looks_like_a_time(text)
        )
    return balance > 0


def _is_measure(text: str) -> bool:
    return text[:1].isalpha() and headings.column_kind(text) in ("mile", "between", "siding")


def times_among(cells: Sequence[str], as_digits: bool) -> list[int]:
    """Which of a row's cells are times of day. A row of train numbers, or of running times, has none."""
    found = [n for n, text in enumerate(cells) if text and looks_like_a_time(text)]
    if as_digits and (found or (any(map(could_be_a_place, cells)) and not any(map(is_label, cells)))):
        found = sorted({*found, *(n for n, text in enumerate(cells) if _DIGITS.fullmatch(text))})
    words = (text for text in cells if text and not looks_like_a_time(text))
    return [] if found and any(map(headings.is_footer, words)) else found
