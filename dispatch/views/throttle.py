"""Slows the guessing of passwords and join links. Only failures count, so a full club can sign in at once."""

from django.http import HttpRequest
from limits import RateLimitItem, parse
from limits.storage import MemoryStorage
from limits.strategies import MovingWindowRateLimiter

TOO_MANY = "Too many tries. Wait five minutes."
BY_NAME, BY_ADDRESS = parse("10 per 5 minutes"), parse("30 per 5 minutes")
storage = MemoryStorage()
_limiter = MovingWindowRateLimiter(storage)


def _counters(request: HttpRequest, name: str) -> list[tuple[RateLimitItem, str]]:
    return [(BY_ADDRESS, request.META.get("REMOTE_ADDR", "")), *([(BY_NAME, name)] if name else [])]


def is_throttled(request: HttpRequest, name: str = "") -> bool:
    return not all(_limiter.test(limit, key) for limit, key in _counters(request, name))


def note_failure(request: HttpRequest, name: str = "") -> None:
    for limit, key in _counters(request, name):
        _limiter.hit(limit, key)
