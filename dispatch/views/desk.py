"""The two working screens, and the order line."""

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse, HttpResponseNotAllowed

from dispatch.forms import acts as forms
from dispatch.forms.pages import Offices
from dispatch.screens import Audience, audience_for, draw, may_watch
from dispatch.views.access import DISPATCHERS, STAFF, at_district
from dispatch.views.acts import done
from dispatch.views.desk_acts import mark_used
from dispatch.views.line_preview import call_wanted, line_preview
from dispatch.views.sequels import sequel_to
from dispatch.views.visits import Visit
from orders.advice import review_among, review_order
from orders.desk import Outcome
from orders.writing import send_order
from railroad.districts import read_districts
from railroad.errors import AlreadyDone, Declined, Refused, Unacknowledged
from railroad.models import Person
from rules.advice.review import MOST_FIXES


@at_district(DISPATCHERS)
def desk(visit: Visit) -> HttpResponse:
    screen = draw(visit.district, Audience("desk"), visit.now, visit.districts)
    return visit.page("desk.html", screen=screen, live="desk/")


@at_district(STAFF)
def office(visit: Visit) -> HttpResponse:
    audience = audience_for(visit.person, visit.district, "office", visit.read(Offices).at)
    if audience is None or not may_watch(visit.person, audience):
        raise PermissionDenied
    own = audience_for(visit.person, visit.district, "office") or audience
    return visit.page(
        "office.html",
        screen=draw(visit.district, audience, visit.now),
        live=f"office/?{visit.request.GET.urlencode()}",
        offices=own.about,
        shown=audience.about,
    )


def _preview(
    visit: Visit, line: forms.OrderLine, status: int = 200, error: str = "", most_fixes: int = MOST_FIXES
) -> HttpResponse:
    text = line.text
    # A refused sending has since been entered in the journal.
    districts = visit.districts if status == 200 else read_districts(visit.district.railroad_id)
    district = next(each for each in districts if each.pk == visit.district.pk)
    checked = review_among(districts, district, text, line.addresses, most_fixes) if text else None
    cautions = [finding.rule for finding in checked.findings if finding.level == "caution"] if checked else []
    stoppage = checked.draft.wording.reading.stoppage if checked else None
    # While the words so far are right and only stop short, that is no fault yet.
    unfinished = bool(stoppage and stoppage.span[0] >= len(text) and status == 200)
    return visit.fragment(
        "preview.html",
        status,
        review=checked,
        typed=text,
        cautions=" ".join(cautions),
        unfinished=unfinished,
        to_call=call_wanted(visit, checked) if checked else "",
        error=error,
    )


@at_district(DISPATCHERS)
def check(visit: Visit) -> HttpResponse:
    f = visit.read(forms.Check)
    return line_preview(visit, f.text) or _preview(visit, f, most_fixes=0 if f.without_fixes else MOST_FIXES)


@at_district(DISPATCHERS)
def send(visit: Visit) -> HttpResponse:
    if visit.request.method != "POST":
        return HttpResponseNotAllowed(["POST"])
    f = visit.read(forms.Send)
    # What was proposed on the screen is what is sent, though the trains may have moved since.
    addresses = f.addresses or f.proposed or review_order(visit.district, f.text, most_fixes=0).addresses
    try:
        outcome = send_order(visit.district, visit.person, f.text, addresses, f.acknowledged)
        mark_used(visit, f.draft)
        return done(outcome, sequel_to(visit, "send", outcome))
    except AlreadyDone as again:
        return done(Outcome(str(again)))
    except (Refused, Unacknowledged) as declined:
        return _preview(
            visit,
            f,
            409,
            "Not sent."
            if isinstance(declined, Refused)
            else "Not sent yet: read the caution, then send again.",
        )
    except Declined as declined:
        return _preview(visit, f, 403, str(declined))


@at_district((Person.Role.CREW,))
def crew(visit: Visit) -> HttpResponse:
    return visit.page(
        "office.html",
        screen=draw(visit.district, Audience("cab", (str(visit.person.pk),)), visit.now),
        live="crew/",
    )


@at_district()
def wall_clock(visit: Visit) -> HttpResponse:
    return visit.page("wall-clock.html")
