"""Who may open a page. The services decide who may act."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render

from dispatch.middleware import is_htmx, problem_template
from dispatch.views.visits import Visit
from railroad.districts import read_districts_with
from railroad.errors import BadInput
from railroad.models import District, Person

View = Callable[..., HttpResponseBase]
ANYONE = tuple(Person.Role.values)
STAFF = (Person.Role.CHIEF, Person.Role.DISPATCHER, Person.Role.OPERATOR)
DISPATCHERS = (Person.Role.CHIEF, Person.Role.DISPATCHER)
CHIEF = (Person.Role.CHIEF,)


def acting_as(user: Person, district: District) -> Person | None:
    """Who a user is at a district: in practice, the part they play; at another's practice, nobody."""
    if learner := district.railroad.practice_of_id:
        return district.shift.part if learner == user.pk else None
    if user.role == Person.Role.CREW and not (user.invitation and user.invitation.admits_to(district)):
        return None
    return user


def _turned_away(request: HttpRequest) -> HttpResponse:
    if is_htmx(request):
        return render(
            request,
            "dialogs/verdict.html",
            {"error": "You are signed out. Sign in again in another tab, then retry."},
            status=403,
        )
    return redirect_to_login(request.get_full_path())


def signed_in(roles: tuple[str, ...] = ANYONE) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
            if not isinstance(request.user, Person):
                return _turned_away(request)
            if request.user.role not in roles:
                raise PermissionDenied
            return view(request, request.user, **arguments)

        return guarded

    return decorate


def at_district(roles: tuple[str, ...] = ANYONE) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, district: int, **arguments: Any) -> HttpResponseBase:
            if not isinstance(request.user, Person):
                return _turned_away(request)
            districts = read_districts_with(district) if district < 2**31 else []
            found = next((each for each in districts if each.pk == district), None)
            if found is None:
                raise Http404
            person = acting_as(request.user, found)
            if person is None or person.role not in roles:
                raise PermissionDenied
            visit = Visit(request, person, found, districts)
            try:
                return view(visit, **arguments)
            except BadInput as error:
                return visit.page(problem_template(request), 400, error=str(error))

        return guarded

    return decorate
