"""What every request gets: a look at its host, its token, the demo's sign-in, and the page's policy."""

import logging
import re
from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.db import InterfaceError, OperationalError, connection
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.template.loader import render_to_string
from django_htmx.middleware import HtmxDetails

from railroad.journal import request_token
from railroad.models import Person

log = logging.getLogger(__name__)
NOT_SAVED = (
    "The books could not be reached or written, so this may not have been recorded."
    " Is the server's disk full, or its database down? Try again; it will not be entered twice."
)
UNKNOWN_HOST = (
    "Trainwire does not answer to this name. Add it to TRAINWIRE_HOSTS where the server is started."
)
Respond = Callable[[HttpRequest], HttpResponseBase]
POLICY = (
    "default-src 'self'; img-src 'self' data:; connect-src 'self' ws://{host} wss://{host}; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def demo_person(scope: dict[str, object]) -> Person | None:
    """In the demo the address says who is there, so that one browser can be several people at once."""
    username = scope.get("demo_user") if settings.DEMO else None
    return Person.objects.filter(username=username, is_active=True).first() if username else None


def is_htmx(request: HttpRequest) -> bool:
    """A program that calls a view itself has no middleware to set `request.htmx`."""
    return bool(request.htmx if hasattr(request, "htmx") else HtmxDetails(request))


def problem_template(request: HttpRequest) -> str:
    """Over the screen if htmx asked, so that what was typed stays."""
    return "dialogs/verdict.html" if is_htmx(request) else "problem.html"


def known_hosts_only(respond: Respond) -> Respond:
    """Django refuses these too, but with no word of the remedy."""

    def checked(request: HttpRequest) -> HttpResponseBase:
        try:
            request.get_host()
        except DisallowedHost:
            return HttpResponse(UNKNOWN_HOST, status=400, content_type="text/plain")
        return respond(request)

    return checked


class DeskMiddleware:
    def __init__(self, respond: Respond) -> None:
        self.respond = respond

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if person := demo_person(getattr(request, "scope", {})):
            request.user = person
        token = request.headers.get("X-Request-Token", "")
        reset = request_token.set(token if re.fullmatch(r"[\w-]{8,40}", token, re.ASCII) else None)
        try:
            response = self.respond(request)
        finally:
            request_token.reset(reset)
        response.setdefault("Content-Security-Policy", POLICY.format(host=request.get_host()))
        response.setdefault("Cache-Control", "no-store")
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponseBase | None:
        """The database is away, or its disk is full. The answer is drawn without touching it."""
        if not isinstance(error, OperationalError | InterfaceError):
            return None
        log.warning("The database failed: %s", error)
        # Otherwise each request would find the pool's dead connections one by one, with a wait between.
        if pool := getattr(connection, "pool", None):
            pool.check()
        return HttpResponse(
            render_to_string(problem_template(request), {"error": NOT_SAVED, "csrf_token": "none"}),
            status=503,
        )
