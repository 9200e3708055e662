"""The chief's desk."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from dispatch.models import Transfer
from dispatch.views.access import CHIEF, page, signed_in
from railroad.models import Person
from railroad.services import current_railroad


@signed_in(CHIEF)
def chief(request: HttpRequest, person: Person) -> HttpResponse:
    railroad = current_railroad()
    if railroad is None:
        return redirect("setup")
    signed = Transfer.objects.filter(district__railroad=railroad).exclude(relieving_signed=None)
    return page(request, "chief/desk.html", waiting=signed.filter(reviews=None), live="status/")
