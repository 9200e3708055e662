"""The lessons and free shifts, all on the demo's railroad."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import time, timedelta

from practice.dispatchers.board import Board, OrderSent
from railroad.models import District, Person
from rules.model.clauses import Clause, Meet, RightOver, RunExtra, RunLate, Wait, WorkExtra

# Railroad minutes to a real one, while a lesson waits for trains and through a free shift.
WATCHING, WORKING = 60, 6


@dataclass(frozen=True)
class Scene:
    """What has been entered since the shift began."""

    district: District
    board: Board
    part: Person
    since: int

    @property
    def orders(self) -> list[OrderSent]:
        return [
            order for serial, order in self.board.orders.items() if serial > self.since and not order.mark
        ]

    def ordered(self, kinds: type[Clause] | tuple[type[Clause], ...]) -> bool:
        return any(isinstance(clause, kinds) for order in self.orders for clause in order.paper.clauses)

    def is_all_complete(self) -> bool:
        orders = (order for order in self.board.orders.values() if not order.mark)
        return all(copy.complete for order in orders for copy in self.board.live_copies(order))

    def cleared(self, *engines: str) -> bool:
        releases = (each for each in self.board.releases.values() if not each.void)
        return set(engines) <= {self.board.columns[each.key].name.engine for each in releases}

    def arrived(self, *engines: str) -> bool:
        return set(engines) <= {each.name.engine for each in self.board.columns.values() if each.ended}

    def entered(self, *kinds: str) -> bool:
        return self.district.journal.filter(serial__gt=self.since, kind__in=kinds).exists()


@dataclass(frozen=True)
class Step:
    """The clock stands while the learner reads and writes, unless the step `runs`."""

    says: str
    is_done: Callable[[Scene], bool]
    words: str = ""
    runs: bool = False


@dataclass(frozen=True)
class Lesson:
    """One with no steps is a free shift. With an `office`, the careful dispatcher has the desk."""

    title: str
    about: str
    starts: time
    script: str = ""
    steps: tuple[Step, ...] = ()
    office: str = ""
    late: dict[str, int] = field(default_factory=dict)
    # The learner comes to a desk that another dispatcher holds.
    relieves: bool = False
    lasts: timedelta = timedelta(hours=4)
    # No office has an operator, so the learner answers for them all.
    alone: bool = False


COMPLETE = Step(
    "Once it is repeated, make it Complete under “Needs you”, or press Enter on the empty order line.",
    Scene.is_all_complete,
)

LESSONS = {
    "running-order": Lesson(
        "A running order",
        "An extra has no schedule, so it cannot move until you give it the track.",
        time(6, 10),
        "call Extra 1588 west at Ashby for Cutler with 20 cars",
        (
            Step(
                "Engine 1588 is ready at Ashby. Type its running order, or press “Write it”; then Enter.",
                lambda s: s.ordered(RunExtra),
                "Eng 1588 run extra Ashby to Cutler",
            ),
            COMPLETE,
            Step(
                "No train starts without a clearance that lists its orders. Give Ashby your OK.",
                lambda s: s.cleared("1588"),
            ),
            Step(
                "Watch the sheet: each operator reports the train. The order is fulfilled when it arrives.",
                lambda s: s.arrived("1588"),
                runs=True,
            ),
        ),
    ),
    "meet": Lesson(
        "A meet",
        "Two extras want the same single track. Without a meeting point their orders would lap.",
        time(6, 10),
        """
        call Extra 1612 west at Ashby for Elkhorn with 38 cars
        issue to Extra 1612 west at Ashby: Eng 1612 run extra Ashby to Elkhorn
        call Extra 1750 east at Elkhorn for Ashby with 31 cars
        """,
        (
            Step(
                "Extra 1612 west already has the track. Type this and see it refused; then take one of the"
                " meeting points offered, and send.",
                lambda s: s.ordered((Meet, RightOver)),
                "Eng 1750 run extra Elkhorn to Ashby",
            ),
            Step(
                "The train that an order restricts is held first. Make it Complete at both offices.",
                Scene.is_all_complete,
            ),
            Step("OK both clearances.", lambda s: s.cleared("1612", "1750")),
            Step(
                "Watch them meet. Click the head of a column to see how far that train may go.",
                lambda s: s.arrived("1612", "1750"),
                runs=True,
            ),
        ),
    ),
    "late-train": Lesson(
        "Helping an extra against a late train",
        "An extra must keep clear of a superior train's time, however late that train is.",
        time(9, 40),
        """
        call No 1 eng 2604 at Ashby
        call Extra 1750 east at Cutler for Ashby with 31 cars
        issue to Extra 1750 east at Cutler: Eng 1750 run extra Cutler to Ashby
        """,
        (
            Step(
                "No 1 is due out of Ashby but will be an hour late. Extra 1750 east is stuck at Cutler until"
                " you give it that time.",
                lambda s: s.ordered((Wait, RunLate, RightOver, Meet)),
                "No 1 wait at Ashby until 1035am for Extra 1750 east",
            ),
            COMPLETE,
            Step("OK the extra's clearance.", lambda s: s.cleared("1750")),
            Step(
                "The extra now runs on No 1's time, and must be clear at Ashby before it is up.",
                lambda s: s.arrived("1750"),
                runs=True,
            ),
        ),
        late={"No 1": 60},
    ),
    "work-extra": Lesson(
        "A work extra",
        "A work train moves both ways within its limits, so every extra that passes needs its order.",
        time(6, 10),
        """
        call Work Extra 292 at Cutler
        call Extra 1612 west at Ashby for Elkhorn with 38 cars
        """,
        (
            Step(
                "Give the ballast train its limits and hours.",
                lambda s: s.ordered(WorkExtra),
                "Eng 292 works extra 615am until 901am between Cutler and Dry Creek",
            ),
            COMPLETE,
            Step(
                "Now run an extra through those limits. Take the fix that gives it a copy of the work order.",
                lambda s: s.ordered(RunExtra),
                "Eng 1612 run extra Ashby to Elkhorn",
            ),
            COMPLETE,
            Step("OK both clearances.", lambda s: s.cleared("292", "1612")),
            Step(
                "The work extra protects itself by flag, and lets the other by.",
                lambda s: s.arrived("1612"),
                runs=True,
            ),
        ),
    ),
    "alone": Lesson(
        "With nobody at the offices",
        "The short way: call a train in one line, and let Enter lead you through the rest by telephone.",
        time(6, 10),
        steps=(
            Step(
                "Call engine 1588 from Ashby to Cutler: type it with the offices' calls, and press Enter.",
                lambda s: s.entered("call"),
                "1588 as cu",
            ),
            Step(
                "The desk has written its running order. Read it, and press Enter.",
                lambda s: s.ordered(RunExtra),
            ),
            Step(
                "Read the words under “Needs you” to the crew. When they have read them back, press Enter.",
                Scene.is_all_complete,
            ),
            Step("Read them their clearance, and press Enter.", lambda s: s.entered("clearance-ok")),
            Step("They are leaving. Enter the report.", lambda s: s.entered("os"), "os 1588"),
        ),
        alone=True,
    ),
    "transfer": Lesson(
        "A transfer",
        "The desk passes only when the relieving dispatcher has read everything in effect.",
        time(7, 55),
        """
        issue to Westward trains at Ashby, Eastward trains at Larkin: \
            Do not exceed 15 MPH between MP 29 and MP 31
        call Extra 1588 west at Ashby for Cutler with 20 cars
        order to Extra 1588 west at Ashby: Eng 1588 run extra Ashby to Cutler
        repeat 1 at Ashby
        """,
        (
            Step(
                "The night dispatcher has written and signed the transfer. Open it, and initial each item.",
                lambda s: any(len(t.checked) == len(t.items) for t in s.district.transfers.all()),
            ),
            Step("Sign it. The desk is yours from that moment.", lambda s: s.district.holder == s.part),
            Step(
                "The transfer showed an order that is not yet Complete. Finish it at the desk.",
                Scene.is_all_complete,
            ),
        ),
        relieves=True,
    ),
    "office": Lesson(
        "A train order office",
        "The other end of the wire: copy an order, clear the train and report it.",
        time(6, 10),
        """
        call Extra 1588 west at Ashby for Cutler with 20 cars
        order to Extra 1588 west at Ashby: Eng 1588 run extra Ashby to Cutler
        """,
        (
            Step(
                "The dispatcher has sent an order. Read it, and press “Repeat”: the screen is your copy.",
                lambda s: s.entered("repeat"),
            ),
            Step(
                "An order gives no authority until the dispatcher makes it Complete.", Scene.is_all_complete
            ),
            Step(
                "Ask for the OK to the train's clearance, which lists its orders.",
                lambda s: s.cleared("1588"),
            ),
            Step(
                "Hand the clearance up and press “Delivered”. Report the train when it has left.",
                lambda s: s.entered("os"),
                runs=True,
            ),
        ),
        office="Ashby",
    ),
    "desk-shift": Lesson(
        "A shift at the desk",
        "Extras are called as the morning goes on. Trains lose time, and some operators are slow.",
        time(8, 30),
    ),
    "office-shift": Lesson(
        "A shift at Ashby",
        "Work the terminal office under a simulated dispatcher.",
        time(8, 30),
        office="Ashby",
    ),
}
