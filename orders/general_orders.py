"""ICG's general orders: numbered lists of standing restrictions, each replacing the one before."""

from collections.abc import Sequence

from orders.desk import Outcome, at_desk
from orders.models import GeneralOrder
from railroad.errors import BadInput, limited
from railroad.models import District, Person

MOST_ITEMS = 100


def issue_general_order(district: District, dispatcher: Person, number: int, items: Sequence[str]) -> Outcome:
    """With no items, it only cancels the one in force."""
    items = [item for each in items if (item := limited(each.replace(";", ","), "An item", 500))]
    if len(items) > MOST_ITEMS or not 0 < number < 100_000:
        raise BadInput(f"A general order has a number up to 99999, and up to {MOST_ITEMS} items.")
    with at_desk(district, dispatcher) as desk:
        sitting, issued = desk.sitting, desk.district.general_orders
        sitting.require_desk()
        if items and issued.filter(number=number).exists():
            raise BadInput(
                f"General Order No {number} has been issued. It is never reissued under that number."
            )
        issued.filter(live=True).update(live=False, cancelled=sitting.now, touched=sitting.serial)
        if items:
            GeneralOrder.objects.create(
                district=desk.district,
                touched=sitting.serial,
                number=number,
                at=sitting.now,
                items=items,
                by=sitting.initials,
            )
        desk.wrote("general_orders")
        sitting.attempt = f"general order {number}: {'; '.join(items)}"
        return desk.record("general-order", f"General Order No {number}: {'; '.join(items) or 'cancelled'}")
