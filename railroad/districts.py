"""Reading a district afresh, with its railroad and clock, as every request and every push does."""

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from railroad.models import District, Railroad
from railroad.prepared_queries import Prepared


def _without_parsing_the_plan() -> QuerySet[District]:
    return District.objects.defer("plan").annotate(plan_text=Cast("plan", TextField()))


_district = Prepared(lambda pk: _without_parsing_the_plan().filter(pk=pk))
_districts = Prepared(lambda railroad: _without_parsing_the_plan().filter(railroad=railroad))
_with_its_fellows = Prepared(
    lambda pk: _without_parsing_the_plan().filter(
        railroad__in=District.objects.filter(pk=pk).values("railroad")
    )
)
_railroad = Prepared(lambda pk: Railroad.objects.filter(pk=pk))


def _with_railroad(districts: list[District]) -> list[District]:
    railroads = _railroad(districts[0].railroad_id) if districts else []
    for district in districts:
        district.railroad = railroads[0]
    return districts


def read_district(pk: int) -> District:
    for district in _with_railroad(_district(pk)):
        return district
    raise District.DoesNotExist


def read_districts(railroad: int) -> list[District]:
    return _with_railroad(_districts(railroad))


def read_districts_with(district: int) -> list[District]:
    """All those of its railroad; none, if there is no such district."""
    return _with_railroad(_with_its_fellows(district))
