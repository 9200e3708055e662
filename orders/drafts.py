"""Orders prepared before an evening's run."""

from orders.desk import Outcome
from railroad.errors import BadInput, Forbidden, limited
from railroad.models import District, Person
from rules.language.reader import LONGEST_ORDER

MOST_DRAFTS = 200


def _require_dispatcher(district: District, person: Person) -> None:
    if not person.dispatches or district.railroad.closed:
        raise Forbidden("Only a dispatcher keeps drafts, and only in books that are open.")


def keep_draft(district: District, dispatcher: Person, text: str, addresses: str = "") -> Outcome:
    _require_dispatcher(district, dispatcher)
    text, addresses = (
        limited(text, "The order", LONGEST_ORDER, required=True),
        limited(addresses, "The address", LONGEST_ORDER),
    )
    if district.drafts.count() >= MOST_DRAFTS:
        raise BadInput(f"A district may have {MOST_DRAFTS} drafts. Discard one first.")
    return Outcome(
        "Kept as a draft", made=district.drafts.get_or_create(text=text, addresses=addresses)[0].pk
    )


def discard_draft(district: District, dispatcher: Person, draft_id: int) -> Outcome:
    _require_dispatcher(district, dispatcher)
    district.drafts.filter(pk=draft_id).delete()
    return Outcome("Draft discarded")
