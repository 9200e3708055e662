"""Join codes: the chief's page of them, and where one leads."""

import os

import segno
from django.contrib import auth
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from dispatch.views.access import CHIEF, Fields, Visit, at_district, page
from dispatch.views.throttle import TOO_MANY, is_throttled, note_failure
from orders.books import situation_of
from railroad import invitations as codes
from railroad.errors import BadInput, Declined
from railroad.models import real_now


def _make(visit: Visit) -> None:
    fields, district = visit.fields, visit.district
    if revoked := fields.optional_number("revoke"):
        codes.revoke(district, visit.person, revoked)
        return
    hours, offices = fields.number("hours"), visit.request.POST.getlist("offices")
    trains = situation_of(district, visit.now).trains
    keys = visit.request.POST.getlist("trains")
    if not (offices or keys) or not trains.keys() >= set(keys):
        raise BadInput("Tick the offices or trains that you want codes for.")
    for together in [offices] if offices and fields.flag("together") else [[office] for office in offices]:
        codes.invite(district, visit.person, hours, offices=together)
    for key in keys:
        codes.invite(district, visit.person, hours, train=(key, str(trains[key])))


@at_district(CHIEF)
def invitations(visit: Visit) -> HttpResponse:
    request, error = visit.request, ""
    if request.method == "POST":
        try:
            _make(visit)
            return redirect("invitations", visit.district.pk)
        except Declined as wrong:
            error = str(wrong)
    # The chief may be at the server itself, whose own address no phone can reach.
    is_local = request.get_host().startswith(("127.0.0.1", "localhost", "[::1]"))
    lan = os.environ.get("TRAINWIRE_LAN_ADDRESS", "")
    site = lan if is_local and lan else request.build_absolute_uri("/").rstrip("/")
    shown = [
        {
            "invitation": each,
            "link": (
                link := site + reverse("join", args=[each.token]).removeprefix(reverse("home").rstrip("/"))
            ),
            "picture": segno.make(link, error="m").svg_data_uri(scale=5, light="#fff"),
            "hours": round((each.expires - real_now()).total_seconds() / 3600),
        }
        for each in codes.live_invitations().filter(district=visit.district).prefetch_related("people")
    ]
    trains = [train for train in situation_of(visit.district, visit.now).in_play if not train.outbound]
    offices = [station.name for station in visit.district.line.stations if station.office]
    ticked = request.POST.getlist("offices") + request.POST.getlist("trains")
    return visit.page(
        "accounts/codes.html",
        400 if error else 200,
        codes=shown,
        trains=trains,
        offices=offices,
        error=error,
        ticked=ticked,
        unreachable=is_local and not lan,
    )


def join(request: HttpRequest, token: str) -> HttpResponse:
    if is_throttled(request):
        return page(request, "problem.html", 429, error=TOO_MANY)
    invitation = codes.live_invitations().filter(token=token[:40]).first()
    if invitation is None:
        note_failure(request)
        return page(
            request,
            "problem.html",
            404,
            error="This code has expired or been revoked. Ask the chief for a new one.",
        )
    if getattr(request.user, "invitation_id", None) == invitation.pk:
        return redirect("home")
    fields, error = Fields(request.POST), ""
    if request.method == "POST":
        try:
            auth.login(request, codes.join(token, fields.text("name"), fields.text("initials")))
            request.session.set_expiry(max(int((invitation.expires - real_now()).total_seconds()), 1))
            return redirect("home")
        except Declined as wrong:
            error = str(wrong)
    return page(
        request,
        "accounts/join.html",
        400 if error else 200,
        invitation=invitation,
        error=error,
        typed=request.POST,
    )
