"""Released import paths, and where each now leads. Nothing of ours uses the old ones."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rules.old_names import MovedNames, keep_old_names

if TYPE_CHECKING:
    from orders.sharing import Share
    from railroad.models import District
    from rules.model.situation import Situation

MODULES: dict[str, str] = {}

NAMES: MovedNames = {
    "orders.books": {"orders.books": "Written=BookedOrder"},
    "orders.districts": {"orders.sharing": "Share", "orders.moved": "neighbour_covered shares"},
    "orders.movements": {
        "orders.calls": "LONGEST_TRAIN Particulars amend_train call_train cancel_call take_over_train"
    },
}

keep_old_names("orders", MODULES, NAMES)


# What the order book no longer needs, in working order. Models cannot be imported this early.


def neighbour_covered(
    district: "District", situation: "Situation", text: str, districts: "Sequence[District]"
) -> "District | None":
    from orders.sharing import read_order

    return read_order(district, situation, text, districts).neighbour


def shares(
    text: str, addresses: str, own: "tuple[District, Situation]", other: "tuple[District, Situation]"
) -> "list[Share]":
    from orders.sharing import read_jointly, shares_of

    return shares_of(read_jointly(text, own[1], other[1]), addresses, own, other)
