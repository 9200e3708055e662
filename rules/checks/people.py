"""Rules for who may work: qualification and hours of service."""

from collections.abc import Iterator
from datetime import timedelta

from rules.lifecycle.acts import Clearing, Placing, Watch
from rules.lifecycle.catalogue import ALARM, CAUTION, also, rule
from rules.model.findings import Finding
from rules.model.situation import Situation

HOURS_WARNING = timedelta(hours=1)


def _is_listed(situation: Situation, name: str) -> bool:
    return name.casefold() in {each.casefold() for each in situation.qualified}


@rule("not-qualified", CAUTION, np="2, 3", relaxable=True)
def operator_is_qualified(placing: Placing, situation: Situation) -> Iterator[Finding]:
    """Only those examined on the rules may copy orders, or take another road's train over the line without
    a pilot. It applies once the chief keeps a list."""
    for address in placing.addresses if situation.qualified else ():
        operator = situation.office(address.to.office).operator
        if operator and not address.to.copied_by and not _is_listed(situation, operator):
            yield Finding(f"{operator}, at {situation.name(address.to.office)}, is not listed as qualified.")


@also("not-qualified")
def tenant_crew_is_qualified(clearing: Clearing, situation: Situation) -> Iterator[Finding]:
    train = clearing.train
    is_tenant = " " in train.name.engine
    if situation.qualified and is_tenant and clearing.place == train.origin:
        for name in (each for each in train.crew or ("The crew",) if not _is_listed(situation, each)):
            yield Finding(
                f"{name}, on {train}, is not listed as qualified. A pilot is needed.", trains=(train.key,)
            )


@rule("hours-of-service", ALARM, np="51(f)", icg="14", relaxable=True)
def crew_is_within_its_hours(watch: Watch, situation: Situation) -> Iterator[Finding]:
    """A crew must stop when its hours run out, wherever it is, so its relief is arranged an hour before."""
    for train in situation.in_play:
        going = situation.trains.get(train.outbound)
        if train.on_duty and (going is None or going.ended):
            limit = train.on_duty + timedelta(hours=situation.book.hours_of_service)
            if situation.now >= limit - HOURS_WARNING:
                state = "ran out" if situation.now >= limit else "run out"
                yield Finding(
                    f"The hours of the crew of {train} {state} at {situation.spoken(limit)}.",
                    trains=(train.key,),
                )
