"""A railroad's clock and units hold on every screen and print, and in what is exported."""

import re

import pytest

from dispatch.archive.exports import script_of
from dispatch.archive.verification import faults_in
from dispatch.rehearsal import Rehearsal
from dispatch.screens import Audience, draw
from dispatch.services.set_up import save_plan
from dispatch.views.dialogs import DIALOGS
from orders.call_line import read_call
from orders.os_line import read_os
from railroad.plan import load_plan
from railroad.plan_text import plan_text
from railroad.services import plan_of
from tests.dispatch.access.test_routes import routes
from tests.rules.test_customs import RAILROAD

EVENING = """
    clock 1946-05-07 17:31
    issue to Westward trains at Ash, Eastward trains at Glen: Do not exceed 20 km/h between km 24 and km 26
    call No QX7 eng 12 at Ash
    call Extra 5 east at Cove
    issue to Extra 5 east at Cove: Eng 5 run extra Cove to Ash
    issue to No QX7 at Ash, Extra 5 east at Cove: No QX7 eng 12 wait at Bay until 1835 for Extra 5 east
    lineup until 2101
    clear No QX7 at Ash
    clock 18:11
    os No QX7 left Ash
    order to No 8A at Glen: No 8A wait at Elk until 1855
    transfer
"""
TWELVE_HOURS = re.compile(r"\d ?[ap]\.? ?m\b|\bmph\b|\bmiles?\b|\bMP \d", re.IGNORECASE)


@pytest.fixture
def lakes(staffed):
    staffed(f"railroad {RAILROAD}\n{EVENING}")
    return staffed


def test_no_screen_or_print_has_am_pm_or_miles(lakes, client):
    district, situation = lakes.district, lakes.situation
    client.force_login(lakes.people[2])
    train = next(each for each in situation.in_play if each.reports)
    asked = {"train": train.key, "station": "Bay", "order": situation.orders[-2].serial}
    pages = {}
    numbers = {"district": district.pk, "serial": asked["order"], "line_up_id": district.line_ups.get().pk}
    numbers |= {"clearance_id": district.clearances.get().pk, "transfer_id": district.transfers.get().pk}
    for name, pattern in (each for each in routes() if each[1].startswith(("/district/", "/chief/"))):
        own = numbers | (
            {"serial": district.journal.filter(kind="desk")[0].serial} if name == "trick" else {}
        )
        pages[pattern] = client.get(
            re.sub(r"<\w+:(\w+)>", lambda found, own=own: str(own.get(found[1])), pattern), asked
        )
    for name in DIALOGS:
        pages[name] = client.get(f"/district/{district.pk}/dialog/{name}/", asked)
    shown = {name: answer.text for name, answer in pages.items() if answer.status_code == 200}
    for audience in (Audience("office", ("Ash", "Bay")), Audience("crew", (train.key,))):
        shown[audience] = "".join(
            p.html for region in draw(district, audience, situation.now).values() for p in region
        )
    assert len(shown) > 20
    assert {name: found for name, html in shown.items() if (found := TWELVE_HOURS.findall(html))} == {}


def test_an_exported_evening_plays_again_the_same(lakes, tmp_path):
    (tmp_path / "lakes.toml").write_text(plan_text(plan_of(lakes.railroad)))
    assert load_plan(tmp_path / "lakes.toml") == load_plan(RAILROAD)
    script = "\n".join(script_of(lakes.railroad, lakes.situation.now.date(), "lakes.toml"))
    again = Rehearsal(tmp_path)
    assert {result["verdict"] for *_, result in again.play(script)} == {"accepted"}
    assert [order.text for order in again.situation.orders] == [
        order.text for order in lakes.situation.orders
    ]


def test_the_clock_can_be_changed_in_the_same_books(lakes):
    railroad = lakes.district.railroad
    plan = {key: value for key, value in plan_of(railroad).items() if key != "clock"}
    assert save_plan(lakes.people[2], plan) == railroad
    lakes("clock 6:41 pm\nos No QX7 by Cove")
    assert lakes.district.journal.filter(kind="os").last().summary == "No QX7 by Cove 6:41 pm"
    assert list(faults_in(lakes.district)) == []


def test_a_lettered_train_is_called_and_reported_in_one_line(lakes):
    call, report = read_call(lakes.situation, "call 8a eng 30"), read_os(lakes.situation, "qx7 by cv 1015")
    assert (call.designation, str(report.train), report.at.hour) == ("No 8A Eng 30", "No QX7", 10)
