"""The lettered line cut into two districts, and a busy day on the whole of it."""

from datetime import datetime, timedelta

from railroad.models import Railroad, real_now
from railroad.plan import load_plan
from rules.examples import FOLDER, OPENING
from rules.model.customs import AM_AND_PM

LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
MIDNIGHT = datetime(1946, 5, 7)


def reopen(script, plan, clock=OPENING[1]):
    Railroad.objects.update(closed=real_now())
    script.open(plan)
    script(clock)
    return script


def on_double_track(script, rulebook="np1945"):
    """Double track to K, block signals to R, and CTC beyond."""
    return reopen(script, load_plan(FOLDER / "double.toml") | {"rulebook": rulebook})


def in_two_districts(script):
    """East is A to M and West is M to Z. The script is left at the East desk."""
    plan = load_plan(FOLDER / "single.toml")
    parts = []
    for name, letters in (("East", LETTERS[:13]), ("West", LETTERS[12:])):
        part = load_plan(FOLDER / "single.toml")["district"][0]
        part |= {"name": name, "stations": [each for each in part["stations"] if each["name"] in letters]}
        for schedule in part["timetable"][0]["schedule"]:
            schedule["times"] = {at: time for at, time in schedule["times"].items() if at in letters}
        parts.append(part)
    return reopen(script, plan | {"district": parts})


def _busy_schedule(number):
    letters = LETTERS if number % 2 else LETTERS[::-1]
    leaves = MIDNIGHT + timedelta(minutes=61 + (number - 1) // 2 * 80)
    return {
        "number": number,
        "class": 1 if number % 2 else 2,
        "direction": "west" if number % 2 else "east",
        "times": {at: f"{leaves + timedelta(minutes=8 * n):%H:%M}" for n, at in enumerate(letters)},
    }


def busy_day(script, until="1:31 pm", reported="AMZ"):
    """Thirty trains on 26 stations: 26 schedules, three extras and a work extra."""
    plan = load_plan(FOLDER / "single.toml")
    schedules = plan["district"][0]["timetable"][0]["schedule"] = [_busy_schedule(n) for n in range(1, 27)]
    reopen(script, plan, f"clock 1946-05-07 {until}")
    now = script.situation.now
    for schedule in schedules:
        number, times = schedule["number"], schedule["times"]
        late = timedelta(minutes=number % 5)
        passing = {at: datetime.fromisoformat(f"1946-05-07 {time}") + late for at, time in times.items()}
        first, *_, last = times
        if passing[first] <= now:
            script(f"call No {number} Eng {2600 + number} at {first} with {20 + number} cars")
        for at in (each for each in times if each in reported and passing[each] <= now):
            movement = {first: "left", last: "arrived"}.get(at, "by")
            script(f"os No {number} {movement} {at} at {AM_AND_PM.spoken(passing[at])}")
    script("""
        call Extra 1799 west at A
        call Extra 1801 west at A
        call Extra 1766 east at Z
        call Work Extra 292 at D
        issue to Extra 1799 west at A: Eng 1799 run extra A to K
        issue to Extra 1766 east at Z: Eng 1766 run extra Z to M
    """)
    return script
