from datetime import timedelta

import pytest
from django.urls import reverse

from clearances import services as clearances
from dispatch.demo import open_demo
from dispatch.models import Shift
from dispatch.practising import shifts
from dispatch.practising.lessons import LESSONS
from dispatch.practising.stage import Stages
from dispatch.services import transfers
from orders import movements, transmission, writing
from orders.advice import review_order
from orders.models import Address
from railroad.districts import read_district
from railroad.errors import Refused
from railroad.journal import EVERY_CAUTION
from railroad.models import real_now
from railroad.services import current_railroad, set_clock
from trainsheet.models import Report


class Learner:
    """Does what each step of a lesson says."""

    def __init__(self, person, lesson):
        self.stages = Stages()
        self.shift = shifts.begin(person, lesson)
        self.part = self.shift.part
        self.play()

    @property
    def district(self):
        return read_district(self.shift.district.pk)

    def play(self, minutes=0):
        if minutes:
            railroad = self.district.railroad
            set_clock(railroad, None, railroad.now() + timedelta(minutes=minutes), paused=True)
        for _ in range(2):
            self.stages.play()
        self.shift.refresh_from_db()

    def write(self, text):
        review = review_order(self.district, text)
        while review.is_refused:
            fix = next(fix for finding in review.findings for fix in finding.fixes)
            if fix.order:
                writing.add_address(self.district, self.part, fix.order, fix.addresses, EVERY_CAUTION)
            text = fix.text or text
            review = review_order(self.district, text, "" if fix.order else fix.addresses or "")
        writing.send_order(self.district, self.part, text, review.addresses, EVERY_CAUTION)

    def follow(self):
        step = LESSONS[self.shift.lesson].steps[self.shift.step]
        if step.words:
            self.write(step.words)
        elif "Complete" in step.says:
            waiting = Address.objects.filter(order__district=self.district, complete=None)
            for serial, office in set(waiting.values_list("order__serial", "office")):
                transmission.make_complete(self.district, self.part, serial, office)
        elif "OK" in step.says:
            for request in clearances.open_requests(self.district):
                clearances.ok_clearance(self.district, self.part, request.pk, EVERY_CAUTION)
        self.play(10 * step.runs)


@pytest.mark.parametrize("lesson", ["running-order", "meet", "late-train", "work-extra"])
def test_a_desk_lesson_is_finished_by_doing_what_it_says(staffed, lesson):
    learner, real = Learner(staffed.people[0], lesson), staffed.district.head
    assert (learner.shift.step, learner.district.railroad.paused) == (0, True)
    for _ in range(24):
        if not learner.shift.finished:
            learner.follow()
    assert learner.shift.step == len(LESSONS[lesson].steps)
    assert shifts.lessons_finished(staffed.people[0]) == {lesson}
    assert (staffed.district.head, current_railroad()) == (real, staffed.district.railroad)


def test_the_transfer_lesson(staffed):
    learner = Learner(staffed.people[0], "transfer")
    transfer = learner.district.transfers.get()
    for item in transfer.items:
        transfers.check_item(learner.district, learner.part, transfer.pk, item["key"])
    learner.play()
    assert learner.shift.step == 1
    transfers.sign_transfer(learner.district, learner.part, transfer.pk)
    learner.play()
    learner.follow()
    assert learner.shift.finished


def test_the_office_lesson(staffed):
    learner = Learner(staffed.people[0], "office")
    serial = learner.district.orders.get().serial
    transmission.display_signal(learner.district, learner.part, serial, "Ashby")
    transmission.record_repeat(learner.district, learner.part, serial, "Ashby", "printed")
    learner.play()
    asked = clearances.request_clearance(learner.district, learner.part, "Extra 1588 west", "Ashby", None)
    learner.play()
    clearances.deliver_clearance(learner.district, learner.part, asked.made)
    learner.play(10)
    assert [seen.rpartition(" 6:")[0] for seen in learner.shift.window] == ["Extra 1588 west left Ashby"]
    movements.report_os(learner.district, learner.part, "Extra 1588 west", "Ashby", "left")
    learner.play()
    assert (learner.shift.finished, learner.shift.window) == (True, [])


def test_a_free_shift_ends_with_its_delays_and_what_each_refusal_was_about(staffed, client):
    learner = Learner(staffed.people[0], "desk-shift")
    with pytest.raises(Refused):
        writing.send_order(
            learner.district, learner.part, "No 1 meet No 2 at Fenn", "No 1 at Ashby, No 2 at Larkin"
        )
    learner.play(240)
    assert learner.shift.finished
    client.force_login(staffed.people[0])
    page = client.get(reverse("debrief", args=[learner.district.pk])).text
    assert "Acts refused: 1" in page
    assert shifts.slips_of(learner.shift)[0].rule.reason[:30] in page
    assert "its clearance (" in page


def test_a_practice_railroad_is_its_learner_s_alone(staffed, client):
    client.force_login(staffed.people[0])
    desk = client.post(reverse("practice"), {"lesson": "meet"})["Location"]
    assert "A meet, 1 of 4" in client.get(desk).text
    assert (
        client.post(reverse("act", args=[staffed.district.pk, "pause"]), {"paused": "0"}).status_code == 403
    )
    transfer = client.get(reverse("transfer", args=[Shift.objects.get().district_id])).text
    assert "Nobody relieves you" in transfer
    assert staffed.people[1].name not in transfer
    assert client.post(reverse("practice"), {"lesson": "<b>"}).status_code == 400
    client.force_login(staffed.people[2])
    assert client.get(desk).status_code == 403


def test_one_process_plays_a_shift_and_another_takes_over_when_it_goes_quiet(staffed):
    learner, other = Learner(staffed.people[0], "meet"), Stages()
    other.play()
    assert not other.playing
    Shift.objects.update(lease=real_now() - timedelta(seconds=1))
    other.play()
    learner.play()
    assert (list(other.playing), learner.stages.playing) == ([learner.shift.pk], {})


def test_the_demo_s_trains_move_with_its_clock(db):
    district, stages = open_demo(), Stages()
    set_clock(district.railroad, None, paused=True)
    stages.play()
    before = Report.objects.count()
    stages.play()
    assert Report.objects.count() == before
    set_clock(district.railroad, None, read_district(district.pk).railroad.now() + timedelta(minutes=45))
    stages.play()
    assert Report.objects.count() >= before + 4
    assert not district.journal.filter(kind="correction").exists()
