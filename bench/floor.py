"""The floor: a bare Django and Channels view that inserts one row and pushes 1 KB to every socket."""

import json
from pathlib import Path
from typing import Any

import uvicorn
from asgiref.sync import async_to_sync
from channels.generic.websocket import AsyncWebsocketConsumer
from channels.layers import get_channel_layer
from channels.routing import ProtocolTypeRouter
from django.conf import settings
from django.core.asgi import get_asgi_application
from django.db import connection, models
from django.http import HttpRequest, HttpResponse
from django.urls import path

from dispatch.commands import serving
from dispatch.settings import DATABASES, channel_layer

_FILE = Path(DATABASES["default"]["NAME"]).with_stem("floor")
settings.configure(
    ROOT_URLCONF=__name__,
    ALLOWED_HOSTS=["127.0.0.1"],
    SECRET_KEY="floor",
    # Django's own handler gives each request a new thread, which has no connection to keep.
    DATABASES={"default": DATABASES["default"] | {"NAME": _FILE, "CONN_MAX_AGE": 0}},
    CHANNEL_LAYERS={"default": channel_layer("")},
)
pages = get_asgi_application()


class Row(models.Model):
    text = models.TextField()

    class Meta:
        app_label = "floor"


def insert(request: HttpRequest) -> HttpResponse:
    row = Row.objects.create(text=request.POST["text"])  # type: ignore[attr-defined]
    text = json.dumps({"serial": row.pk, "text": "x" * 1000})
    async_to_sync(get_channel_layer().group_send)("all", {"type": "row", "text": text})
    return HttpResponse(status=204)


class Listener(AsyncWebsocketConsumer):  # type: ignore[misc]
    groups = ["all"]

    async def connect(self) -> None:
        await self.accept()
        await self.send('{"serial": 0}')

    async def row(self, event: dict[str, Any]) -> None:
        await self.send(event["text"])


urlpatterns = [path("", insert)]

if __name__ == "__main__":
    with connection.schema_editor() as editor:
        editor.create_model(Row)
    listening = serving.listen("127.0.0.1", 0)
    print(f"http://127.0.0.1:{listening.getsockname()[1]}/", flush=True)
    configuration = serving.configuration()
    configuration.app = ProtocolTypeRouter({"http": pages, "websocket": Listener.as_asgi()})
    configuration.lifespan = "off"
    uvicorn.Server(configuration).run([listening])
