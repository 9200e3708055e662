import pytest
from playwright.sync_api import expect

from railroad.services import current_railroad, plan_of
from tests.browser.conftest import new_host, press
from tests.railroad.samples import schedules, stations

pytestmark = pytest.mark.browser

CELLS = "Ort\tWeg\t1\t2\nAshby\t0\t08:05\t09:10\nBrook\t6.5\tsoon\t08:58\nDale\t21\t08:40\t08:32"


def test_a_pasted_sheet_is_mended_marked_and_saved_in_its_preview(visitor):
    host = new_host(visitor)
    host.get_by_label("Or paste the cells").fill(CELLS)
    press(host, "Preview")
    save = host.get_by_role("button", name="Save the railroad")
    expect(save).to_be_disabled()

    host.get_by_label("Railroad", exact=True).fill("Hill Lines")
    host.get_by_role("cell", name="soon").click()
    host.keyboard.type("08:17\n")
    expect(save).to_be_enabled()
    host.get_by_label("Column B").select_option("mile")
    expect(host.locator(".cells .unused")).to_have_count(0)
    host.get_by_label("No direction is given").select_option("north")
    expect(host.locator(".employee")).to_contain_text("Northward, read down")
    save.click()

    expect(host.get_by_role("status").first).to_contain_text("Hill Lines is saved")
    plan = plan_of(current_railroad())
    assert (stations(plan)[1]["mile"], schedules(plan)[1]["times"]["Brook"]) == (6.5, "08:17")
