"""The three rulebooks, as data. Each rule's level and citations stand beside the rule, in checks/."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from rules.model.customs import AM_AND_PM, Customs


@dataclass(frozen=True, eq=False)
class Rulebook:
    id: str
    title: str
    short: str
    # Which of a rule's three levels and citations applies.
    column: int
    letters: Mapping[str, str]
    terms: Mapping[str, str]
    time_format: str
    # Forms kept in the slow-order book, numbered from 501 to `last_slow_number` and round again.
    slow_book: frozenset[str]
    uncombined: frozenset[str]
    supersedable: frozenset[str]
    # Turns of phrase, as the reader tags them, that this rulebook forbids and another allows.
    forbidden: frozenset[str]
    # What a train is told when a line-up does not show it, or shows it later.
    line_up_orders: Mapping[str, str]
    hours_of_service: int = 16
    last_slow_number: int = 699
    completes_on_the_hour: bool = True
    carries_schedules_over: bool = True
    runs_extra_through_change: bool = False
    may_shorten_wait: bool = False
    may_lengthen_wait: bool = False
    may_shorten_right: bool = True
    names_siding_between_extras: bool = False
    names_siding_in_doubt: bool = True
    carries_siding_through_changes: bool = False
    meets_at_terminals: bool = True
    runs_ahead_without_signals: bool = True
    runs_ahead_until_overtaken: bool = True
    excepts_extra_inside_work_limits: bool = False
    checks_list_annulled_schedules: bool = False
    checks_name_engines: bool = False
    first_class_meets_by_order: bool = False
    most_scheduled_extras: int | None = None
    minutes_apart_without_signals: int | None = None
    orders_pulling_by: bool = True
    # Whether "protect against Extra 76 east after 901am" frees a work extra from doing so before then.
    protects_only_after_the_time: bool = True
    # Whether a second work order may add to the limits or hours of one that is not annulled.
    extends_work_orders: bool = False
    voids_orders_where_run_is_extended: bool = False

    def time(self, moment: datetime, customs: Customs = AM_AND_PM) -> str:
        if customs.clock == 24:
            return customs.figures(moment)
        half = "A" if moment.hour < 12 else "P"
        return self.time_format.format(hour=moment.hour % 12 or 12, minute=f"{moment.minute:02}", half=half)


_LETTERS = {
    "pass": "B",
    "run-ahead": "B",
    "run-late": "E",
    "wait": "E",
    "sections": "F",
    "run-extra": "G",
    "hold": "J",
    "annul-schedule": "K",
    "annul-order": "L",
    "superseding": "P",
    "check-of-trains": "V",
}
_CODE_LETTERS = _LETTERS | {
    "meet": "S-A",
    "right-over": "S-C",
    "wait-for": "S-E",
    "work-extra": "S-H",
    "work-extra-double": "D-H",
    "against-current": "D-R",
    "single-track": "D-S",
    "clearance-relief": "W",
}
_WHISTLE = "Run at restricted speed when visibility is limited and use whistle freely"
_NP_LINE_UP_ORDERS = {
    "not-on-line-up": (
        f"Foremen and track car operators have no notice of your train on their line-ups {_WHISTLE}"
    ),
    "ahead-of-line-up": f"Line-ups show your train leaving {{station}} about {{time}} {_WHISTLE}",
}
_ICG_LINE_UP = "on track car operators line-up between {start} and {end} expiring at {until}"
_ICG_WHISTLE = (
    "run at reduced speed and sound whistle frequently until {until}"
    " keep careful lookout for track cars at all times"
)
_ICG_LINE_UP_ORDERS = {
    "not-on-line-up": f"Your train is not shown {_ICG_LINE_UP} {_ICG_WHISTLE}",
    "ahead-of-line-up": (
        f"Your train is shown {_ICG_LINE_UP} to leave {{station}} at {{time}}"
        f" if your train is ahead of this time {_ICG_WHISTLE}"
    ),
}
_SLOW = frozenset({"slow", "cautionary"})

NP = Rulebook(
    id="np1945",
    title="Northern Pacific Train Dispatcher's Manual, 1945",
    short="NP",
    column=0,
    letters=_CODE_LETTERS
    | {
        "right-over-following": "C",
        "annul-part": "S-M",
        "superseding-meet": "S-P",
        "card": "AB",
        "pass-signal": "U",
        "flag-relief": "Z",
    },
    terms={"extras": "EXTRA TRAINS", "slow": "DO NOT EXCEED"},
    time_format="{hour}{minute}{half}M",
    slow_book=_SLOW,
    uncombined=frozenset({"annul-schedule"}),
    supersedable=frozenset({"meet", "pass", "run-ahead", "right-over", "wait", "run-late", "protection"}),
    forbidden=frozenset({"slow-fraction", "protect-regular-after", "should-read-engine"}),
    line_up_orders=_NP_LINE_UP_ORDERS,
    last_slow_number=999,
    completes_on_the_hour=False,
    may_shorten_wait=True,
    carries_siding_through_changes=True,
    runs_ahead_until_overtaken=False,
    first_class_meets_by_order=True,
    most_scheduled_extras=4,
    extends_work_orders=True,
)

ICG = Rulebook(
    id="icg1979",
    title="Illinois Central Gulf Rules for Train Dispatchers, 1979",
    short="ICG",
    column=1,
    letters=_LETTERS
    | {
        "meet": "A",
        "right-over": "C",
        "work-extra": "H",
        "annul-part": "M",
        "annul-item": "L",
        "temporary-yard-limits": "Q",
        "against-current": "R",
        "signals-suspended": "S",
        "slow": "X",
        "cautionary": "X",
        "track-out-of-service": "X",
        "temporary-office": "X",
        "register": "V",
        "timetable-receipt": "Y",
        "flag-relief": "Z",
    },
    terms={"extras": "EXTRAS", "slow": "REDUCE SPEED TO", "protects": "PROTECTING", "march": "MARCH"},
    time_format="{hour}{minute} {half}M",
    slow_book=_SLOW
    | {
        "temporary-yard-limits",
        "signals-suspended",
        "track-out-of-service",
        "temporary-office",
        "timetable-receipt",
    },
    uncombined=frozenset({"annul-schedule", "timetable-receipt", "flag-relief"}),
    supersedable=frozenset({"meet", "pass", "run-ahead", "right-over", "wait", "run-late", "protection"}),
    forbidden=frozenset(
        {
            "slow-from-to",
            "protect-before-not",
            "not-protecting-regular",
            "except-without-clear",
            "address-all",
            "address-service",
            "mixed-waits",
        }
    ),
    carries_schedules_over=False,
    runs_extra_through_change=True,
    line_up_orders=_ICG_LINE_UP_ORDERS,
    hours_of_service=12,
    may_lengthen_wait=True,
    names_siding_between_extras=True,
    meets_at_terminals=False,
    runs_ahead_without_signals=False,
    excepts_extra_inside_work_limits=True,
    minutes_apart_without_signals=20,
    orders_pulling_by=False,
    protects_only_after_the_time=False,
    voids_orders_where_run_is_extended=True,
)

UNIFORM = Rulebook(
    id="uniform",
    title="Uniform rules examination",
    short="UC",
    column=2,
    letters=_CODE_LETTERS
    | {
        "right-over-following": "D",
        "annul-part": "M",
        "calling-on": "N",
        "timetable-receipt": "Q",
        "slow": "X",
        "cautionary": "X",
    },
    terms={"extras": "EXTRA TRAINS", "slow": "REDUCE SPEED TO"},
    time_format="{hour} {minute} {half} M",
    slow_book=_SLOW,
    uncombined=frozenset({"annul-schedule"}),
    supersedable=frozenset({"meet", "pass", "run-ahead", "right-over"}),
    forbidden=frozenset({"should-read-engine"}),
    line_up_orders=_NP_LINE_UP_ORDERS,
    last_slow_number=999,
    may_shorten_right=False,
    names_siding_in_doubt=False,
    checks_list_annulled_schedules=True,
    checks_name_engines=True,
)

RULEBOOKS = {book.id: book for book in (NP, ICG, UNIFORM)}
FIRST_SLOW_NUMBER = 501
