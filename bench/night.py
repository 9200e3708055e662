"""A busy night in words: 26 stations, 60 trains and 200 orders. Several can be laid end to end."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import product
from string import ascii_uppercase
from typing import Any

from rules.model.customs import AM_AND_PM

NOW = datetime(1946, 5, 7, 18, 1)
ENDINGS = ("oton", "aford", "oley", "awick", "odale", "amere", "oholm", "aworth", "ostead", "aburn")
REGULARS, EXTRAS, MIDDLE, LAST = 20, 10, 13, 25
DIRECTIONS = ("west", "east")


@dataclass(frozen=True)
class Night:
    """`side` is 0 for westward trains and 1 for eastward; `n` counts them in the sequence that they leave."""

    index: int = 0

    def station(self, place: int, side: int = 0) -> str:
        return ascii_uppercase[LAST - place if side else place] + ENDINGS[self.index]

    def number(self, side: int, n: int) -> int:
        return 100 * self.index + 2 * n + side + 1

    def regular(self, side: int, n: int) -> str:
        return f"No {self.number(side, n)}"

    def engine(self, side: int, n: int) -> int:
        return 1000 + self.number(side, n)

    def extra(self, side: int, n: int) -> str:
        return f"Extra {self.engine(side, n)} {DIRECTIONS[side]}"

    def due(self, n: int, place: int) -> datetime:
        return NOW + timedelta(minutes=21 + 36 * n + 6 * place)

    def stations(self) -> Iterator[dict[str, Any]]:
        for place, letter in enumerate(ascii_uppercase):
            office = {"office": f"{letter}{ascii_uppercase[self.index]}"} if place % 2 or not place else {}
            yield {"name": self.station(place), "mile": 4 * (26 * self.index + place), "siding": 90} | office

    def schedules(self) -> Iterator[dict[str, Any]]:
        for side, n in product((0, 1), range(REGULARS)):
            times = {self.station(place, side): f"{self.due(n, place):%H:%M}" for place in range(LAST + 1)}
            yield {"number": self.number(side, n), "class": 2, "direction": DIRECTIONS[side], "times": times}

    def on_the_road(self) -> list[tuple[str, int]]:
        """The trains that have been cleared, each with its side."""
        return [(self.extra(side, n), side) for n, side in product(range(EXTRAS), (0, 1))]

    def meet(self, west: int, east: int) -> tuple[str, str]:
        first, second = self.regular(1, east), self.regular(0, west)
        at = self.station(MIDDLE + 3 * (east - west))
        return (
            f"{first} meet {second} at {at}",
            f"{first} at {self.station(LAST)}, {second} at {self.station(0)}",
        )

    def orders(self) -> Iterator[tuple[str, str]]:
        """20 running orders that hold 100 meets, 80 other meets, 80 time orders and 20 slow orders."""
        ends = self.station(0), self.station(LAST)
        for n in range(EXTRAS):
            yield (
                f"Eng {self.engine(0, n)} run extra {ends[0]} to {ends[1]}",
                f"{self.extra(0, n)} at {ends[0]}",
            )
        for n in range(EXTRAS):
            meets = (f"meet {self.extra(0, m)} at {self.station(MIDDLE + n - m)}" for m in range(EXTRAS))
            met = [f"{self.extra(0, m)} at {ends[0]}" for m in range(EXTRAS)]
            text = f"Eng {self.engine(1, n)} run extra {ends[1]} to {ends[0]} {' '.join(meets)}"
            yield text, ", ".join([*met, f"{self.extra(1, n)} at {ends[1]}"])
        pairs = [(w, e) for w, e in product(range(REGULARS), repeat=2) if abs(w - e) <= 2]
        yield from (self.meet(*pair) for pair in pairs[:80])
        for side, n in product((0, 1), range(REGULARS)):
            train, start, end = self.regular(side, n), ends[side], ends[1 - side]
            to = f"{train} at {start}, {self.extra(1 - side, n % EXTRAS)} at {end}"
            yield f"{train} run 10 mins late {start} to {end}", to
            yield (
                f"{train} wait at {self.station(2, side)} until {AM_AND_PM.off_the_hour(self.due(n, 5))}",
                to,
            )
        for n in range(20):
            mile = 104 * self.index + 5 * n + 1
            text = f"Do not exceed 20 MPH between MP {mile} and MP {mile + 1}"
            yield text, f"Westward trains at {ends[0]}, Eastward trains at {ends[1]}"

    def further_meets(self) -> list[tuple[str, str]]:
        return [self.meet(w, e) for w, e in product(range(REGULARS), repeat=2) if abs(w - e) == 3]

    def typed(self) -> list[str]:
        """What a dispatcher might type next: proper orders, laps, other faults and half an order."""
        at, regular, extra = self.station, self.regular, self.extra
        spare = self.engine(0, EXTRAS)
        return [
            f"{regular(1, 8)} meet {regular(0, 5)} at {at(22)}",
            f"{regular(1, 4)} meet {regular(0, 4)} at {at(12)} instead of {at(13)}",
            f"{regular(1, 4)} meet {regular(0, 4)} at {at(12)}",
            f"{regular(1, 2)} meet {extra(0, 3)} at {at(16)}",
            f"{extra(0, 2)} has right over {regular(1, 3)} {at(7)} to {at(20)}",
            f"{regular(0, 3)} wait at {at(9)} until"
            f" {AM_AND_PM.off_the_hour(self.due(3, 15))} for {extra(1, 4)}",
            f"{regular(0, 6)} run 30 mins late {at(0)} to {at(LAST)}",
            f"{extra(1, 5)} meet {extra(0, 5)} at {at(12)} instead of {at(13)}",
            f"Eng {spare} run extra {at(0)} to {at(LAST)}",
            f"Eng {spare} run extra {at(0)} to {at(3)}",
            f"{regular(0, 12)} due to leave {at(0)} May 8 is annulled {at(0)} to {at(LAST)}",
            "Order No 60 is annulled",
            "Do not exceed 10 MPH between MP 50 and MP 51",
            f"{regular(0, 2)} meet {regular(0, 3)} at {at(9)}",
            f"{regular(1, 8)} meet {regular(0, 5)} at",
        ]


def plan_of(nights: list[Night]) -> dict[str, Any]:
    timetable = {"number": 1, "schedule": [each for night in nights for each in night.schedules()]}
    district = {
        "name": "Busy District",
        "directions": list(DIRECTIONS),
        "superior": "east",
        "stations": [each for night in nights for each in night.stations()],
        "timetable": [timetable | {"effective": NOW.replace(minute=0).isoformat()}],
    }
    return {"format": 1, "name": "Busy", "rulebook": "np1945", "superintendent": "BS", "district": [district]}
