"""Lays the tables' stations out as districts: a main line, and branches where they leave it."""

from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from itertools import groupby, pairwise

from railroad.importing.headings import plain
from railroad.importing.imported import Imported
from railroad.importing.parts import Part
from railroad.importing.stations import Key, Station
from railroad.importing.tables import OUT
from railroad.importing.trains import Train

ALIKE = 0.75


@dataclass(eq=False)
class Line:
    name: str
    stations: list[Station]
    junction: Station | None = None


@dataclass(eq=False)
class District:
    first: Part
    lines: list[Line] = field(default_factory=list)
    trains: list[Train] = field(default_factory=list)
    # Every table's stations of one name lead to one of these.
    stations: dict[Key, Station] = field(default_factory=dict)
    line_of: dict[Station, Line] = field(default_factory=dict)

    def add(self, line: Line, at: int, stations: list[Station]) -> None:
        line.stations[at:at] = stations
        self.stations |= {station.key: station for station in stations}
        self.line_of |= dict.fromkeys(stations, line)

    def add_line(self, name: str, stations: list[Station], junction: Station | None = None) -> None:
        self.lines.append(Line(name, [], junction))
        self.add(self.lines[-1], 0, stations)

    def is_an_end(self, station: Station) -> bool:
        line = self.line_of[station]
        return station is line.stations[-1] or (station is line.stations[0] and not line.junction)


def join(parts: list[Part], imported: Imported) -> list[District]:
    districts: list[District] = []
    for part in sorted(parts, key=lambda each: each.titles.is_branch):
        for piece in _by_route(part, imported) if part.table.shape == "stops" else [part]:
            district = max(districts, key=lambda each: len(_shared(each, piece)), default=None)
            how = _how(district, piece, imported) if district else "district"
            if how == OUT:
                part.table.is_left_out = True
                imported.left_out.append(f"{piece}, with its trains.")
                continue
            if how == "district" or district is None:
                districts.append(district := District(piece))
                district.add_line(piece.titles.district, piece.stations)
            else:
                _Joining(district, piece, how, imported).join()
            district.trains += piece.trains
    return districts


def _shared(district: District, part: Part) -> list[Station]:
    return [district.stations[each.key] for each in part.stations if each.key in district.stations]


def _by_route(part: Part, imported: Imported) -> list[Part]:
    """A list of stops shows the line only by its trains' routes, of which the longest is laid first."""
    stations: dict[Key, Station] = {}
    for station in part.stations:
        _learn(stations.setdefault(station.key, station), station, imported)
    routes: dict[tuple[Key, ...], list[Train]] = {}
    for train in part.trains:
        routes.setdefault(tuple(dict.fromkeys(station.key for station in train.figures)), []).append(train)
    miles = {key: station.mile for key, station in stations.items() if station.mile is not None}
    if len(set(miles.values())) == len(stations) and all(
        len({miles[a] < miles[b] for a, b in pairwise(route)}) < 2 for route in routes
    ):
        return [replace(part, stations=[stations[key] for key in sorted(miles, key=miles.__getitem__)])]
    for key in stations.keys() - {key for route in routes for key in route}:
        imported.left_out.append(
            f"{stations[key].spot}: no train has a time there, so its place is not known."
        )
    return [
        replace(part, stations=[stations[key] for key in route], trains=routes[route])
        for route in sorted(filter(None, routes), key=len, reverse=True)
    ]


def _learn(known: Station, other: Station, imported: Imported, its_mile: bool = True) -> None:
    for fact, value in other.facts.items():
        if fact == "mile" and not its_mile:
            continue
        if known.facts.get(fact) is None or (
            fact == "office" and value and known.facts[fact] == known.name.upper()
        ):
            known.facts[fact] = value
        elif value not in (None, known.facts[fact], known.name.upper()):
            imported.left_out.append(
                f"{other.spot}: its {fact} here is {value}, but {known.facts[fact]} is kept."
            )


def _how(district: District, part: Part, imported: Imported) -> str:
    """Whether the table is more of the same "line", a "branch", a "district" of its own, or left out."""
    shared, titles = _shared(district, part), part.titles
    is_named_apart = titles.district not in ("", district.first.titles.district)
    if len(shared) > 1 or len(shared) == len(part.stations):
        return "branch" if titles.is_branch and is_named_apart else "line"
    key = part.stations[0].spot.key_for("joins")
    options = {"district": "It is a district of its own, with its own dispatcher", OUT: "Leave it out"}
    if shared:
        is_end = district.is_an_end(shared[0]) and shared[0].key in (
            part.stations[0].key,
            part.stations[-1].key,
        )
        options = (
            {"branch": "It is a branch"} | ({"line": "It carries the line on"} if is_end else {}) | options
        )
        usual = "branch" if titles.is_branch or not is_end else "district" if is_named_apart else "line"
        return imported.ask(key, f"{part} meets the line at {shared[0].name}. What is it?", options, usual)
    options["line"] = f"It carries the line on from {district.lines[0].stations[-1].name}"
    options |= {f"at {each.name}": f"It is a branch from {each.name}" for each in district.stations.values()}
    numbers = {train.said.number for train in district.trains}
    goes_on = (
        not is_named_apart and part.trains and all(train.said.number in numbers for train in part.trains)
    )
    usual = "line" if goes_on else "district" if is_named_apart and not titles.is_branch else OUT
    return imported.ask(key, f"{part} shares no station with the line. Where does it join?", options, usual)


@dataclass
class _Joining:
    district: District
    part: Part
    how: str
    imported: Imported

    def join(self) -> None:
        district, stations = self.district, self.part.stations
        if len(_shared(district, self.part)) > 1:
            self._respell()
        self._learn_of_known()
        runs = [list(same) for _, same in groupby(stations, key=lambda each: each.key in district.stations)]
        fresh = [n for n, run in enumerate(runs) if run[0].key not in district.stations]
        for n in fresh:
            before, after = runs[n - 1][-1] if n else None, runs[n + 1][0] if n + 1 < len(runs) else None
            if before and after:
                self._between(before, runs[n], after)
            elif before or after:
                self._beyond(before or runs[n + 1][0], runs[n] if before else runs[n][::-1])
            elif self.how == "line":
                district.add(district.lines[0], len(district.lines[0].stations), stations)
            else:
                junction = next(each for each in district.stations.values() if self.how == f"at {each.name}")
                district.add_line(self._branch_name(stations), stations, junction)

    def _learn_of_known(self) -> None:
        """Each direction's table may count its miles from its own end, and a branch's from the junction."""
        pairs = [
            (self.district.stations[s.key], s) for s in self.part.stations if s.key in self.district.stations
        ]
        miles = [
            (known.mile, own.mile) for known, own in pairs if known.mile is not None and own.mile is not None
        ]
        is_rebased = any(len({round(a + sign * b, 1) for a, b in miles}) == 1 for sign in (1, -1))
        for known, own in pairs:
            _learn(
                known,
                own,
                self.imported,
                self.how == "line" and (not is_rebased or all(a == b for a, b in miles)),
            )

    def _respell(self) -> None:
        """A new name that stands where a known one is missing may be the same station."""
        own = {station.key for station in self.part.stations}
        missing = [each for key, each in self.district.stations.items() if key not in own]
        for station in (each for each in self.part.stations if each.key not in self.district.stations):
            if like := next((each for each in missing if _are_alike(each, station)), None):
                asked = f"{station.spot}: is this the station {like.name}?"
                options = {"yes": "Yes, it is the same", "no": "No, it is another"}
                usual = "no" if None not in (like.mile, station.mile) and like.mile != station.mile else "yes"
                if self.imported.ask(station.spot.key_for("same"), asked, options, usual) == "yes":
                    station.name = like.name
                    missing.remove(like)

    def _count_on(self, line: Line, anchor: Station, run: list[Station], step: int) -> None:
        """Gives new stations the line's own mileposts."""
        known = self.district.stations[anchor.key]
        miles = [station.mile for station in line.stations if station.mile is not None]
        if len(miles) > 1 and known.mile is not None and anchor.mile is not None:
            sign, start = step * (1 if miles[-1] > miles[0] else -1), anchor.mile
            for station in run:
                if station.mile is not None:
                    station.facts["mile"] = round(known.mile + sign * abs(station.mile - start), 6)

    def _between(self, before: Station, run: list[Station], after: Station) -> None:
        district = self.district
        first, last = district.stations[before.key], district.stations[after.key]
        line = max(district.line_of[first], district.line_of[last], key=district.lines.index)
        places = {station: n for n, station in enumerate(line.stations)}
        start, end = places.get(first, -1), places.get(last, -1)
        step = 1 if end > start else -1
        self._count_on(line, before, run, step)
        low, high = sorted((start, end))
        among = line.stations[low + 1 : high] + run
        is_on_line = {first, last} <= {*line.stations, line.junction}
        if not is_on_line or (
            high - low > 1 and (first.mile is None or any(each.mile is None for each in among))
        ):
            why = f"its place among the stations between {first.name} and {last.name} is not known."
            self.imported.fault(run[0].spot, f"{why} Give the stations their miles.")
        district.add(line, low + 1, run[::step])
        if high - low > 1 and first.mile is not None:
            origin = first.mile
            among.sort(key=lambda each: step * abs((each.mile or 0) - origin))
            line.stations[low + 1 : low + 1 + len(among)] = among

    def _beyond(self, anchor: Station, run: list[Station]) -> None:
        district = self.district
        known = district.stations[anchor.key]
        line = district.line_of[known]
        if self.how == "line" and district.is_an_end(known):
            step = 1 if known is line.stations[-1] else -1
            self._count_on(line, anchor, run, step)
            district.add(line, len(line.stations) if step > 0 else 0, run[::step])
            return
        if self.how == "line":
            self.imported.assume(f"{run[0].name} is on a branch, which leaves the line at {known.name}.")
        if (start := anchor.mile) is not None:
            for station in run:
                if station.mile is not None:
                    station.facts["mile"] = round(abs(station.mile - start), 6)
        district.add_line(self._branch_name(run), run, known)

    def _branch_name(self, run: list[Station]) -> str:
        name = self.part.titles.district
        return (
            f"{run[-1].name[:50]} Branch"
            if name in ("", *(each.name for each in self.district.lines))
            else name
        )


def _are_alike(known: Station, new: Station) -> bool:
    one, other = plain(known.name), plain(new.name)
    is_short_for = min(len(one), len(other)) > 3 and (one.startswith(other) or other.startswith(one))
    likeness = SequenceMatcher(None, one, other)
    is_misspelled = one[:1] == other[:1] and likeness.quick_ratio() >= ALIKE and likeness.ratio() >= ALIKE
    return (is_short_for or is_misspelled) and [*filter(str.isdigit, one)] == [*filter(str.isdigit, other)]
