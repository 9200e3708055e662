import pytest

from orders.advice import review_order
from rules.language import reader
from rules.lifecycle import binding


@pytest.fixture
def readings(monkeypatch):
    """The texts that have been read, and the clauses that have been bound."""
    seen, read, bind = [], reader._reading, binding.Binder.bind

    def reading(cursor, **named):
        seen.append(cursor.text)
        return read(cursor, **named)

    def binding_of(binder, value, *rest):
        seen.extend(["bound"] * (value is binder.clauses))
        return bind(binder, value, *rest)

    monkeypatch.setattr(reader, "_reading", reading)
    monkeypatch.setattr(binding.Binder, "bind", binding_of)
    return seen


def test_an_order_is_read_once_and_bound_once_to_be_sent(play, readings):
    play("order to No 1 at A, No 2 at Z: No 2 meet No 1 at N")
    assert readings == ["No 2 meet No 1 at N", "bound"]


def test_and_to_be_shown_with_the_addresses_proposed_for_it(play, readings):
    assert review_order(play.district, "No 2 meet No 1 at P").addresses == "No 2 at Z, No 1 at A"
    assert readings == ["No 2 meet No 1 at P", "bound"]
