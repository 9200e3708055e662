"""The server's application: static files, pages, sockets, and the thread that minds the clock."""

import os
import re
from pathlib import Path
from typing import Any

import django_htmx
from django.conf import settings
from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dispatch.settings")
_django = get_asgi_application()


def _build() -> Any:
    from channels.auth import AuthMiddlewareStack
    from channels.routing import ProtocolTypeRouter, URLRouter
    from django.urls import path, re_path
    from servestatic import ServeStaticASGI

    from dispatch.live.consumers import NoSuchSocket, ScreenConsumer
    from dispatch.live.lifespan import lifespan

    pages = ServeStaticASGI(
        _django, root=settings.STATICFILES_DIRS[0], prefix="static/", max_age=0, autorefresh=settings.DEBUG
    )
    pages.add_files(Path(django_htmx.__file__).parent / "static", prefix="static/")
    sockets = URLRouter(
        [
            path("live/<int:district>/<slug:screen>/", ScreenConsumer.as_asgi()),
            re_path("", NoSuchSocket.as_asgi()),
        ]
    )
    return ProtocolTypeRouter(
        {"http": pages, "websocket": AuthMiddlewareStack(sockets), "lifespan": lifespan}
    )


_router = _build()


async def application(scope: dict[str, Any], receive: Any, send: Any) -> None:
    if settings.DEMO and (found := re.match(r"/as/([a-z-]+)(?=/)", scope.get("path", ""))):
        scope = scope | {"root_path": found[0], "demo_user": found[1]}
    await _router(scope, receive, send)
