"""What a person sees when the network fails them."""

import pytest
from playwright.sync_api import expect

from railroad.models import Person
from tests.browser.conftest import PHONE, card, dialog, press, type_order
from tests.factories import PASSWORD, OperatorFactory
from tests.faults.rig import Wire
from tests.serving import eventually

pytestmark = pytest.mark.browser


def test_a_phone_that_slept_says_it_is_stale_and_catches_up(served, server, visitor):
    operator = OperatorFactory(offices=["A"])
    with Wire(server) as wire:
        phone = visitor(operator, PHONE, wire.url)
        stale = phone.locator(".stale")
        # A phone's browser puts the page away, and its link then dies unseen.
        phone.evaluate("dispatchEvent(new PageTransitionEvent('pagehide', {persisted: true}))")
        wire.cut()
        served("clock 9:01 am\norder to No 1 at A: No 1 run 30 mins late A to Z")
        phone.evaluate("""() => {
            const now = Date.now;
            Date.now = () => now() + 3600e3;
            document.dispatchEvent(new Event("visibilitychange"));
        }""")
        expect(stale).to_be_visible()
        wire.mend()
        expect(card(phone, "Order No 1")).to_be_visible()
        expect(stale).to_be_hidden()

        wire.cut()
        Person.objects.filter(pk=operator.pk).update(is_active=False)
        wire.mend()
        expect(phone.get_by_label("Sign-in name")).to_be_visible()


def lose_the_answer(route):
    route.fetch()
    route.abort()


def test_an_act_is_neither_doubled_nor_lost(served, visitor):
    desk, district = visitor(served.people[0]), served.district

    def write_a_note(words):
        press(desk, "Records")
        press(dialog(desk), "Unusual occurrence")
        dialog(desk).get_by_label("What happened").fill(words)

    def notes():
        return [note.text for note in district.notes.all()]

    # Pressed twice before a slow answer.
    write_a_note("Cow")
    dialog(desk).locator("form").evaluate("form => { form.requestSubmit(); form.requestSubmit(); }")
    expect(dialog(desk)).to_have_count(0)

    # Saved but not answered, and then filled in afresh.
    write_a_note("Horse")
    desk.route("**/act/enter/", lose_the_answer, times=1)
    press(dialog(desk), "Enter on the sheet")
    expect(desk.locator("#verdict")).to_contain_text("may not have been recorded")
    press(desk.locator("#verdict"), "Close")
    desk.keyboard.press("Escape")
    write_a_note("Horse")
    press(dialog(desk), "Enter on the sheet")
    expect(dialog(desk)).to_have_count(0)
    assert notes() == ["Cow", "Horse"]

    # Another order, typed after one that was not answered, is not taken for a retry.
    type_order(desk, "No 1 run 30 mins late A to Z")
    desk.route("**/send/", lose_the_answer, times=1)
    press(desk, "Send")
    press(desk.locator("#verdict"), "Close")
    type_order(desk, "No 3 run 30 mins late A to Z")
    press(desk, "Send")
    expect(desk.get_by_role("textbox", name="Order")).to_have_value("")
    assert district.orders.count() == 2

    # Signing in again in another tab changes the token that every post must carry.
    other = desk.context.new_page()
    other.goto("/sign-in/")
    other.get_by_label("Sign-in name").fill(served.people[0].username)
    other.get_by_label("Password").fill(PASSWORD)
    press(other, "Sign in")
    other.wait_for_selector("body[data-connected]")
    type_order(desk, "No 2 run 30 mins late Z to A")
    press(desk, "Send")
    eventually(lambda: district.orders.count() == 3)
