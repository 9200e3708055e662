"""Slows the guessing of passwords and join links. Only failures count, so a club can sign in at once.

Each process counts for itself, and also in Redis where there is one, so the limit outlasts Redis's absence.
"""

from collections.abc import Iterator
from contextlib import suppress

from django.conf import settings
from django.http import HttpRequest
from limits import RateLimitItem, parse
from limits.storage import MemoryStorage, RedisStorage
from limits.strategies import MovingWindowRateLimiter
from redis import RedisError

TOO_MANY = "Too many tries. Wait five minutes."
BY_NAME, BY_ADDRESS = parse("10 per 5 minutes"), parse("30 per 5 minutes")
storage = MemoryStorage()
_limiters = [MovingWindowRateLimiter(storage)]
if settings.REDIS_URL:
    _shared = RedisStorage(
        settings.REDIS_URL, key_prefix=settings.REDIS_PREFIX, socket_timeout=1, socket_connect_timeout=1
    )
    _limiters.append(MovingWindowRateLimiter(_shared))


def _counters(request: HttpRequest, name: str) -> Iterator[tuple[RateLimitItem, str]]:
    yield BY_ADDRESS, request.META.get("REMOTE_ADDR", "")
    if name:
        yield BY_NAME, name


def is_throttled(request: HttpRequest, name: str = "") -> bool:
    with suppress(RedisError):
        return not all(each.test(*counter) for each in _limiters for counter in _counters(request, name))
    return False


def note_failure(request: HttpRequest, name: str = "") -> None:
    with suppress(RedisError):
        for limiter in _limiters:
            for counter in _counters(request, name):
                limiter.hit(*counter)
