"""The dangers that stand, above everything else on a screen."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from dispatch.screens.pieces import Screen, piece
from orders.books import books_of, situation_of
from railroad.models import District
from rules.advice.ways_out import hold_on, offices_ahead
from rules.lifecycle.dangers import dangers_in, key_of
from rules.model.findings import Finding
from rules.model.line import Place
from rules.model.situation import Situation, listed
from rules.model.trains import Train

TITLES = {"lap": "Lap", "overrun": "Overrun", "deadlock": "Deadlock"}


class Banner(NamedTuple):
    # Tells this danger from an earlier one between the same trains, whose sound may have been silenced.
    id: str
    key: str
    title: str
    since: str
    message: str
    # Where the trains can be reached, or what this office or crew is to do.
    advice: str
    # For one on another district.
    district: tuple[int, str] | None = None
    has_ways: bool = False


Advice = Callable[[Situation, Finding], str | None]


def shown(situation: Situation) -> list[Finding]:
    """A lap that comes of an overrun is shown with it: one between the same two trains, or one between a
    train that is out of its place and another that has yet to start."""
    dangers = dangers_in(situation)
    overruns = {frozenset(each.trains) for each in dangers if each.rule == "overrun"}

    def is_part_of_one(lap: Finding) -> bool:
        started = frozenset(key for key in lap.trains if situation.has_started(situation.trains[key]))
        return frozenset(lap.trains) in overruns or started in overruns

    return [each for each in dangers if each.rule != "lap" or not is_part_of_one(each)]


def _banners(district: District, now: datetime, advice: Advice) -> Iterator[Banner]:
    books = books_of(district)
    situation = situation_of(district, now, books)
    for danger in shown(situation):
        key = key_of(danger)
        row = next((each for each in books.dangers.values() if each.key == key), None)
        began = row.began if row else now
        since = situation.spoken(began) + f", {began:%b} {began.day}" * (began.date() != now.date())
        if (words := advice(situation, danger)) is not None:
            yield Banner(
                f"{district.pk} {key} {began:%m%d%H%M}",
                key,
                TITLES[danger.rule],
                since,
                danger.message,
                words,
            )


def _region(banners: Sequence[Banner]) -> Screen:
    return {"dangers": [piece("danger", banner) for banner in banners]}


def for_dispatchers(district: District, districts: Sequence[District], now: datetime) -> Screen:
    """Every district's. The ways out are worked out when a screen asks, so that no push waits for them."""
    own = [each._replace(has_ways=True) for each in _banners(district, now, _where_to_reach)]
    others = [
        banner._replace(district=(each.pk, each.name))
        for each in districts
        if each.pk != district.pk
        for banner in _banners(each, now, _where_to_reach)
    ]
    return _region(own + others)


def _where_to_reach(situation: Situation, danger: Finding) -> str:
    ahead = offices_ahead(situation, danger)
    told = {train: _news_of(situation, train, place) for train, place in ahead}
    nearest = [f"{situation.name(p)} for {train}" for train, p in ahead if p is not None and not told[train]]
    return " ".join(
        filter(None, [f"Nearest open office: {', '.join(nearest)}." * bool(nearest), *told.values()])
    )


def _news_of(situation: Situation, train: Train, place: Place | None) -> str:
    if place is None:
        return f"No open office can reach {train} in time."
    hold, at = hold_on(situation, situation.trains.get(train.follows, train), place), situation.name(place)
    if hold is None:
        return ""
    is_answered = any(address.is_held for address in hold.at(place))
    return (
        f"{at} holds {train} by {hold}." if is_answered else f"{at} has not answered {hold}, to hold {train}."
    )


def for_offices(district: District, now: datetime, stations: Sequence[str]) -> Screen:
    def advice(situation: Situation, danger: Finding) -> str | None:
        here = [situation.line.place_of(station) for station in stations]
        coming = [
            f"{train} at {situation.name(p)}"
            for train, p in offices_ahead(situation, danger)
            if p is not None and p in here
        ]
        if coming and danger.rule != "deadlock":
            return f"Be ready to stop {listed(coming)}, and speak to the dispatcher."
        is_near = danger.track and any(danger.track[0] <= place <= danger.track[1] for place in here)
        return "Tell the dispatcher what you have seen of these trains." if coming or is_near else None

    return _region(list(_banners(district, now, advice)))


def for_crew(district: District, now: datetime, train: Train | None) -> Screen:
    def advice(situation: Situation, danger: Finding) -> str | None:
        trips = [situation.trains[key] for key in danger.trains]
        if train is None or not any(train.key in (trip.key, trip.follows) for trip in trips):
            return None
        if danger.rule == "deadlock":
            return "Speak to the dispatcher."
        return "Stop, clear of the main track if you can, and speak to the dispatcher."

    return _region(list(_banners(district, now, advice)))
