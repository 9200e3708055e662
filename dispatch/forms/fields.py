"""The kinds of field, each typed by its cleaned value.

Django's own are untyped, refuse a NUL where we drop it, and take a box sent as "0" for ticked.
"""

from collections.abc import Callable
from datetime import date, datetime
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from django import forms
from django.core.exceptions import ValidationError

from railroad.errors import BadInput
from railroad.times import read_coming
from rules.model.customs import Customs

T = TypeVar("T")
# The code of an error whose message goes on from the field's name, as "is needed." does.
PREDICATE = "predicate"
# So that any number fits a database's integer column.
MOST_DIGITS = 9


def _tidy(value: object) -> str:
    return str(value or "").replace("\0", "").strip()


def whole_number(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise ValidationError(f'must be a whole number, not "{text[:20]}".', PREDICATE)
    if len(text) > MOST_DIGITS:
        raise ValidationError(f"must be a whole number of at most {MOST_DIGITS} digits.", PREDICATE)
    return int(text)


def is_ticked(text: str) -> bool:
    return text not in ("", "0")


def read_day(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError as error:
        raise BadInput(f'"{text[:20]}" is not a date.') from error
    if not 1800 <= day.year < 3000:
        raise BadInput("The year must be between 1800 and 2999.")
    return day


class Field(forms.Field, Generic[T]):
    is_needed = False
    now: datetime
    customs: Customs

    def __init__(self, *, label: str | None = None, required: bool = False) -> None:
        super().__init__(label=label, required=required or self.is_needed)

    def parse(self, text: str) -> T:
        raise NotImplementedError

    def to_python(self, value: Any) -> T:
        text = _tidy(value)
        if self.required and not text:
            raise ValidationError("is needed.", PREDICATE)
        try:
            return self.parse(text)
        except BadInput as fault:
            raise ValidationError(str(fault), "invalid") from fault

    if TYPE_CHECKING:
        # Form.read puts the cleaned value where the field was declared.
        def __get__(self, form: object, owner: type) -> T: ...


class Text(Field[str]):
    def parse(self, text: str) -> str:
        return text


class Password(Field[str]):
    """Exactly as it was typed."""

    def to_python(self, value: Any) -> str:
        return str(value or "")


class Several(Field[list[str]]):
    """Every value sent under one name."""

    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> list[str]:
        return [_tidy(each) for each in value]


class Flag(Field[bool]):
    def parse(self, text: str) -> bool:
        return is_ticked(text)


class Number(Field[int]):
    is_needed = True

    def parse(self, text: str) -> int:
        return whole_number(text)


class Parsed(Field[T]):
    """What a reader makes of the text, even of none."""

    def __init__(self, reader: Callable[[str], T], *, label: str | None = None) -> None:
        super().__init__(label=label)
        self.reader = reader

    def parse(self, text: str) -> T:
        return self.reader(text)


class IfGiven(Parsed[T | None]):
    """What a reader makes of the text, or None for a blank."""

    def parse(self, text: str) -> T | None:
        return self.reader(text) if text else None


class Time(Field[T | None]):
    """A time as it is pencilled, which the reader places by the railroad's clock; or None for a blank."""

    def __init__(self, reader: Callable[[str, datetime, Customs], T], *, label: str | None = None) -> None:
        super().__init__(label=label)
        self.reader = reader

    def parse(self, text: str) -> T | None:
        return self.reader(text, self.now, self.customs) if text else None


class Deadline(Field[datetime]):
    is_needed = True

    def parse(self, text: str) -> datetime:
        return read_coming(text, self.now, self.customs)
