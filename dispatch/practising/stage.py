"""Plays everyone whom the learner does not: crews, operators, the yard and, for an office, the dispatcher."""

from dataclasses import asdict
from datetime import datetime, timedelta
from uuid import uuid4

from django.db.models import Q

from dispatch.models import Shift
from dispatch.practising.lessons import LESSONS, WATCHING, Lesson, Scene
from orders.movements import report_os
from practice.crews.road import Passage
from practice.dispatchers import traffic
from practice.dispatchers.careful import Careful
from practice.lineside.field import Field
from practice.lineside.wire import Wire
from railroad.districts import read_district
from railroad.models import District, Person, real_now
from railroad.services import set_clock
from trainsheet.models import Report

# With several server processes one plays each shift. Another takes over if it goes quiet for this long.
LEASE = timedelta(seconds=15)
CALLS_EVERY = timedelta(minutes=50)
# A train that a person's office leaves unreported is telephoned in by its conductor.
UNREPORTED_FOR = timedelta(minutes=30)


class Stage:
    """The crews live in memory alone. After a restart they set out again from their last reports."""

    def __init__(self, shift: Shift) -> None:
        district = shift.district
        self.lesson: Lesson | None = LESSONS.get(shift.lesson)
        is_free = self.lesson is not None and not self.lesson.steps
        self.field = Field(district, shift.pk, not is_free, tuple(shift.part.offices))
        self.desk = Careful.at(district, shift.pk)
        self.next_call = district.railroad.now() if is_free else datetime.max
        self.played: tuple[datetime, int] | None = None
        self.sightings: list[Passage] = []
        if self.lesson and shift.step == 0:
            for train, minutes in self.lesson.late.items():
                self.field.delay(train, minutes)

    def play(self, shift: Shift) -> None:
        district = shift.district
        now = district.railroad.now()
        if self.played == (now, district.serial):
            return
        self.field.catch_up(district)
        if self.lesson and self.lesson.office:
            self.desk.catch_up(district)
        if self.next_call <= now:
            self.next_call = now + CALLS_EVERY * self.desk.dice.uniform(0.6, 1.4)
            self.desk.board.read(district)
            traffic.call_a_train(self.desk, Wire(district, now))
        # What was entered just now may call for an answer, so the serial is that from before.
        self.played = now, district.serial
        shift.window = self._window(read_district(district.pk), now)
        shift.trains = [asdict(each) | {"delay": each.delay} for each in self.field.progress()]
        if self.lesson:
            self._follow(shift, self.lesson, read_district(district.pk))
        shift.save(update_fields=["window", "trains", "step", "finished"])

    def _window(self, district: District, now: datetime) -> list[str]:
        """What a person's office has seen, and the sheet does not yet show."""
        self.sightings += self.field.take_sightings()
        self.sightings = [seen for seen in self.sightings if not self._is_reported(district, seen)]
        name, operator = district.line.name, Person.objects.get(pk=self.field.operator_id)
        for seen in [each for each in self.sightings if now - each.at >= UNREPORTED_FOR]:
            self.sightings.remove(seen)
            report = (str(seen.train), name(seen.place), seen.movement, seen.at, True)
            Wire(district, now).call(report_os, operator, *report)
        return [
            f"{s.train} {s.movement} {name(s.place)} {district.line.customs.spoken(s.at)}"
            for s in self.sightings
        ]

    def _is_reported(self, district: District, seen: Passage) -> bool:
        keys = [key for key, crew in self.field.roster.crews.items() if crew is seen.crew]
        reports = Report.objects.filter(train__district=district, train__key__in=keys, struck_serial=None)
        if seen.movement != "arrived":
            reports = reports.exclude(movement="arrived")
        return reports.filter(station=district.line.name(seen.place)).exists()

    def _follow(self, shift: Shift, lesson: Lesson, district: District) -> None:
        self.field.read(Wire(district, district.railroad.now()))
        scene, steps, was = (
            Scene(district, self.field.board, shift.part, shift.since),
            lesson.steps,
            shift.step,
        )
        while shift.step < len(steps) and steps[shift.step].is_done(scene):
            shift.step += 1
        opened = district.journal.filter(serial=shift.since).values_list("at", flat=True).get()
        is_time_up = district.railroad.now() >= opened + lesson.lasts
        shift.finished = is_time_up or 0 < len(steps) == shift.step
        if shift.finished or shift.step != was:
            runs = not shift.finished and steps[shift.step].runs
            set_clock(district.railroad, None, ratio=WATCHING if runs else None, paused=not runs)


class Stages:
    """The shifts that this process plays."""

    def __init__(self) -> None:
        self.name = uuid4().hex
        self.playing: dict[int, Stage] = {}

    def play(self) -> None:
        shifts = Shift.objects.filter(finished=False, district__railroad__closed=None)
        mine = [
            s
            for s in shifts.select_related("district__railroad", "district__holder", "part")
            if self._holds(s)
        ]
        self.playing = {shift.pk: self.playing.get(shift.pk) or Stage(shift) for shift in mine}
        for shift in mine:
            self.playing[shift.pk].play(shift)

    def _holds(self, shift: Shift) -> bool:
        now = real_now()
        if shift.lease and shift.lease - now > LEASE / 2:
            return shift.played_by == self.name
        free = Q(played_by=self.name) | Q(lease=None) | Q(lease__lt=now)
        return bool(Shift.objects.filter(free, pk=shift.pk).update(played_by=self.name, lease=now + LEASE))
