import re

import pytest
from playwright.sync_api import expect

from clearances.models import Clearance
from railroad import invitations
from tests.browser.conftest import PHONE, card, cell, dialog, new_host, press, type_order
from tests.railroad.samples import FILES

pytestmark = pytest.mark.browser

MEET = "No 2 meet No 1 at Brook"
PAPER_WIDTHS = {"Letter": 215.9, "A4": 210, "80 mm": 80, "58 mm": 58}


def fits(page):
    return page.locator("html").evaluate("e => e.scrollWidth <= e.clientWidth")


def join(visitor, link, name):
    phone = visitor(size=PHONE, path=link)
    phone.get_by_label("Name").fill(name)
    press(phone, "Go on duty")
    phone.wait_for_selector("body[data-connected]")
    return phone


def test_from_an_empty_install_to_an_order_delivered_on_a_phone(visitor):
    host = new_host(visitor)

    host.get_by_label("File:").set_input_files(FILES / "employee.csv")
    press(host, "Preview")
    expect(host.locator(".employee")).to_contain_text("Elk River Railway")
    press(host, "Change stations and trains")
    expect(host.locator(".stations-form")).to_be_visible()
    host.wait_for_load_state()
    host.get_by_label("Down the list is").select_option("south")
    expect(host.get_by_label("Superior direction").locator("option:checked")).to_have_text("north ↑")
    host.get_by_label("Superintendent").fill("JQA")
    host.keyboard.press("Enter")
    expect(host.locator(".employee")).to_contain_text("Southward, read down")
    press(host, "Save the railroad")
    host.get_by_label("Time", exact=True).fill("8:05 am")
    press(host, "Start the day")
    expect(host.locator("time b")).to_have_text("8:05 am")
    host.wait_for_selector("body.desk[data-connected]")
    press(host, "Take the desk")
    host.wait_for_selector("body.holding")

    host.get_by_role("link", name="Join codes").click()
    host.get_by_label("Ashby").check()
    press(host, "Make codes")
    press(host, "Make the code")
    operator = join(visitor, host.locator(".codes a").inner_text(), "Olive Oyl")
    crew = join(visitor, host.locator(".for-crews .stack > a").inner_text(), "Casey Jones")
    crew.locator("button.choice", has_text="No 2").first.click()
    expect(crew.locator(".briefing")).to_contain_text("Stay at Elk Park")

    host.get_by_role("link", name="Desk", exact=True).click()
    host.wait_for_selector("body[data-connected]")
    type_order(host, MEET)
    press(host, "Send")
    expect(host.locator(".order")).to_contain_text(MEET.upper())
    for phone in (crew, operator):
        press(card(phone, "Order No 1"), "Repeat")
        expect(card(phone, "Order No 1")).to_contain_text("Waiting for Complete")
    for station in ("Elk Park", "Ashby"):
        press(host.locator(".need", has_text=f"repeated at {station}"), "Complete")
    for phone, train, receipt in ((operator, "No 1", "Delivered"), (crew, "No 2", "We have it")):
        press(card(phone, "Order 1"), "Ask for OK")
        press(host.locator(".need", has_text=f"clear {train}"), "OK")
        press(phone, receipt)
        assert fits(phone)
    expect(host.locator(".step.delivered")).to_have_count(2)
    expect(card(crew, "in your hands")).to_contain_text(MEET.upper())

    with crew.expect_popup() as printed:
        press(crew, "Print")
    printed.value.wait_for_load_state()
    expect(printed.value.locator(".form19")).to_contain_text(re.compile("Elk Park.*JQA.*Casey Jones", re.S))
    assert fits(printed.value)

    card(operator, "No 1").locator("summary").click()
    press(card(operator, "No 1"), "Left")
    expect(cell(host, "No 1", "Ashby").locator("b")).to_have_text("805")

    host.get_by_role("link", name="Join codes").click()
    press(host.locator(".codes form", has_text="Olive Oyl"), "Revoke")
    expect(operator.get_by_role("heading", name="Sign in")).to_be_visible()


def test_an_order_set_fits_each_of_the_four_papers(served, visitor):
    served(
        """
        call Extra 99 west at A
        issue to Extra 99 west at A: Eng 99 run extra A to Z
        issue to No 2 at Z, Extra 99 west at A: No 2 meet Extra 99 west at P
        clear Extra 99 west at A
        """
    )
    page = visitor(served.people[0])
    page.goto(f"/district/{served.district_id}/print/clearance/{Clearance.objects.get().pk}/")
    for paper, millimetres in PAPER_WIDTHS.items():
        page.get_by_role("link", name=paper).click()
        expect(page.get_by_role("link", name=paper)).to_have_attribute("aria-current", "page")
        page.wait_for_load_state()
        widths = re.findall(rb"/MediaBox \[0 0 ([\d.]+)", page.pdf(prefer_css_page_size=True))
        assert {round(float(points) * 25.4 / 72) for points in widths} == {round(millimetres)}
        blanks = page.locator(".blank").evaluate_all("all => all.map(e => e.scrollWidth * 25.4 / 96)")
        assert len(blanks) == 3
        assert max(blanks) <= millimetres - 7


def test_drafts_the_wall_clock_and_an_office_that_closes(served, visitor):
    desk = visitor(served.people[0])
    press(desk, "Drafts")
    for kept, words in enumerate(("No 1 run 20 mins late A to K", "No 3 run 30 mins late A to K"), 1):
        dialog(desk).get_by_label("A new draft").fill(words)
        press(dialog(desk), "Keep")
        expect(dialog(desk).get_by_role("button", name="Use")).to_have_count(kept)
    press(dialog(desk).locator(".line", has_text="No 3"), "Use")
    expect(desk.locator(".checked")).to_contain_text("NO 3 RUN")

    code = invitations.invite(served.district, served.people[2], 1, ["K"])
    phone = join(visitor, f"/join/{code.token}/", "Olive Oyl")
    press(phone, "Office")
    press(dialog(phone), "Close the office")
    expect(phone.locator(".boards")).to_contain_text("Closed")
    press(phone, "Open the office")
    expect(phone.locator(".heading")).to_contain_text("Olive Oyl")

    phone.goto(f"/district/{served.district_id}/clock/")
    served("clock 10:48 am")
    expect(phone.locator("time b")).to_have_text("10:48 am")
    assert phone.locator("time b").evaluate("e => e.scrollWidth") <= PHONE["width"]
