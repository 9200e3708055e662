"""What every request gets: its request token, the demo's sign-in, and the content security policy."""

import logging
import re
from collections.abc import Callable

from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.template.loader import render_to_string

from railroad.journal import request_token
from railroad.models import Person

log = logging.getLogger(__name__)
NOT_SAVED = (
    "The books could not be reached or written, so this may not have been recorded. Is the server's disk full,"
    " or its database down? Try again; it will not be entered twice."
)
POLICY = (
    "default-src 'self'; img-src 'self' data:; connect-src 'self' ws://{host} wss://{host}; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def demo_person(scope: dict[str, object]) -> Person | None:
    """In the demo the address says who is there, so that one browser can be several people at once."""
    username = scope.get("demo_user") if settings.DEMO else None
    return Person.objects.filter(username=username, is_active=True).first() if username else None


class DeskMiddleware:
    def __init__(self, respond: Callable[[HttpRequest], HttpResponseBase]) -> None:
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
        template = "dialogs/verdict.html" if request.headers.get("HX-Request") else "problem.html"
        return HttpResponse(
            render_to_string(template, {"error": NOT_SAVED, "csrf_token": "none"}), status=503
        )
