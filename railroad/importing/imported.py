"""What an import gives: a plan, and everything in it that the file did not say."""

from dataclasses import dataclass, field

from railroad.plan import ALWAYS_IN_EFFECT, DAY, FORMAT, Plan


@dataclass
class Imported:
    plan: Plan = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)
    # Trains, rows and columns of the file that are not in the plan, each with the reason.
    left_out: list[str] = field(default_factory=list)
    # What else a JMRI file offers, the one taken first.
    segments: list[str] = field(default_factory=list)
    schedules: list[str] = field(default_factory=list)

    def assume(self, what: str) -> None:
        if what not in self.assumptions:
            self.assumptions.append(what)

    def assemble(
        self, name: str, district: Plan, timetable: int | str, schedules: list[Plan], effective: str = ""
    ) -> "Imported":
        superior = "east" if "east" in district["directions"] else "north"
        self.assume(
            f"{superior.capitalize()} is the superior direction, and the rulebook is the Northern Pacific's."
        )
        self.assume('Orders are signed "SUPT".')
        if not effective:
            self.assume("The timetable is in effect on any date.")
        ordered = sorted(schedules, key=lambda schedule: schedule["number"])
        tables = [
            {"number": timetable, "effective": effective or ALWAYS_IN_EFFECT.isoformat(), "schedule": ordered}
        ]
        district = {
            "name": district["name"],
            "directions": district["directions"],
            "superior": superior,
        } | district
        self.plan = {"format": FORMAT, "name": name, "rulebook": "np1945", "superintendent": "SUPT"}
        self.plan["district"] = [district | {"timetable": tables}]
        return self


def clock_text(minutes: int) -> str:
    return "{:02}:{:02}".format(*divmod(minutes % DAY, 60))


def stop_text(arrive: int, leave: int) -> str | list[str]:
    return clock_text(leave) if arrive % DAY == leave % DAY else [clock_text(arrive), clock_text(leave)]
