import pytest
from playwright.sync_api import expect

from tests.browser.conftest import press, type_order

pytestmark = pytest.mark.browser


def test_a_learner_is_led_through_the_first_lesson(served, visitor):
    page, real = visitor(served.people[1]), served.district.head
    page.goto("/practice/")
    page.get_by_role("button", name="A running order").click()
    coach = page.locator(".coach")
    type_order(page, coach.locator("code").inner_text())
    press(page, "Send")
    expect(coach).to_contain_text("2 of 4")
    page.locator(".need.complete [data-next]").click()
    expect(coach).to_contain_text("3 of 4")
    page.locator(".need.clearance [data-next]").click()
    expect(coach).to_contain_text("4 of 4")
    expect(page.locator(".clock")).to_contain_text("60:1")
    press(coach, "Pause")
    expect(page.locator(".clock")).to_contain_text("stopped")
    press(coach, "How it is going")
    expect(page.locator(".lead")).to_contain_text("Orders sent: 1")
    press(page, "End it here")
    page.get_by_role("button", name="Next: A meet").click()
    expect(coach).to_contain_text("A meet, 1 of 4")
    assert served.district.head == real
