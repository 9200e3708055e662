"""The first page, signing in, and the chief's list of people."""

from contextlib import suppress

from django.conf import settings
from django.contrib import auth, messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.crypto import constant_time_compare
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from dispatch.forms.pages import Account, Onward, SignIn, Staff
from dispatch.middleware import problem_template
from dispatch.views.access import CHIEF, signed_in
from dispatch.views.throttle import TOO_MANY, is_throttled, note_failure
from dispatch.views.visits import page
from orders.crews import release_train
from railroad import people
from railroad.attendance import note_gone
from railroad.errors import Declined
from railroad.models import Person
from railroad.services import current_railroad


def home(request: HttpRequest) -> HttpResponse:
    person, railroad = request.user, current_railroad()
    if not isinstance(person, Person):
        return (
            page(request, "demo.html", railroad=railroad, first=railroad and railroad.districts.first())
            if settings.DEMO
            else redirect("sign-in")
        )
    if railroad is None:
        return (
            redirect("setup")
            if person.is_chief
            else page(request, "problem.html", error="The chief has not set the railroad up yet.")
        )
    if person.invitation and person.role == Person.Role.CREW:
        return redirect("crew", person.train_district_id or person.invitation.district_id)
    districts = list(railroad.districts.all())
    if person.is_chief and not any(district.holder == person for district in districts):
        return redirect("chief")
    if person.dispatches:
        return redirect("desk", next((d for d in districts if d.holder == person), districts[0]).pk)
    own = [d for d in districts if any(station.name in person.offices for station in d.line.stations)]
    return redirect("office", (own or districts)[0].pk)


def sign_in(request: HttpRequest) -> HttpResponse:
    f, error, status = SignIn.read(request.POST), "", 200
    username = f.username.casefold()[:60]
    if request.method == "POST":
        if is_throttled(request, username):
            error, status = TOO_MANY, 429
        elif person := auth.authenticate(
            request, username=username, password=f.password[: people.LONGEST_PASSWORD]
        ):
            auth.login(request, person)
            target = Onward.read(request.GET).next
            return redirect(
                target if target.startswith("/") and url_has_allowed_host_and_scheme(target, None) else "home"
            )
        else:
            note_failure(request, username)
            error, status = "That name and password do not match.", 400
    return page(
        request, "accounts/sign-in.html", status, error=error, username=username, has_chief=people.has_chief()
    )


@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    if isinstance(person := request.user, Person):
        note_gone(person)
        if person.train_district:
            # Nobody could ever sign in as them again, so the train is left free for the next crew.
            with suppress(Declined):
                release_train(person.train_district, person, person.pk)
    auth.logout(request)
    return redirect("/")


def first(request: HttpRequest, token: str) -> HttpResponse:
    if people.has_chief() or not constant_time_compare(token, people.first_link_token()):
        raise Http404
    f, error = Account.read(request.POST), ""
    if request.method == "POST":
        try:
            auth.login(request, people.create_first_chief(f.name, f.initials, f.username, f.password))
            return redirect("home")
        except Declined as declined:
            error = str(declined)
    return page(request, "accounts/first.html", 400 if error else 200, error=error, typed=request.POST)


@signed_in(CHIEF)
def staff(request: HttpRequest, chief: Person, person_id: int | None = None) -> HttpResponse:
    everyone = Person.objects.filter(stands_in=False, invitation=None)
    edited = get_object_or_404(everyone, pk=person_id) if person_id else Person(role=Person.Role.OPERATOR)
    f, error = Staff.read(request.POST) if request.method == "POST" else None, ""
    if f is not None:
        try:
            saved = people.save_person(
                chief,
                edited,
                name=f.name,
                initials=f.initials,
                username=f.username,
                password=f.password,
                role=f.role,
                offices=f.offices,
                active=f.is_active,
            )
            if saved == chief:
                auth.update_session_auth_hash(request, saved)
            messages.success(request, f"{saved} is saved.")
            return redirect("people")
        except Declined as declined:
            error = str(declined)
    railroad = current_railroad()
    offices = (
        [s.name for district in railroad.districts.all() for s in district.line.stations if s.office]
        if railroad
        else []
    )
    return page(
        request,
        "accounts/people.html",
        400 if error else 200,
        everyone=everyone.order_by("-is_active", "role", "name"),
        edited=edited,
        typed=edited if f is None else f.cleaned_data,
        error=error,
        offices=dict.fromkeys(offices),
        roles=[each for each in Person.Role.choices if each[0] != Person.Role.CREW or edited.role == each[0]],
    )


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return page(request, problem_template(request), 403, error="That is not open to you in your present job.")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return page(
        request,
        "problem.html",
        404,
        error="There is no such page. A link that works only once may have been used.",
    )
