"""Released import paths, and where each now leads. Nothing of ours uses the old ones."""

from typing import TYPE_CHECKING

from rules.old_names import MovedNames, keep_old_names

if TYPE_CHECKING:
    from datetime import date, datetime

    from rules.model.situation import Situation
    from rules.model.trains import Train

MODULES = {
    "rules.acts": "rules.lifecycle.acts",
    "rules.authority": "rules.movement.claims",
    "rules.bearing": "rules.movement.papers_by_rival",
    "rules.binding": "rules.lifecycle.binding",
    "rules.carrying": "rules.movement.carry_over",
    "rules.catalogue": "rules.lifecycle.catalogue",
    "rules.changes": "rules.model.superseding",
    "rules.checks.records": "rules.checks.line_ups",
    "rules.checks.special": "rules.checks.special_orders",
    "rules.clauses": "rules.model.clauses",
    "rules.codec": "rules.model.codec",
    "rules.delivery": "rules.movement.delivery",
    "rules.drafting": "rules.lifecycle.drafting",
    "rules.effects": "rules.movement.effects",
    "rules.findings": "rules.model.findings",
    "rules.laps": "rules.movement.laps",
    "rules.line": "rules.model.line",
    "rules.names": "rules.model.names",
    "rules.numbering": "rules.movement.section_numbers",
    "rules.papers": "rules.movement.papers",
    "rules.plausibility": "rules.lifecycle.doubtful_reports",
    "rules.records": "rules.lifecycle.line_ups_and_grants",
    "rules.renaming": "rules.movement.renaming",
    "rules.repeats": "rules.lifecycle.repeats",
    "rules.rulebooks": "rules.model.rulebooks",
    "rules.running": "rules.movement.expected_times",
    "rules.signals": "rules.lifecycle.order_signals",
    "rules.situation": "rules.model.situation",
    "rules.standing": "rules.lifecycle.marking_off",
    "rules.terms": "rules.movement.terms",
    "rules.through": "rules.lifecycle.through_orders",
    "rules.timetable": "rules.model.timetable",
    "rules.trains": "rules.model.trains",
    "rules.workings": "rules.movement.work_limits",
}

NAMES: MovedNames = {
    "rules.authority": {"rules.movement.walk": "Claim Grounds Period", "rules.moved": "has_namesakes"},
    "rules.binding": {"rules.moved": "alive runs_numbered"},
    "rules.checks.alarms": {"rules.checks.dangers": "train_kept_within_its_authority"},
    "rules.checks.clearing": {"rules.movement.holds": "holding"},
    "rules.checks.extras": {
        "rules.checks.plows": "SOON snow_plow_has_positive_meets snow_plow_is_blocked",
        "rules.checks.scheduled_extras": "scheduled_extra_is_known_to_all",
    },
    "rules.checks.meets": {"rules.checks.conflicts": "orders_agree"},
    "rules.checks.records": {
        "rules.checks.people": (
            "HOURS_WARNING crew_is_within_its_hours operator_is_qualified tenant_crew_is_qualified"
        ),
        "rules.checks.signal_territory": (
            "authority_fits_the_track grants_are_given_back track_is_known_to_be_clear"
        ),
    },
    "rules.checks.schedules": {
        "rules.checks.new_timetable": (
            "ended_schedule_is_not_named receipt_is_for_a_known_timetable schedule_survives_the_change"
        )
    },
    "rules.checks.sidings": {"rules.movement.main_track": "takes_siding"},
    "rules.checks.special": {
        "rules.checks.train_checks": "check_agrees_with_the_sheet check_is_of_the_past",
        "rules.checks.two_tracks": (
            "conditions_on_a_reverse_move reverse_move_is_on_the_other_track"
            " single_tracking_cancels_clearances work_extra_knows_of_reverse_move"
        ),
    },
    "rules.checks.wording": {"rules.checks.work_terms": "instruction_covers_the_work_limits"},
    "rules.delivery": {
        "rules.moved": "unchanged_since",
        "rules.movement.clearance_lists": "clearance_orders general_orders_for",
        "rules.movement.securing": "could_slip_by may_have_passed needs_signature",
    },
    "rules.effects": {"rules.movement.pairs_affected": "changed_clauses"},
    "rules.language.addressing": {"rules.model.addressees": "Addressee"},
    "rules.language.designations": {
        "rules.language.places": "DIRECTIONS direction division one_word point station to ward"
    },
    "rules.language.movements": {"rules.language.limits": "LIMITS", "rules.moved": "LOOSE_LIMITS"},
    "rules.language.patterns": {"rules.language.patterns": "Written=Inserted"},
    "rules.language.reader": {"rules.language.stoppages": "Stoppage"},
    "rules.numbering": {"rules.moved": "addressed_as"},
    "rules.papers": {
        "rules.movement.limits": "limits_of route_of track_ahead",
        "rules.movement.stages": "Held Receipt Stages at_station running_orders",
    },
    "rules.situation": {"rules.model.orders": "Address Order", "rules.moved": "spoken"},
    "rules.standing": {"rules.movement.renaming": "renamed"},
    "rules.trains": {"rules.moved": "run_key"},
}

keep_old_names("rules", MODULES, NAMES)


# What the rules no longer need, in working order.

LOOSE_LIMITS = "<< (from) {point} {to} {point} / !!between!! {point} !!and!! =TO {point} >>"


def addressed_as(situation: "Situation", train: "Train", place: int) -> str:
    from rules.movement.section_numbers import name_in_address

    return str(name_in_address(situation, train, place))


def has_namesakes(situation: "Situation") -> bool:
    return situation.has_namesakes


def unchanged_since(situation: "Situation", train: "Train") -> "Situation":
    """Situations share what they know of a crew, so there is no need to go back to an earlier one."""
    return situation


def spoken(moment: "datetime") -> str:
    from rules.model.customs import AM_AND_PM

    return AM_AND_PM.spoken(moment)


def run_key(number: str, day: "date") -> str:
    return f"{number}/{day}"


def runs_numbered(situation: "Situation", number: str) -> "list[Train]":
    return list(situation.runs_numbered(number))


def alive(situation: "Situation", leader: "Train") -> bool:
    return situation.is_alive(leader)
