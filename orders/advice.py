"""The rules' advice on the books as they stand. Nothing here writes."""

from orders.books import situation_of
from railroad.models import District
from rules.advice.review import Review, review


def review_order(district: District, text: str, addresses: str = "") -> Review:
    """What sending this order now would come to. With no addresses, they are proposed."""
    current = District.objects.select_related("railroad").get(pk=district.pk)
    return review(situation_of(current), text, addresses)
