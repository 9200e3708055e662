"""Takes out of an imported plan what a railroad file cannot hold, and says so."""

from itertools import count

from railroad.importing.imported import Imported
from railroad.importing.routes import Routes
from railroad.plan import Plan


def fitted(imported: Imported) -> Imported:
    if imported.plan.pop("units", None):
        imported.assume("The kilometres are kept as they are, and will be called miles.")
    for district in imported.plan.get("district", ()):
        if "branch" in district:
            _without_branches(district, imported)
        _numbered(district["timetable"][0], imported)
    return imported


def _without_branches(district: Plan, imported: Imported) -> None:
    for branch in district.pop("branch"):
        names = ", ".join(station["name"] for station in branch["stations"])
        imported.left_out.append(
            f"{branch['name']}, from {branch['junction']} to {names}: a district cannot have branches."
        )
    routes, timetable, kept = Routes(district), district["timetable"][0], []
    for schedule in timetable["schedule"]:
        times = {name: at for name, at in schedule["times"].items() if name in routes.places}
        called = f"No {schedule['number']}"
        if len(times) < 2:
            imported.left_out.append(f"{called} runs only on a branch.")
            continue
        if len(times) < len(schedule["times"]):
            imported.left_out.append(f"The times of {called} on a branch.")
        kept.append(schedule | {"direction": routes.direction(*list(times)[:2]), "times": times})
    timetable["schedule"] = kept


def _numbered(timetable: Plan, imported: Imported) -> None:
    taken = {schedule["number"] for schedule in timetable["schedule"]}
    seen, changes = set(), []
    for schedule in timetable["schedule"]:
        own = schedule["number"]
        if isinstance(own, str) or own in seen:
            is_odd = schedule["direction"] in ("west", "south")
            schedule["number"] = next(n for n in count(1 if is_odd else 2, 2) if n not in taken)
            schedule["name"] = f"{own} {schedule.get('name', '')}".strip()[:60]
            taken.add(schedule["number"])
            changes.append(f"{schedule['name']} is No {schedule['number']}")
        seen.add(own)
    timetable["schedule"].sort(key=lambda schedule: schedule["number"])
    if changes:
        imported.assume(f"A schedule needs a number of its own, so {', '.join(changes)}.")
