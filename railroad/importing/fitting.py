"""Changes in an imported plan what a railroad file cannot hold, and says so."""

import re
from itertools import count

from railroad.days import read_days
from railroad.importing.imported import Imported, in_order_of_number
from railroad.importing.routes import Routes
from railroad.plan import LONGEST_NAME, Plan


def fitted(imported: Imported) -> Imported:
    if imported.plan:
        districts = [each for district in imported.plan["district"] for each in _apart(district, imported)]
        imported.plan["district"] = districts
        for district in districts:
            _numbered(district["timetable"][0], imported)
    return imported


def _apart(district: Plan, imported: Imported) -> list[Plan]:
    """Each branch as a district of its own, which ends at the junction and so shares no track."""
    routes = Routes(district)
    stations = {station["name"]: station for line in routes.lines for station in line["stations"]}
    districts = [district]
    for branch in district.pop("branch", ()):
        ways = branch.get("directions", district["directions"])
        districts.append(
            {
                "name": branch["name"],
                "directions": ways,
                "superior": next(way for way in (district["superior"], "east", "north") if way in ways),
                "stations": [stations[branch["junction"]] | {"mile": 0.0}, *branch["stations"]],
            }
        )
        # First, since it changes how the railroad is worked.
        imported.assumptions.insert(
            0,
            f"A district cannot have branches, so {branch['name']} is a district of its own from"
            f" {branch['junction']}. A train that runs through has a schedule on each.",
        )
    if len(districts) > 1:
        _share_out(district["timetable"][0], districts, imported)
    return districts


def _share_out(timetable: Plan, districts: list[Plan], imported: Imported) -> None:
    routes = [Routes(each) for each in districts]
    for district in districts:
        district["timetable"] = [timetable | {"schedule": []}]
    for schedule in timetable["schedule"]:
        lost = dict(schedule["times"])
        for district, line in zip(districts, routes, strict=True):
            times = {name: at for name, at in schedule["times"].items() if name in line.places}
            if len(times) > 1:
                own = {"direction": line.direction(*list(times)[:2]), "times": times}
                district["timetable"][0]["schedule"].append(schedule | own)
                lost = {name: at for name, at in lost.items() if name not in times}
        if lost:
            imported.left_out.append(
                f"The time of No {schedule['number']} at {', '.join(lost)}: it has none at the junction."
            )


def _numbered(timetable: Plan, imported: Imported) -> None:
    taken = {schedule["number"] for schedule in timetable["schedule"]}
    kept: dict[str, list[Plan]] = {}
    changes = []
    for schedule in timetable["schedule"]:
        own = schedule["number"]
        alike = kept.setdefault(word := str(own).upper(), [])
        if re.fullmatch(r"[A-Z0-9]{1,8}", word) and all(_may_share(schedule, each) for each in alike):
            schedule["number"] = word if isinstance(own, str) else own
            alike.append(schedule)
            continue
        is_odd = schedule["direction"] in ("west", "south")
        schedule["number"] = next(n for n in count(1 if is_odd else 2, 2) if n not in taken)
        schedule["name"] = f"{own} {schedule.get('name', '')}".strip()[:LONGEST_NAME]
        taken.add(schedule["number"])
        changes.append(f"{schedule['name']} is No {schedule['number']}")
    timetable["schedule"].sort(key=in_order_of_number)
    if changes:
        imported.assume(f"A schedule needs a number of its own, so {', '.join(changes)}.")


def _may_share(one: Plan, other: Plan) -> bool:
    """A number stands twice on other days, or for a run back from where the first one ends."""
    if not read_days(one["days"]) & read_days(other["days"]):
        return True
    out, back = sorted((one, other), key=lambda each: _ends(each)[0][1])
    (_, left), (terminal, arrived) = _ends(out)
    initial, leaves = _ends(back)[0]
    return terminal == initial and out["direction"] != back["direction"] and left <= arrived <= leaves


def _ends(schedule: Plan) -> tuple[tuple[str, str], tuple[str, str]]:
    """Where and when it leaves, and arrives."""
    (initial, leaves), *_, (terminal, arrives) = schedule["times"].items()
    return (
        (initial, leaves[-1] if isinstance(leaves, list) else leaves),
        (terminal, arrives[0] if isinstance(arrives, list) else arrives),
    )
