"""Reads JMRI's TimeTable tool: its XML database, and the record CSV that it imports."""

import math
import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from railroad.errors import BadInput
from railroad.importing.cells import Grid, tidy

SCALES = {
    "Z": 220,
    "N": 160,
    "UK_N": 148,
    "TT": 120,
    "HO": 87.1,
    "UK_OO": 76.2,
    "S": 64,
    "O": 48,
    "UK_O": 43.5,
    "G": 32,
    "T": 480,
    "CUSTOM": 1,
}
_RECORDS = ("layout", "traintype", "segment", "station", "schedule", "train", "stop")


@dataclass(eq=False)
class Layout:
    name: str
    scale: str
    fast_clock: int
    metric: bool

    @property
    def unit(self) -> float:
        """The model length of a scale mile, or kilometre, on the fast clock."""
        return (
            (1000 if self.metric else 5280) / SCALES.get(self.scale.upper(), SCALES["HO"]) / self.fast_clock
        )


@dataclass(eq=False)
class Segment:
    name: str
    layout: Layout
    stations: list["Station"] = field(default_factory=list)


@dataclass(eq=False)
class Station:
    name: str
    segment: Segment
    distance: float
    has_siding: bool
    has_staging: bool


@dataclass(frozen=True)
class Stop:
    station: Station
    arrive: int
    depart: int


@dataclass(eq=False)
class Train:
    name: str
    kind: str
    stops: list[Stop] = field(default_factory=list)


@dataclass(eq=False)
class Schedule:
    name: str
    layout: Layout
    trains: list[Train] = field(default_factory=list)


@dataclass
class Database:
    segments: list[Segment] = field(default_factory=list)
    schedules: list[Schedule] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def _number(text: str) -> float | None:
    return (
        float(text.replace(",", "."))
        if re.fullmatch(r"[0-9]{1,9}([.,][0-9]*)?([eE][-+]?0?[0-9])?", text)
        else None
    )


def read_xml(text: str) -> Database:
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ParseError, DefusedXmlException, ValueError, LookupError) as error:
        raise BadInput(f"This XML cannot be read: {error}.") from error
    if root.tag.rpartition("}")[2] != "timetable-data":
        raise BadInput("This XML is not JMRI's TimeTableData.xml.")

    def said(item: Element, key: str) -> str:
        return tidy(item.findtext(f"{{*}}{key}") or "")

    def count(item: Element, key: str, default: float = 0) -> float:
        if (value := _number(said(item, key))) is None and said(item, key):
            raise BadInput(f'The {key} "{said(item, key)[:20]}" of a {item.tag} is not a number.')
        return default if value is None else value

    def items(name: str) -> list[Element]:
        return list(root.iterfind(f"{{*}}{name}s/{{*}}{name}"))

    layouts = {
        said(e, "layout_id"): Layout(
            said(e, "layout_name"),
            said(e, "scale"),
            max(int(count(e, "fast_clock")), 1),
            said(e, "metric") == "yes",
        )
        for e in items("layout")
    }
    kinds = {said(e, "type_id"): said(e, "type_name") for e in items("train_type")}
    segments = {
        said(e, "segment_id"): Segment(said(e, "segment_name"), layout)
        for e in items("segment")
        if (layout := layouts.get(said(e, "layout_id")))
    }
    schedules = {
        said(e, "schedule_id"): Schedule(said(e, "schedule_name"), layout)
        for e in items("schedule")
        if (layout := layouts.get(said(e, "layout_id")))
    }
    stations: dict[str, Station] = {}
    trains: dict[str, Train] = {}
    for e in items("station"):
        if segment := segments.get(said(e, "segment_id")):
            has_siding = said(e, "double_track") == "yes" or count(e, "sidings") > 0
            station = Station(
                said(e, "station_name"), segment, count(e, "distance", 1), has_siding, count(e, "staging") > 0
            )
            segment.stations.append(stations.setdefault(said(e, "station_id"), station))
    for e in items("train"):
        if schedule := schedules.get(said(e, "schedule_id")):
            schedule.trains.append(
                trains.setdefault(
                    said(e, "train_id"), Train(said(e, "train_name"), kinds.get(said(e, "type_id"), ""))
                )
            )
    # The stored times are JMRI's own; it does not work them out again on loading.
    for e in sorted(items("stop"), key=lambda each: count(each, "seq")):
        if (train := trains.get(said(e, "train_id"))) and said(e, "station_id") in stations:
            train.stops.append(
                Stop(
                    stations[said(e, "station_id")],
                    int(count(e, "arrive_time")),
                    int(count(e, "depart_time")),
                )
            )
    return Database(list(segments.values()), list(schedules.values()))


def is_record_csv(grid: Grid) -> bool:
    keywords = [row[0].lower() for row in grid.rows if row]
    return "layout" in keywords[:10] and "segment" in keywords


class _Records:
    """The record CSV has speeds and no times, so they are worked out as JMRI would."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.database = grid, Database()
        self.layout: Layout | None = None
        self.kinds: list[str] = []
        self.stations: list[Station] = []
        self.train: Train | None = None
        self.row = self.start = self.speed = self.next_speed = 0

    def text(self, column: int, default: str) -> str:
        return self.grid.at(self.row, column) or default

    def count(self, column: int, default: float) -> float:
        value = _number(text := self.grid.at(self.row, column))
        if value is None and text:
            self.database.notes.append(
                f'{self.grid.name(self.row, column)}, "{text[:20]}", is not a number;'
                f" {default:g} was used, as JMRI does."
            )
        return default if value is None else value

    def wrong(self, why: str) -> BadInput:
        return self.grid.wrong(self.row, 0, why)

    def read(self) -> Database:
        for row, cells in enumerate(self.grid.rows):
            self.row = row
            keyword = cells[0].lower() if cells else ""
            if keyword == "layout":
                if self.layout:
                    raise self.wrong("a file has one Layout record.")
                clock = max(int(self.count(3, 4)), 1)
                self.layout = Layout(
                    self.text(1, "New Layout"), self.text(2, "HO"), clock, self.text(5, "").lower() == "yes"
                )
            elif self.layout and any(cells) and not keyword.startswith("#"):
                if keyword not in _RECORDS:
                    raise self.wrong("this is not one of JMRI's records.")
                if self.text(1, "") in ("UseLayoutTypes", "UseSegmentStations"):
                    raise self.wrong(
                        "this refers to what JMRI already holds. Import TimeTableData.xml instead."
                    )
                self._record(keyword, self.layout)
        return self.database

    def _record(self, keyword: str, layout: Layout) -> None:
        segments, schedules = self.database.segments, self.database.schedules
        if keyword == "traintype":
            self.kinds.append(self.text(1, "New Type"))
        elif keyword == "segment":
            segments.append(Segment(self.text(1, "New Segment"), layout))
        elif keyword == "schedule":
            schedules.append(Schedule(self.text(1, "New Schedule"), layout))
        elif keyword == "station" and segments:
            has_siding = self.text(3, "").lower() == "yes" or self.count(4, 0) > 0
            self.stations.append(
                Station(
                    self.text(1, "New Station"),
                    segments[-1],
                    self.count(2, 1),
                    has_siding,
                    self.count(5, 0) > 0,
                )
            )
            segments[-1].stations.append(self.stations[-1])
        elif keyword == "train" and schedules:
            kind = int(self.count(3, 1))
            self.train = Train(
                self.text(1, "NT"), self.kinds[kind - 1] if 0 < kind <= len(self.kinds) else ""
            )
            self.speed, self.start = int(self.count(4, 1)), int(self.count(5, 0))
            schedules[-1].trains.append(self.train)
        elif keyword == "stop" and self.train:
            self._stop(self.train, layout)
        else:
            raise self.wrong("this record comes before the one that it belongs to.")

    def _stop(self, train: Train, layout: Layout) -> None:
        number = int(self.count(1, 0))
        if not 0 < number <= len(self.stations):
            raise self.grid.wrong(
                self.row, 1, f"there is no such station number; the file has {len(self.stations)}."
            )
        station, arrive = self.stations[number - 1], self.start
        if train.stops:
            last = train.stops[-1]
            # A junction is two stations of one name, and a leg is measured on the segment that it enters.
            behind = next((each for each in station.segment.stations if each.name == last.station.name), None)
            if behind is None:
                raise self.wrong(
                    f"{last.station.name} is not on the segment {station.segment.name},"
                    f" so {train.name} cannot get there."
                )
            speed = self.next_speed or self.speed
            leg = abs(station.distance - behind.distance)
            arrive = last.depart + (max(1, math.floor(leg / layout.unit / speed * 60 + 0.5)) if speed else 1)
        train.stops.append(Stop(station, arrive, arrive + int(self.count(2, 0))))
        self.next_speed = int(self.count(3, 0))


def read_records(grid: Grid) -> Database:
    return _Records(grid).read()
