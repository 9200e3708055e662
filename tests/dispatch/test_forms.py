"""How a request's fields are read, and what is said of one that is wrong."""

from datetime import date, datetime, time
from urllib.parse import urlencode

import pytest
from django import forms
from django.http import QueryDict

from dispatch.forms import acts, pages
from dispatch.forms.base import Form
from dispatch.middleware import problem_template
from railroad.errors import BadInput

NOW = datetime(1946, 5, 7, 21, 20)


def sent(fields):
    return QueryDict(urlencode(fields, doseq=True))


def read(form, **fields):
    return form.read(sent(fields), NOW)


def test_text_loses_only_its_nuls_and_the_space_around_it():
    f = read(acts.Subject, train=" \0<b>No  1</b> 100%s\0 ")
    assert (f.train, f.station) == ("<b>No  1</b> 100%s", "")


def test_a_password_is_kept_as_typed_and_every_office_ticked_is_read():
    f = read(pages.Staff, password=" open sesame ", offices=["A", "Z\0"])
    assert (f.password, f.offices) == (" open sesame ", ["A", "Z"])
    assert read(pages.Staff).offices == []


@pytest.mark.parametrize(("given", "paused"), [("1", True), ("on", True), ("0", False), ("", None)])
def test_a_box_sent_as_nought_is_not_ticked(given, paused):
    assert read(acts.Clock, paused=given).paused is paused
    assert read(acts.Pause, paused=given).paused is bool(paused)


def test_nought_is_a_number_and_a_blank_is_none():
    given = read(acts.Consist, loads="0", tons=" 999999999\0").particulars()
    assert (given.loads, given.empties, given.tons) == (0, None, 999_999_999)
    assert read(acts.Order, order="0").order == 0
    assert not read(pages.Search, order="0").is_blank()
    assert read(pages.Search, words=" ").is_blank()


def test_a_time_is_placed_by_the_clock_of_the_request_that_brought_it():
    assert read(acts.Os, time="915").time == datetime(1946, 5, 7, 21, 15)
    assert acts.Os.read(sent({"time": "915"}), NOW.replace(hour=9)).time == datetime(1946, 5, 7, 9, 15)
    assert read(acts.Limits, until="915").until == datetime(1946, 5, 8, 9, 15)
    assert read(acts.NewDraft, due="915").due == time(21, 15)
    assert read(acts.Os).time is None


def test_a_line_up_has_a_time_for_each_train_that_was_given_one():
    f = read(acts.NewLineUp, until="1101 pm", **{"leaves 1/a": "1030", "leaves 2/a": " "})
    assert f.later() == {"1/a": datetime(1946, 5, 7, 22, 30)}
    assert read(acts.NewLineUp, until="1101 pm").later() == {}


@pytest.mark.parametrize(
    ("form", "fields", "message"),
    [
        (acts.Order, {}, "The order is needed."),
        (acts.Call, {"engine": " \0"}, "The engine number is needed."),
        (acts.Limits, {}, "The ending time is needed."),
        (acts.Order, {"order": "-1"}, 'The order must be a whole number, not "-1".'),
        (acts.Consist, {"tons": "²"}, 'The tons must be a whole number, not "²".'),
        (acts.Consist, {"tons": "%s" * 99}, f'The tons must be a whole number, not "{"%s" * 10}".'),
        (acts.Order, {"order": "9" * 30_000}, "The order must be a whole number of at most 9 digits."),
        (acts.Consist, {"on_duty": "dawn"}, 'On duty: "dawn" is not a time. Write it like 9:15 am or 2115.'),
        (acts.NewClearance, {"orders": "3 and x"}, 'Orders: "x" is not an order number.'),
        (acts.Clock, {"ratio": "fast"}, 'Ratio: "fast" is not a ratio. Write 4 for a 4:1 clock.'),
        (pages.Day, {"day": "May 7"}, 'Date: "May 7" is not a date.'),
        (pages.Day, {"day": "0001-01-01"}, "Date: The year must be between 1800 and 2999."),
    ],
)
def test_a_fault_names_the_field_and_the_cause(form, fields, message):
    with pytest.raises(BadInput) as fault:
        read(form, **fields)
    assert str(fault.value) == message


def test_a_fault_that_django_finds_or_that_is_no_one_fields_is_told_too():
    class Siding(Form):
        cars = forms.IntegerField()

        def clean(self):
            raise forms.ValidationError("There is no siding here.")

    with pytest.raises(BadInput, match=r"^Cars: Enter a whole number\.$"):
        read(Siding, cars="many")
    with pytest.raises(BadInput, match=r"^There is no siding here\.$"):
        read(Siding, cars="40")


def test_no_field_hides_a_part_of_its_form():
    declared = [each for module in (acts, pages) for each in vars(module).values() if isinstance(each, type)]
    names = {name for each in declared if issubclass(each, Form) for name in each.base_fields}
    assert "station" in names
    assert names & set(dir(Form(QueryDict()))) == set()


def test_a_view_called_with_no_middleware_still_knows_htmx(rf):
    assert problem_template(rf.get("/", headers={"HX-Request": "true"})) == "dialogs/verdict.html"
    assert problem_template(rf.get("/")) == "problem.html"


def test_the_released_fields_still_read_by_name():
    from dispatch.views.access import Fields

    fields = Fields(sent({"a": " x\0 ", "n": "12", "no": "0", "day": "1946-05-07", "acknowledged": "p q"}))
    assert (fields.text("a"), fields.number("n"), fields.optional_number("absent")) == ("x", 12, None)
    assert (fields.flag("a"), fields.flag("no"), fields.acknowledged) == (True, False, ["p", "q"])
    assert (fields.day("day", date.min), fields.day("absent", date.max)) == (date(1946, 5, 7), date.max)
    with pytest.raises(BadInput, match='The a must be a whole number, not "x"'):
        fields.optional_number("a")
    with pytest.raises(BadInput, match="The absent is needed"):
        fields.number("absent")


def test_a_visit_still_has_its_released_fields(staffed, rf):
    from dispatch.views.access import Visit

    def train_in(request):
        return Visit(request, staffed.people[0], staffed.district).fields.text("train")

    assert train_in(rf.get("/?train=1")) == "1"
    assert train_in(rf.post("/?train=1", {"train": "2"})) == "2"
