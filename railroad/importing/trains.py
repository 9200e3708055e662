"""A table's trains: what the headings say of each, and the figures at its stations."""

import re
from dataclasses import dataclass, field, replace
from itertools import groupby

from railroad.importing import headings
from railroad.importing.cells import why_unreadable
from railroad.importing.columns import DITTO, NO_TIME, Figure, NoSuchTime, is_fraction, read_times
from railroad.importing.contents import is_blank, mostly
from railroad.importing.imported import Imported
from railroad.importing.particulars import Particulars, half_of, names_a_train, particulars_in
from railroad.importing.stations import Station
from railroad.importing.tables import ABOUT_TRAINS, TIMES, Spot, Table
from railroad.plan import LONGEST_NAME

HEADINGS = (*ABOUT_TRAINS, "half", "heading")
_SAID_ONCE = ("class_", "direction", "days")
_SIGN = re.compile(r"(?<![a-z.])[bcefgijknoq-z](?![a-z])|[*†‡¶§]", re.IGNORECASE)
_RUNS_THROUGH = re.compile(r"pass(es)?|via|thru|[xX]", re.IGNORECASE)


@dataclass(frozen=True)
class Call:
    """A train at a station, in minutes from the midnight before it starts."""

    station: Station
    arrive: int
    leave: int


@dataclass(eq=False)
class Train:
    spot: Spot
    columns: list[int]
    said: Particulars = field(default_factory=Particulars)
    # In the table's order, which may be against the train's.
    figures: dict[Station, list[Figure]] = field(default_factory=dict)
    # Each "am" or "pm" that stands by itself in the column, by its row.
    halves: dict[int, str] = field(default_factory=dict)
    # In running order, once the clock is settled.
    calls: list[Call] = field(default_factory=list)

    def __str__(self) -> str:
        return f"No {self.said.number}" if self.said.number else "this train"

    def spot_of(self, figure: Figure) -> Spot:
        return self.spot.table.spot(figure.row, figure.column)

    @property
    def reads_down(self) -> bool:
        return self.calls[0].station is next(iter(self.figures))


def read_trains(table: Table, stations: list[Station], imported: Imported) -> list[Train]:
    reader = _Reader(table, stations, imported)
    found = reader.listed() if table.shape == "stops" else reader.in_columns()
    for train in found:
        if re.fullmatch(r"(work )?(extra|exa?)", headings.plain(train.said.name)):
            imported.left_out.append(f"{train.spot}: an extra has no schedule, and runs by train order.")
            train.figures, train.said = {}, Particulars()
        elif (
            not train.said.number
            and re.fullmatch(r"[A-Z]{2,8}", train.spot.text)
            and train.said.name.upper() == train.spot.text
        ):
            train.said = replace(train.said, number=train.spot.text, name="")
            imported.assume("A train that is headed only by capital letters has those for its number.")
        elif train.figures and not train.said.number:
            where = (
                "column has times, so it must be headed by"
                if table.shape == "down"
                else "row has times, so it needs"
            )
            imported.fault(train.spot, f"this {where} a train's number.")
    return found


class _Reader:
    def __init__(self, table: Table, stations: list[Station], imported: Imported) -> None:
        self.table, self.stations, self.imported = table, stations, imported
        self.columns = table.columns_marked(*TIMES)
        texts = [text for each in stations for n in self.columns if (text := table.at(each.spot.row, n))]
        self.numbers = _bare_numbers(texts)

    def in_columns(self) -> list[Train]:
        table = self.table
        rows = sorted(table.rows_marked(*HEADINGS), key=lambda row: table.row_marks[row] == "heading")
        numbered = next(iter(table.rows_marked("number") + rows), self.stations[0].spot.row)
        trains: list[Train] = []
        for column in self.columns:
            sides = {table.column_marks[n] for n in [column, *(trains[-1].columns if trains else ())]}
            if sides == {"arrive", "leave"} and len(trains[-1].columns) == 1:
                trains[-1].columns.append(column)
                trains[-1].columns.sort(key=table.column_marks.__getitem__)
            else:
                trains.append(Train(table.spot(numbered, column), [column]))
        for train in trains:
            self._headings(train, rows)
        if len(trains) == 1 and not trains[0].said.number:
            self._from_title(trains[0])
        self._spread_classes(trains)
        known = frozenset(train.said.number for train in trains)
        for train in trains:
            for station in self.stations:
                self._figures(train, station, known)
        return trains

    def listed(self) -> list[Train]:
        """A row with no number belongs to the train above it."""
        table = self.table
        about = sorted(table.columns_marked(*ABOUT_TRAINS), key=lambda n: table.column_marks[n] != "number")
        columns = sorted(self.columns, key=table.column_marks.__getitem__)
        trains: dict[tuple[object, ...], Train] = {}
        stops: list[tuple[Train, Station]] = []
        for station in self.stations:
            row = station.spot.row
            stop = Train(table.spot(row, about[0] if about else station.spot.column), columns)
            for column in about:
                self._learn(stop, table.spot(row, column), table.column_marks[column])
            train = stops[-1][0] if stops else None
            if not train or not _agree(stop.said, train.said):
                train = trains.setdefault((stop.said.number, stop.said.direction, stop.said.days), stop)
            train.said = train.said.filled_from(stop.said)
            stops.append((train, station))
        known = frozenset(train.said.number for train in trains.values())
        for train, station in stops:
            self._figures(train, station, known)
        return list(trains.values())

    def _headings(self, train: Train, rows: list[int]) -> None:
        marks = self.table.row_marks
        spots = {self.table.covering(row, n): row for row in rows for n in train.columns}
        # "Daily Except" may have its "Sunday" on the next line.
        days = [
            spot
            for spot, row in spots.items()
            if marks[row] == "days" and spot.text and row < self.stations[0].spot.row
        ]
        together = particulars_in(" ".join(spot.text for spot in days), False)
        if len(days) > 1 and together.days and not together.name:
            train.said = replace(together, half="")
            for spot in days:
                spot.use()
                del spots[spot]
        for spot, row in spots.items():
            self._learn(train, spot, marks[row])

    def _learn(self, train: Train, spot: Spot, mark: str) -> None:
        spot.use()
        while DITTO.fullmatch(spot.text) and spot.column and self.table.shape != "stops":
            spot = self.table.spot(spot.row, spot.column - 1)
        if is_blank(spot.text):
            return
        if why := why_unreadable(spot.text):
            self.imported.fault(spot, why)
            return
        said = _particulars(spot.text, mark)
        if said.half:
            train.halves[spot.row] = said.half
        if mark == "number":
            train.spot = spot
        elif mark == "name" and train.said.name and said.name:
            train.said = replace(train.said, name=f"{train.said.name} {said.name}")
        elif mark != "name" and (said.name or said.number not in ("", train.said.number)):
            self.table.used.discard(spot.address)
            if mark in ("class", "direction", "days") and self._is_labelled(spot):
                self.imported.fault(spot, f"this is not understood as the {mark} of {train}.")
            return
        if any(
            len({getattr(each, key) for each in (said, train.said)} - {"", None}) > 1 for key in _SAID_ONCE
        ):
            self.table.used.discard(spot.address)
        train.said = train.said.filled_from(said)
        if len(train.said.name) > LONGEST_NAME:
            self.imported.fault(spot, f"a train's name may have {LONGEST_NAME} characters.")

    def _is_labelled(self, spot: Spot) -> bool:
        """Whether the table or its user says what the row is, so that a cell must be that."""
        beside = (text for _, text in self.table.cells(spot.row))
        is_own = self.table.row_key(spot.row) in self.imported.answers
        return self.table.shape == "stops" or is_own or any(map(headings.row_label, beside))

    def _from_title(self, train: Train) -> None:
        for row in self.table.rows_marked("title"):
            for column, text in self.table.cells(row):
                if names_a_train(text) and not train.said.number:
                    self._learn(train, self.table.spot(row, column), "number")

    def _spread_classes(self, trains: list[Train]) -> None:
        """A banner merged over several columns is saved in one of them, on the same side of the stations."""
        table, names = self.table, self.stations[0].spot.column
        rows = [
            row
            for row in table.rows_marked(*HEADINGS)
            if any(particulars_in(table.at(row, n)).class_ for n in self.columns)
        ]
        for _, side in groupby(trains if rows else (), key=lambda train: train.columns[0] < names):
            beside = list(side)
            class_ = next(filter(None, (train.said.class_ for train in beside)), None)
            for train in beside:
                if train.said.class_ or any(table.at(rows[0], n) for n in train.columns):
                    class_ = train.said.class_
                elif class_:
                    train.said = replace(train.said, class_=class_)
                    self.imported.assume("A train with no class over it has that of the banner beside it.")

    def _figures(self, train: Train, station: Station, known: frozenset[str]) -> None:
        figures: list[Figure] = []
        for row in station.rows:
            for column in train.columns:
                if self.table.at(row, column):
                    figures += self._cell(train, self.table.spot(row, column), known)
        if len(figures) > 2:
            self.imported.fault(
                train.spot_of(figures[2]), f"{train} has more than two times at {station.name}."
            )
        if figures:
            train.figures[station] = figures

    def _cell(self, train: Train, spot: Spot, known: frozenset[str]) -> list[Figure]:
        text = spot.text
        spot.use()
        try:
            figures, met = read_times(text, known, self.numbers)
        except NoSuchTime as wrong:
            if DITTO.fullmatch(text):
                self.imported.left_out.append(
                    f"{spot.name} has a ditto mark, so {train} shows no time there."
                )
            elif half_of(text):
                train.halves[spot.row] = half_of(text)
            elif not (NO_TIME.fullmatch(text) or _RUNS_THROUGH.fullmatch(text)):
                self.imported.fault(spot, why_unreadable(text) or str(wrong))
            return []
        if met:
            self.imported.left_out.append(
                f"{spot}: {' and '.join(met)} is taken for a train to be met, not a time."
            )
        if self.table.column_marks.get(spot.column + 1) == "half":
            beside = self.table.spot(spot.row, spot.column + 1)
            if half := half_of(beside.text):
                beside.use()
                figures = [figure.in_half(half) for figure in figures]
        if _SIGN.search(text):
            self.imported.assume(
                "Signs beside the times, such as s for a stop and f for a flag stop, are not kept."
            )
        return [replace(figure, row=spot.row, column=spot.column) for figure in figures]


def _bare_numbers(texts: list[str]) -> str:
    if any(map(is_fraction, texts)):
        return "days"
    if mostly(texts, str.isdecimal) and any(len(text) > 2 for text in texts):
        return "digits"
    return "hours" if mostly(texts, re.compile(r"\d\d?[.,]\d\d?").fullmatch) else ""


def _agree(stop: Particulars, train: Particulars) -> bool:
    return all(getattr(stop, each) in ("", getattr(train, each)) for each in ("number", "direction", "days"))


def _particulars(text: str, mark: str) -> Particulars:
    """In a row that says what it is, 1 is a class and W a direction."""
    said = particulars_in(text, mark in ("number", "heading"))
    words = headings.plain(said.name)
    if mark == "class" and " " not in words and (class_ := headings.class_in(words, labelled=True)):
        return replace(said, name="", class_=class_)
    if (
        mark == "direction"
        and " " not in words
        and (direction := headings.direction_in(words, labelled=True))
    ):
        return replace(said, name="", direction=direction)
    if mark == "passenger" and words in headings.YES + headings.NO and said.passenger is None:
        return replace(said, name="", passenger=words in headings.YES)
    if mark == "passenger" and said.passenger is not None:
        return replace(said, name="")
    return replace(said, name=headings.in_title_case(said.name)) if len(said.name) > 3 else said
