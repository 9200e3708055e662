"""The rules' advice on the books as they stand. Nothing here writes."""

from collections.abc import Sequence
from dataclasses import replace

from orders.books import situation_of
from orders.sharing import read_order, shares_of
from railroad.districts import read_districts
from railroad.models import District
from rules import check
from rules.advice.meaning import meanings
from rules.advice.review import MOST_FIXES, Review, review_of
from rules.lifecycle.drafting import form_letters


def review_order(district: District, text: str, addresses: str = "", most_fixes: int = MOST_FIXES) -> Review:
    """What sending this order now would come to. With no addresses, they are proposed."""
    districts = read_districts(district.railroad_id)
    current = next(each for each in districts if each.pk == district.pk)
    return review_among(districts, current, text, addresses, most_fixes)


def review_among(
    districts: Sequence[District], current: District, text: str, addresses: str, most_fixes: int
) -> Review:
    """For a caller that has just read the railroad's districts."""
    situation = situation_of(current)
    words, neighbour = read_order(current, situation, text, districts)
    if neighbour is None:
        return review_of(situation, words, addresses, most_fixes)
    both = shares_of(
        words, addresses, (current, situation), (neighbour, situation_of(neighbour, situation.now))
    )
    findings = [
        replace(
            finding,
            message=f"{share.district}: {finding.message}",
            fixes=(),
            track=finding.track if share is both[0] else None,
        )
        for share in both
        for finding in check(share.situation, share.draft)
    ]
    told: dict[str, list[str]] = {}
    for share in (each for each in both if each.draft.placing):
        for train, sentences in meanings(share.draft.after, share.draft.order).items():
            told.setdefault(train, []).append(f"{share.district}: {' '.join(sentences)}")
    reading = both[0].draft.wording.reading
    proposed = addresses or ", ".join(share.addresses for share in both if share.addresses)
    return Review(
        both[0].draft, proposed, reading.text, form_letters(situation, reading.clauses), findings, told
    )
