"""What the desk offers for the order line."""

from django.http import HttpResponse, JsonResponse

from dispatch.forms.pages import Offer
from dispatch.views.access import DISPATCHERS, at_district
from dispatch.views.visits import Visit
from orders import prepared
from orders.books import situation_of
from orders.earlier_runs import earlier_calls
from rules.advice.running_orders import proposed_orders, without_authority


def _for_draft(visit: Visit, wanted: int) -> dict[str, object]:
    drafts = list(visit.district.drafts.all())
    draft = next((each for each in drafts if each.pk == wanted), None)
    if draft is None:
        return {}
    situation = situation_of(visit.district, visit.now)
    text, addresses = prepared.filled_in(situation, draft, drafts)
    call = prepared.call_in(situation, draft)
    # The engine is what most often differs from evening to evening, so it is selected to be typed over.
    start = text.upper().find(call.name.engine, text.upper().find("ENG") + 1) if call else -1
    selected = [start, start + len(call.name.engine)] if call and start >= 0 else None
    return {"text": text, "to": addresses, "draft": draft.pk, "selected": selected}


def _for_train(visit: Visit, key: str) -> dict[str, object]:
    situation, drafts = situation_of(visit.district, visit.now), list(visit.district.drafts.all())
    train = next((t for t in without_authority(situation) if t.key == key), None)
    if train is None:
        return {}
    draft = prepared.authority_for(situation, train, drafts)
    text, addresses = prepared.filled_in(situation, draft, drafts) if draft else ("", "")
    best, *others = proposed_orders(situation, train, text)
    return {
        "text": best.text,
        "to": addresses if best.text == text else "",
        "draft": draft.pk if draft else None,
        "others": [{"label": fix.label, "text": fix.text} for fix in others],
    }


@at_district(DISPATCHERS)
def offer(visit: Visit) -> HttpResponse:
    """Words for the line: a draft's, a called train's order, or with neither the calls made before."""
    f = visit.read(Offer)
    if f.draft is not None:
        return JsonResponse(_for_draft(visit, f.draft))
    if f.train:
        return JsonResponse(_for_train(visit, f.train))
    return JsonResponse({"calls": earlier_calls(visit.district)})
