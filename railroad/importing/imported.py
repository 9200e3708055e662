"""What an import gives: a plan, what was assumed or left out to make it, and what must still be settled."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from railroad.errors import BadInput
from railroad.importing.tables import Spot, Table
from railroad.plan import ALWAYS_IN_EFFECT, DAY, FORMAT, Plan
from railroad.plan_warnings import warnings_for

MOST_LISTED = 50


@dataclass(frozen=True)
class Question:
    key: str
    text: str
    # The words for each answer.
    options: dict[str, str]
    # Empty where nothing can be taken for granted, until it is answered.
    taken: str
    is_answered: bool

    def __str__(self) -> str:
        taken = f" Taken as: {self.options[self.taken]}." if self.taken else ""
        choices = "|".join(list(self.options)[:12]) + "|..." * (len(self.options) > 12)
        return f"{self.text}{taken} (--answer '{self.key}={choices}')"


@dataclass
class Imported:
    plan: Plan = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)
    # Trains, rows and cells of the file that are not in the plan, each with the reason.
    left_out: list[str] = field(default_factory=list)
    # What else a JMRI file offers, the one taken first.
    segments: list[str] = field(default_factory=list)
    schedules: list[str] = field(default_factory=list)
    # The user's answers to questions, marks for rows and columns, and text for cells, by their keys.
    answers: Mapping[str, str] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)
    # What stops the import, by the key of the cell to mend.
    faults: dict[str, str] = field(default_factory=dict)
    # What was read, but looks like a slip; likewise by cell.
    doubts: dict[str, str] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)

    def assume(self, what: str) -> None:
        if what not in self.assumptions:
            self.assumptions.append(what)

    def ask(self, key: str, text: str, options: dict[str, str], usual: str = "") -> str:
        answer = self.answers.get(key, "")
        if answer and answer not in options:
            self.assume(f'"{answer[:40]}" is no answer to {key}, and was passed over.')
        taken = answer if answer in options else usual
        self.questions[key] = Question(key, text, options, taken, answer in options)
        return taken

    def fault(self, spot: Spot, why: str) -> None:
        self.faults.setdefault(spot.key, f"{spot}: {why}")

    @property
    def obstacles(self) -> list[str]:
        return [*self.faults.values(), *(str(each) for each in self.questions.values() if not each.taken)]

    def remarks(self) -> list[str]:
        """For someone at a terminal, where no preview shows them."""
        said = {
            "Assumed": self.assumptions,
            "Left out": self.left_out,
            "Check": [*self.doubts.values(), *warnings_for(self.plan)],
        }
        return [f"{label}: {note}" for label, notes in said.items() for note in notes]

    def settled(self) -> "Imported":
        """For when nobody can be asked: what was taken for an answer becomes an assumption."""
        if obstacles := self.obstacles:
            raise BadInput("\n".join(abridged(obstacles)))
        self.assumptions += [str(each) for each in self.questions.values() if not each.is_answered]
        return self

    def assemble(
        self, name: str, district: Plan, timetable: int | str, schedules: list[Plan], effective: str = ""
    ) -> "Imported":
        """Adds a district to the plan."""
        superior = "east" if "east" in district["directions"] else "north"
        if "superior" not in district:
            self.assume(f"{superior.capitalize()} is the superior direction.")
        self.assume('The rulebook is the Northern Pacific\'s, and orders are signed "SUPT".')
        if not effective:
            self.assume("The timetable is in effect on any date.")
        ordered = sorted(schedules, key=in_order_of_number)
        tables = [
            {"number": timetable, "effective": effective or ALWAYS_IN_EFFECT.isoformat(), "schedule": ordered}
        ]
        district = {
            "name": district["name"],
            "directions": district["directions"],
            "superior": superior,
        } | district
        heading: Plan = {"format": FORMAT, "name": name, "rulebook": "np1945", "superintendent": "SUPT"}
        self.plan = heading | self.plan
        self.plan.setdefault("district", []).append(district | {"timetable": tables})
        return self


def in_order_of_number(schedule: Plan) -> float:
    """Lettered trains come last, as they were met."""
    return math.inf if isinstance(schedule["number"], str) else int(schedule["number"])


def abridged(notes: list[str]) -> list[str]:
    more = len(notes) - MOST_LISTED
    return [*notes[:MOST_LISTED], f"And {more:,} more."] if more > 1 else notes


def clock_text(minutes: int) -> str:
    return "{:02}:{:02}".format(*divmod(minutes % DAY, 60))


def stop_text(arrive: int, leave: int) -> str | list[str]:
    return clock_text(leave) if arrive % DAY == leave % DAY else [clock_text(arrive), clock_text(leave)]
