"""The demo: a made-up railroad, brought to mid-morning by a rehearsal script."""

from pathlib import Path

from dispatch.models import Shift
from dispatch.rehearsal import Rehearsal
from railroad.models import District, Person, Railroad
from railroad.plan import load_plan
from railroad.services import set_clock

FOLDER = Path(__file__).parent
RATIO = 4


def open_demo() -> District:
    def person(username: str, name: str, initials: str, role: str, offices: tuple[str, ...] = ()) -> Person:
        return Person.objects.create(
            username=username, name=name, initials=initials, role=role, offices=list(offices)
        )

    staff = [
        person("dispatcher", "First Trick", "FT", Person.Role.DISPATCHER),
        person("relief", "Second Trick", "ST", Person.Role.DISPATCHER),
        person("chief", "Chief Dispatcher", "CD", Person.Role.CHIEF),
    ]
    operator = person("operator", "Larkin Operator", "LO", Person.Role.OPERATOR, ("Larkin",))
    morning = Rehearsal(FOLDER, people=staff)
    morning.open(load_plan(FOLDER / "sable-river.toml"))
    morning.must_play((FOLDER / "morning.txt").read_text(encoding="utf-8"))
    district = morning.district
    Railroad.objects.filter(pk=district.railroad_id).update(opened=district.railroad.now().replace(hour=6))
    set_clock(district.railroad, None, ratio=RATIO, paused=False)
    Shift.objects.create(district=district, part=operator, since=district.serial)
    return morning.district
