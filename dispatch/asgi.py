"""The server's application: static files, pages, sockets, and the thread that minds the clock."""

import os
import re
from pathlib import Path
from typing import Any

import django
import django_htmx
from django.conf import settings

from railroad.plan import LARGEST_FILE

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dispatch.settings")
django.setup(set_prefix=False)
LARGEST_REQUEST = 12 * 1024 * 1024


def _build() -> Any:
    from channels.routing import ProtocolTypeRouter, URLRouter
    from channels.sessions import CookieMiddleware
    from django.urls import path, re_path
    from servestatic import ServeStaticASGI

    from dispatch.live.consumers import NoSuchSocket, ScreenConsumer
    from dispatch.live.lifespan import lifespan
    from dispatch.pages import Pages

    pages = ServeStaticASGI(
        Pages(), root=settings.STATICFILES_DIRS[0], prefix="static/", max_age=0, autorefresh=settings.DEBUG
    )
    pages.add_files(Path(django_htmx.__file__).parent / "static", prefix="static/")
    sockets = URLRouter(
        [
            path("live/<int:district>/<slug:screen>/", ScreenConsumer.as_asgi()),
            re_path("", NoSuchSocket.as_asgi()),
        ]
    )
    return ProtocolTypeRouter({"http": pages, "websocket": CookieMiddleware(sockets), "lifespan": lifespan})


_router = _build()


def _refusal(scope: dict[str, Any]) -> tuple[int, str] | None:
    """Django writes a body of any size to disk before it asks who sent it."""
    headers = dict(scope["headers"])
    if b"transfer-encoding" in headers:
        return 411, "A request must state its length."
    if int(headers.get(b"content-length", 0)) > LARGEST_REQUEST:
        return 413, f"That is too large. A file may be {LARGEST_FILE // 2**20} MB."
    return None


async def application(scope: dict[str, Any], receive: Any, send: Any) -> None:
    if settings.DEMO and (found := re.match(r"/as/([a-z-]+)(?=/)", scope.get("path", ""))):
        scope = scope | {"root_path": found[0], "demo_user": found[1]}
    if scope["type"] == "http" and (refusal := _refusal(scope)):
        headers = [(b"content-type", b"text/plain")]
        await send({"type": "http.response.start", "status": refusal[0], "headers": headers})
        await send({"type": "http.response.body", "body": refusal[1].encode()})
        return
    await _router(scope, receive, send)
