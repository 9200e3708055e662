"""Settles which half of the day each time is in, and which way each train runs."""

from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from railroad.importing.columns import HALF_DAY, Figure, in_sequence
from railroad.importing.imported import Imported
from railroad.importing.stations import Station
from railroad.importing.trains import Call, Train
from railroad.plan import DAY

LONG_WAIT = 3 * 60
_Reading = list[tuple[Station, Figure, int]]


def settle_times(trains: list[Train], bold: str, imported: Imported) -> None:
    """Gives each train its calls. `bold` is the half of the day that a legend gives to bold figures."""
    trains = [train for train in trains if train.figures]
    has_24_hours = any(each.is_certain and not each.has_half for train in trains for each in _figures(train))
    for train in trains:
        _take_halves(train)
    figures = [(train, figure) for train in trains for figure in _figures(train)]
    has_halves = any(figure.has_half for _, figure in figures)
    faces = {_is_bold(train, figure) for train, figure in figures}
    # Beside times that say am or pm, 08:05 is by the 24-hour clock; beside columns headed so, it may not be.
    clock = "24" if not has_halves else "each" if any(train.halves for train in trains) else "mixed"
    if bold and True in faces:
        clock = "bold"
        imported.assume(f"Bold figures are {bold} and light ones are not, as the sheet says.")
    elif figures and not (has_halves or has_24_hours):
        clock = _asked(trains, len(faces) > 1, imported)
    for train in trains:
        if clock in ("bold", "pm"):
            for each in train.figures.values():
                is_pm = [clock == "pm" or _is_bold(train, figure) == (bold != "am") for figure in each]
                each[:] = [
                    figure.in_half("pm" if pm else "am") for figure, pm in zip(each, is_pm, strict=True)
                ]
        _settle(train, clock, imported)


def _figures(train: Train) -> Iterator[Figure]:
    return (figure for figures in train.figures.values() for figure in figures)


def _is_bold(train: Train, figure: Figure) -> bool:
    table = train.spot.table
    return table.address(figure.row, figure.column) in table.grid.looks.bold


def _take_halves(train: Train) -> None:
    """AM or PM over a column is for its top time, and under it for its bottom time."""
    every = list(train.figures.values())
    top, bottom = every[0][0].row, every[-1][-1].row
    for row, half in sorted(train.halves.items(), key=lambda each: top < each[0] < bottom):
        if row >= bottom:
            every[-1][-1] = every[-1][-1].in_half(half)
        elif row <= top or not any(figure.has_half for figure in _figures(train)):
            next_ = next(figures for figures in every if figures[-1].row >= row)
            next_[0] = next_[0].in_half(half)


def _asked(trains: list[Train], has_bold: bool, imported: Imported) -> str:
    options = {"24": "They are by the 24-hour clock", "pm": "They are all pm", "each": "Ask for each train"}
    # A train that goes from 12:50 to 1:10 is not by the 24-hour clock.
    usual = "each" if any(map(_passes_one_o_clock, trains)) else "24"
    if has_bold:
        options["bold"] = "Bold figures are pm"
        # Timetables also print a meet in bold, but then the type changes back and forth.
        changes = (pairwise(_is_bold(train, figure) for figure in _figures(train)) for train in trains)
        is_whole = any(all(_is_bold(train, figure) for figure in _figures(train)) for train in trains)
        usual = "bold" if is_whole and all(sum(a != b for a, b in each) < 2 for each in changes) else usual
    return imported.ask("clock", "No time says am or pm. How are they to be read?", options, usual)


def _passes_one_o_clock(train: Train) -> bool:
    return any({a.minutes // 60, b.minutes // 60} in ({12, 1}, {12, 2}) for a, b in pairwise(_figures(train)))


def _settle(train: Train, clock: str, imported: Imported) -> None:
    figures = list(_figures(train))
    looks_24 = any(each.is_padded for each in figures) or all(each.is_time_cell for each in figures)
    by_24_hours = not any(each.has_half for each in figures) and (
        clock == "24"
        or any(each.is_certain for each in figures)
        or (clock == "mixed" and looks_24 and not _passes_one_o_clock(train))
    )
    if not by_24_hours and not any(each.is_certain for each in figures):
        (station, first), spot = next(iter(train.figures.items())), train.spot_of(figures[0])
        asked = f"{spot}: no time of {train} says am or pm. Which is it at {station.name}?"
        first[0] = first[0].in_half(
            imported.ask(spot.key_for("half"), asked, {"am": "am", "pm": "pm"}) or "am"
        )
    order = list(train.figures)
    best = min((_reading(train, each, by_24_hours) for each in (order, order[::-1])), key=_awkwardness)
    _check_order(train, best, imported)
    minutes: dict[Station, list[int]] = {}
    for station, _, minute in best:
        minutes.setdefault(station, []).append(minute)
    train.calls = [Call(station, each[0], each[-1]) for station, each in minutes.items()]


def _gaps(reading: _Reading) -> list[int]:
    return [later - earlier for (_, _, earlier), (_, _, later) in pairwise(reading)]


def _awkwardness(reading: _Reading) -> tuple[int, int]:
    return sum(gap < 0 for gap in _gaps(reading)), sum(map(abs, _gaps(reading)))


def _check_order(train: Train, reading: _Reading, imported: Imported) -> None:
    gaps = _gaps(reading)
    usual = median(gaps or [0])
    for n, gap in enumerate(gaps):
        station, figure, _ = reading[n + 1]
        why = "earlier than the one before it"
        if gap < 0 and not (n and gaps[n - 1] < 0):
            # Of two times that are out of order, the wrong one is that which the rest do without.
            if n and gaps[n - 1] + gap >= 0 and (n + 1 == len(gaps) or gap + gaps[n + 1] < 0):
                figure, why = reading[n][1], "later than the one after it"
            hint = " Is am or pm wrong or missing?" * (gap < -LONG_WAIT)
            imported.fault(train.spot_of(figure), f"this time of {train} is {why}.{hint}")
        elif gap > max(LONG_WAIT, 8 * usual):
            spot = train.spot_of(figure)
            imported.doubts[spot.key] = (
                f"{spot}: {train} is at {station.name} {gap // 60} hours after its time before."
            )


def _reading(train: Train, order: list[Station], by_24_hours: bool) -> _Reading:
    ordered = [
        (station, figure)
        for station in order
        for figure in _arrival_first(train.figures[station], by_24_hours)
    ]
    minutes = in_sequence([figure for _, figure in ordered], by_24_hours, may_go_back=True) or []
    return [(station, figure, minute) for (station, figure), minute in zip(ordered, minutes, strict=True)]


def _arrival_first(figures: list[Figure], by_24_hours: bool) -> list[Figure]:
    """A column that reads up prints the leaving time above the arriving one. A pair of columns does not."""
    if figures[0].column != figures[-1].column or len(figures) == 1:
        return figures
    cycle = DAY if by_24_hours or all(figure.is_certain for figure in figures) else HALF_DAY
    return figures[::-1] if (figures[-1].minutes - figures[0].minutes) % cycle > cycle // 2 else figures
