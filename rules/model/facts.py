"""What has been worked out about a situation, kept so that it is worked out once.

Requests, screens and the clock share situations between threads. A fact is the return value of a function
and nothing else can enter one, so no thread ever sees another's half-finished work. At worst two do it twice.
"""

from collections.abc import Callable, Hashable, Iterable
from functools import wraps
from itertools import count
from operator import attrgetter
from typing import Any, Generic, Protocol, Self, TypeVar, cast, overload

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

_UNKNOWN = object()
_editions = count()


class derived(Generic[T]):
    """A fact of one frozen object. Unlike Python 3.11's `cached_property`, it makes no thread wait."""

    def __init__(self, work: Callable[[Any], T]) -> None:
        self.work, self.__doc__ = work, work.__doc__

    @overload
    def __get__(self, owner: None, kind: type) -> Self: ...
    @overload
    def __get__(self, owner: object, kind: type) -> T: ...
    def __get__(self, owner: object, kind: type) -> Any:
        return self if owner is None else owner.__dict__.setdefault(self.work.__name__, self.work(owner))


class _Page(dict[Hashable, Any]):
    """The facts of one crew. Situations share it for as long as nothing happens to that crew."""

    __slots__ = ("edition",)

    def __init__(self) -> None:
        self.edition = next(_editions)


class _Pages(dict[Hashable, _Page]):
    __slots__ = ()

    def __missing__(self, train: Hashable) -> _Page:
        return self.setdefault(train, _Page())


class Facts:
    __slots__ = ("_of_crews", "_of_papers", "_of_the_whole")

    def __init__(self) -> None:
        self._of_the_whole: dict[Hashable, Any] = {}
        self._of_crews, self._of_papers = _Pages(), _Pages()

    def take_over(self, earlier: "Facts", trains: Iterable[Hashable] | None, is_same_minute: bool) -> None:
        """Shares the earlier facts of these trains' crews. Only for a situation that is not yet shared.

        With None for `trains`, nothing has changed at all.
        """
        if trains is None:
            self._of_the_whole = earlier._of_the_whole.copy()
            self._of_crews, self._of_papers = earlier._of_crews, earlier._of_papers
            return
        papers, crews = earlier._of_papers, earlier._of_crews
        for train in trains:
            self._of_papers[train] = papers[train]
            if is_same_minute:
                self._of_crews[train] = crews[train]


class _HasFacts(Protocol):
    @property
    def facts(self) -> Facts: ...


def fact(work: F) -> F:
    """For a function of a situation and hashable arguments. Callers share its result, and never change it."""

    @wraps(work)
    def known(situation: _HasFacts, *arguments: Any, **named: Any) -> Any:
        shelf = situation.facts._of_the_whole
        key = (work, arguments, *named.items()) if named else (work, arguments)
        found = shelf.get(key, _UNKNOWN)
        if found is _UNKNOWN:
            found = shelf.setdefault(key, work(situation, *arguments, **named))
        return found

    return cast(F, known)


def known_as(situation: _HasFacts, name: Hashable, work: Callable[[], T]) -> T:
    """A fact that `name` says all there is to say about, though working it out takes more."""
    shelf = situation.facts._of_the_whole
    found = shelf.get(name, _UNKNOWN)
    return cast(T, shelf.setdefault(name, work()) if found is _UNKNOWN else found)


def _on_a_page(work: Callable[..., Any], shelf: str) -> Any:
    pages_of = attrgetter(f"facts.{shelf}")

    @wraps(work)
    def known(situation: _HasFacts, train: Any, *rest: Any, **named: Any) -> Any:
        pages = pages_of(situation)
        page = pages[train]
        key: tuple[Any, ...] = (work, rest, *named.items()) if named else (work, rest)
        if rest and rest[0].__class__ is train.__class__:
            # A fact of two crews goes on the newer page, and so goes with whichever is next to be replaced.
            theirs = pages[rest[0]]
            if theirs.edition > page.edition:
                page, key = theirs, (work, -1 - page.edition, rest[1:])
            else:
                key = (work, theirs.edition, rest[1:])
        found = page.get(key, _UNKNOWN)
        if found is _UNKNOWN:
            found = page.setdefault(key, work(situation, train, *rest, **named))
        return found

    return known


def fact_of_crews(work: F) -> F:
    """As `fact`, for one that rests only on the reports, orders and clearances of one crew or two.

    Their trains come straight after the situation, and a pair's arguments are never named. It holds in the
    next situation too, if the act has left those crews alone (`rules.movement.carry_over`).
    """
    return cast(F, _on_a_page(work, "_of_crews"))


def fact_of_papers(work: F) -> F:
    """As `fact_of_crews`, for one that holds from minute to minute as well."""
    return cast(F, _on_a_page(work, "_of_papers"))
