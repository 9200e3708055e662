from dispatch.plan_form import form_of, plan_from, rearranged
from tests.railroad.samples import small_plan


def with_a_branch():
    plan = small_plan() | {"clock": 24, "units": "km"}
    district = plan["district"][0]
    district["branch"] = [
        {
            "name": "Quay Branch",
            "junction": "Brook",
            "directions": ["south", "north"],
            "superior": "north",
            "stations": [{"name": "Pit", "mile": 3}, {"name": "Quay", "mile": 7, "siding": 20}],
            "stretches": [{"from": "Brook", "to": "Pit", "tracks": 2, "signals": "none"}],
        }
    ]
    times = {"Quay": "23:40", "Pit": "23:55", "Brook": "00:10", "Dale": "00:30"}
    district["timetable"][0]["schedule"].append(
        {
            "number": "Q32",
            "class": 2,
            "direction": "north",
            "passenger": False,
            "days": "daily",
            "times": times,
        }
    )
    return plan


def test_a_branch_and_its_trains_come_through_the_form_as_they_were():
    plan = plan_from(form_of(with_a_branch()))
    assert plan == with_a_branch()
    assert list(plan["district"][0]["timetable"][0]["schedule"][-1]["times"]) == [
        "Quay",
        "Pit",
        "Brook",
        "Dale",
    ]


def test_a_branch_is_added_under_the_last_station():
    form = rearranged(form_of(small_plan()), "branch district.0.station.5")
    heading, first, _ = form["district"][0]["station"][5:]
    heading |= {"branch": "Spur", "junction": "Dale"}
    first |= {"name": "Pit", "mile": "2"}
    assert plan_from(form)["district"][0]["branch"] == [
        {"name": "Spur", "junction": "Dale", "stations": [{"name": "Pit", "mile": 2}]}
    ]
