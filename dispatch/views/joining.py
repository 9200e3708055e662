"""Join codes: the chief's page of them, and where one leads."""

import os

import segno
from django.contrib import auth
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from dispatch.forms.pages import Codes, Jobs, Join, Term
from dispatch.views.access import CHIEF, at_district
from dispatch.views.throttle import TOO_MANY, is_throttled, note_failure
from dispatch.views.visits import Visit, page
from orders.books import situation_of
from railroad import invitations as codes
from railroad.errors import BadInput, Declined
from railroad.models import Invitation, real_now


def _make(visit: Visit, jobs: Jobs) -> None:
    f, district = visit.read(Codes), visit.district
    if f.revoke:
        codes.revoke(district, visit.person, f.revoke)
        return
    if f.crews:
        codes.invite_crews(district, visit.person)
        return
    hours, offices, keys = visit.read(Term).hours, jobs.offices, jobs.trains
    trains = situation_of(district, visit.now).trains
    if not (offices or keys) or not trains.keys() >= set(keys):
        raise BadInput("Tick the offices or trains that you want codes for.")
    for together in [offices] if offices and jobs.together else [[office] for office in offices]:
        codes.invite(district, visit.person, hours, offices=together)
    for key in keys:
        codes.invite(district, visit.person, hours, train=(key, str(trains[key])))


def _is_local(request: HttpRequest) -> bool:
    return request.get_host().startswith(("127.0.0.1", "localhost", "[::1]"))


def _is_unreachable(request: HttpRequest) -> bool:
    return _is_local(request) and not os.environ.get("TRAINWIRE_LAN_ADDRESS")


def _shown(request: HttpRequest, invitation: Invitation) -> dict[str, object]:
    # The chief may be at the server itself, whose own address no phone can reach.
    lan = os.environ.get("TRAINWIRE_LAN_ADDRESS", "")
    site = lan if _is_local(request) and lan else request.build_absolute_uri("/").rstrip("/")
    link = site + reverse("join", args=[invitation.token]).removeprefix(reverse("home").rstrip("/"))
    return {
        "invitation": invitation,
        "link": link,
        "picture": segno.make(link, error="m").svg_data_uri(scale=5, light="#fff"),
        "hours": round((invitation.expires - real_now()).total_seconds() / 3600),
    }


@at_district(CHIEF)
def poster(visit: Visit) -> HttpResponse:
    """The crews' code, on a sheet for the wall."""
    invitation = codes.crews_code(visit.district)
    if invitation is None:
        raise BadInput("There is no code for all crews. Make one under Join codes.")
    return visit.page(
        "accounts/poster.html",
        code=_shown(visit.request, invitation),
        unreachable=_is_unreachable(visit.request),
    )


@at_district(CHIEF)
def invitations(visit: Visit) -> HttpResponse:
    request, error = visit.request, ""
    jobs = Jobs.read(request.POST)
    ticked = jobs.offices + jobs.trains
    if request.method == "POST":
        try:
            _make(visit, jobs)
            return redirect(reverse("invitations", args=[visit.district.pk]) + "#codes" * bool(ticked))
        except Declined as wrong:
            error = str(wrong)
    live = codes.live_invitations().filter(district=visit.district).prefetch_related("people")
    for_crews = codes.crews_code(visit.district)
    trains = [train for train in situation_of(visit.district, visit.now).in_play if not train.outbound]
    offices = [station.name for station in visit.district.line.stations if station.office]
    return visit.page(
        "accounts/codes.html",
        400 if error else 200,
        codes=[_shown(request, each) for each in live if not each.is_for_all_crews],
        for_crews=_shown(request, for_crews) if for_crews else None,
        trains=trains,
        offices=offices,
        error=error,
        ticked=ticked,
        unreachable=_is_unreachable(request),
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
    f, error = Join.read(request.POST), ""
    if request.method == "POST":
        try:
            auth.login(request, codes.join(token, f.name, f.initials))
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
