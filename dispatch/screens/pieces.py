"""A live screen is named regions, each a list of pieces. A push carries only the pieces that are new."""

from collections.abc import Hashable
from datetime import datetime
from functools import lru_cache
from hashlib import blake2s
from typing import Any, NamedTuple

from django.template.loader import get_template
from django.utils.safestring import SafeString, mark_safe

from railroad.models import Railroad


class Piece(NamedTuple):
    key: str
    html: SafeString


Screen = dict[str, list[Piece]]


@lru_cache(maxsize=4096, typed=True)
def piece(template: str, shown: Hashable) -> Piece:
    """`shown` is all that the template sees, as `it`; so what has not changed is not drawn again."""
    html = get_template(f"pieces/{template}.html").render({"it": shown}).strip()
    key = blake2s(html.encode(), digest_size=6).hexdigest()
    return Piece(key, mark_safe(html.replace(" ", f' data-key="{key}" ', 1)))


def changes(old: Screen, new: Screen) -> dict[str, Any]:
    regions = {name: pieces for name, pieces in new.items() if old.get(name) != pieces}
    known = {(name, each.key) for name in regions for each in old.get(name, ())}
    return {
        "regions": {name: [each.key for each in pieces] for name, pieces in regions.items()},
        "pieces": {
            each.key: each.html
            for name, pieces in regions.items()
            for each in pieces
            if (name, each.key) not in known
        },
    }


def clock_reading(railroad: Railroad) -> dict[str, float]:
    """Screens run the clock on from this between pushes, so that they all show one time."""
    milliseconds = (railroad.exact_time() - datetime(1970, 1, 1)).total_seconds() * 1000
    return {"at": milliseconds, "ratio": 0 if railroad.paused else railroad.ratio}
