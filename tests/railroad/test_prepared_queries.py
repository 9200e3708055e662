from datetime import datetime

from django.db.models import F

from railroad.districts import read_district, read_districts, read_districts_with
from railroad.models import District, Entry
from railroad.prepared_queries import Prepared


def entries(district, kind, since):
    return (
        Entry.objects.filter(district=district, at__gte=since)
        .exclude(kind=kind)
        .annotate(next=F("serial") + 1)
    )


def test_it_gives_what_the_query_would_whatever_it_was_first_asked(play):
    play("call Extra 99 west at A\nclock 9:01 am\ncall Extra 66 east at Z")
    prepared, sizes = Prepared(entries), set()
    for asked in (
        ("clock", datetime(1946, 5, 7, 9)),
        ("call", datetime(1946, 5, 7)),
        ("'; --", datetime(1900, 1, 1)),
    ):
        found, expected = prepared(play.district_id, *asked), list(entries(play.district_id, *asked))
        assert [(e.pk, e.at, e.data, e.next) for e in found] == [
            (e.pk, e.at, e.data, e.next) for e in expected
        ]
        sizes.add(len(found))
    assert len(sizes) == 3


def test_a_district_has_the_very_same_line_however_it_is_read(play):
    plain = District.objects.get(pk=play.district_id)
    read = [read_district(plain.pk), *read_districts(plain.railroad_id), *read_districts_with(plain.pk)]
    assert [each.line is plain.line for each in read] == [True] * 3
    assert read[0].plan == plain.plan
    assert read_districts_with(plain.pk + 1) == []
