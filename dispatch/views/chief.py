"""The chief's desk: every district, the transfers to review, each trick, and a search of the journals."""

import re
from collections import defaultdict
from datetime import timedelta
from typing import Any

from django.db.models import Count, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from dispatch.forms.pages import Search, Tricks
from dispatch.models import Transfer
from dispatch.screens.dangers import for_dispatchers
from dispatch.services.tricks import REVIEWED, Trick, tricks_of
from dispatch.views.access import CHIEF, at_district, signed_in
from dispatch.views.books import span_of
from dispatch.views.visits import Visit, page
from orders.books import books_of, situation_of
from railroad.errors import BadInput
from railroad.models import District, Entry, Person
from railroad.services import current_railroad

TRICKS_SHOWN = 12
MOST_FOUND = 500


def _summary(district: District) -> dict[str, Any]:
    situation = situation_of(district)
    out = [train for train in situation.in_play if train.reports or train.called]
    return {
        "district": district,
        "trains": [(train, situation.whereabouts(train)) for train in out],
        "orders": sum(not order.mark for order in situation.orders),
        "open": sum(not order.mark and not order.is_complete for order in situation.orders),
        "alarms": [alarm for alarm in books_of(district).alarms.values() if not alarm.noted],
    }


def _counted(trick: Trick) -> dict[str, int]:
    return trick.entries.aggregate(**{name: Count("pk", filter=which) for name, which in REVIEWED.items()})


@signed_in(CHIEF)
def chief(request: HttpRequest, person: Person) -> HttpResponse:
    railroad = current_railroad()
    if railroad is None:
        return redirect("setup")
    districts = list(railroad.districts.select_related("holder"))
    tricks = sorted(
        (trick for district in districts for trick in tricks_of(district)),
        key=lambda trick: (trick.began, trick.first),
    )
    hours: dict[Person, list[timedelta]] = defaultdict(lambda: [timedelta(), timedelta()])
    for trick in tricks:
        hours[trick.dispatcher][0] += trick.on_the_clock
        hours[trick.dispatcher][1] += trick.real
    signed = Transfer.objects.filter(district__railroad=railroad, reviews=None).exclude(relieving_signed=None)
    shown = tricks if Tricks.read(request.GET).all else tricks[-TRICKS_SHOWN:]
    return page(
        request,
        "chief/desk.html",
        screen=for_dispatchers(districts[0], districts, railroad.now()),
        summaries=[_summary(district) for district in districts],
        waiting=signed.select_related("district", "relieved", "relieving"),
        tricks=[(trick, _counted(trick)) for trick in reversed(shown)],
        earlier=len(tricks) - len(shown),
        reviewed=REVIEWED,
        hours=dict(hours),
    )


@at_district(CHIEF)
def trick(visit: Visit, serial: int) -> HttpResponse:
    found = next((each for each in tricks_of(visit.district) if each.first == serial), None)
    if found is None:
        raise Http404
    sections = [(name, found.entries.filter(which)[:MOST_FOUND]) for name, which in REVIEWED.items()]
    return visit.page("chief/trick.html", trick=found, sections=sections)


def _whole_words(text: str) -> Q:
    """So that No 1 does not find No 12, nor Order No 1, nor the station A every entry."""
    return Q(summary__iregex=rf"(^|\W)(?<!order )(?<!line-up ){re.escape(text)}(\W|$)")


def _found(asked: Search) -> QuerySet[Entry]:
    entries = Entry.objects.filter(district__railroad__practice_of=None).exclude(
        kind__in=("tidied", "marked-off")
    )
    for text in filter(None, (asked.train, asked.station)):
        entries = entries.filter(_whole_words(text), summary__icontains=text)
    if asked.order is not None:
        entries = entries.filter(_whole_words(f"Order No {asked.order}"))
    if asked.person:
        entries = entries.filter(
            Q(actor__name__icontains=asked.person) | Q(actor__initials__iexact=asked.person)
        )
    if asked.day:
        entries = entries.filter(at__range=span_of(asked.day))
    return (
        entries.none() if asked.is_blank() else entries.filter(summary__icontains=asked.words).order_by("-pk")
    )


@signed_in(CHIEF)
def search(request: HttpRequest, person: Person) -> HttpResponse:
    try:
        return page(
            request,
            "chief/search.html",
            entries=list(_found(Search.read(request.GET))[:MOST_FOUND]),
            most=MOST_FOUND,
        )
    except BadInput as wrong:
        return page(request, "chief/search.html", 400, error=str(wrong))
