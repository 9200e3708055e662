"""Rules for the steps at an office: signal, X, repeat, signatures, Complete, void."""

from collections.abc import Iterator

from rules.lifecycle.acts import AtOffice, Completion, CompletionAbroad, Response, Signature, Voiding
from rules.lifecycle.catalogue import also, rule
from rules.lifecycle.repeats import differences
from rules.model.clauses import AnnulSchedule, RunLate, Wait
from rules.model.findings import Finding
from rules.model.names import Group, Party
from rules.model.orders import Order
from rules.model.situation import Situation
from rules.model.trains import Train
from rules.movement import delivery
from rules.movement.effects import effects_of, is_for_any_train, recipients, still_to_hand_out
from rules.movement.pairs_affected import changed_clauses
from rules.movement.securing import needs_signature

Unsecured = Iterator[tuple[Train, Train, list[delivery.Copy]]]


@rule("out-of-turn")
def step_is_due(act: AtOffice, situation: Situation) -> Iterator[Finding]:
    """Each step is taken once, and only at an office to which the order was sent."""
    addresses, office = act.order.at(act.office), situation.name(act.office)
    if not addresses:
        yield Finding(f"{act.order} was not sent to {office}.")
    elif isinstance(act, Response) and act.kind == "recopy":
        return
    elif all(address.complete for address in addresses):
        yield Finding(f"{act.order} is already Complete at {office}.")
    elif all(delivery.is_struck(situation, delivery.Copy(act.order, a), None) for a in addresses):
        yield Finding(f"{act.order} has been annulled at {office}.")
    elif isinstance(act, Response) and act.kind == "x" and all(address.is_held for address in addresses):
        yield Finding(f"{office} has already answered {act.order}.")


@also("out-of-turn")
def signer_is_addressed(signature: Signature, situation: Situation) -> Iterator[Finding]:
    if not any(copy.order is signature.order for copy in delivery.addressed(situation, signature.train)):
        yield Finding(f"{signature.order} is not addressed to {signature.train}.")
    elif signature.train.key in signature.order.signed:
        yield Finding(f"{signature.train} has already signed {signature.order}.")


@rule("signal-not-displayed", np="42(c), 53")
def signal_comes_first(response: Response, situation: Situation) -> Iterator[Finding]:
    """An X or a repeat promises that the train will be held, so the signal must be displayed before it."""
    if any(not address.signalled for address in response.order.at(response.office)):
        yield Finding(f"{situation.name(response.office)} has not reported its order signal.")


@rule("repeat-differs", np="47", icg="34")
def repeat_is_word_for_word(response: Response, situation: Situation) -> Iterator[Finding]:
    """The repeat is the only proof that the crews will all read the same words."""
    if response.words is not None:
        for difference in differences(response.order.text, response.words, situation):
            yield Finding(difference.told, difference.span)


@rule("not-repeated", np="47, 48")
def repeated_before_complete(completion: Completion, situation: Situation) -> Iterator[Finding]:
    """An X response only acknowledges. Complete says that the copy has been checked."""
    if any(not address.repeated for address in completion.order.at(completion.office)):
        yield Finding(f"{situation.name(completion.office)} has not repeated {completion.order}.")


def unsigned(situation: Situation, order: Order, train: Train, copy: delivery.Copy) -> str:
    """Why a restricted train's crew must sign this copy, if they must and have not."""
    effects = effects_of(situation, order)
    if train.key not in effects.restricted or train.key in order.signed or copy.address.to.copied_by:
        return ""
    return effects.signing.get(train.key) or needs_signature(situation, train, copy)


def copies_at(situation: Situation, order: Order, office: int) -> list[tuple[Train, delivery.Copy]]:
    return [
        (train, copy)
        for train in recipients(situation, order)
        for copy in delivery.addressed(situation, train)
        if copy.order is order and copy.address.to.office == office and not copy.address.complete
    ]


@rule("signature-needed", np="50, 53(c), 67(t)", icg="35, 37, 44, 45", uc="1007", code=True)
def crew_signs_first(response: Response, situation: Situation) -> Iterator[Finding]:
    """Where the order signal will not stop a train, only its crew's signatures show that it is held: a
    train already cleared, at its turning point, or served in care of another; a work extra whose order
    ends early or whose track is taken."""
    for train, copy in copies_at(situation, response.order, response.office):
        # An order in care of another train must be Complete before it can be carried to be signed.
        if copy.address.to.care_of or train.has_passed(copy.place):
            continue
        if why := unsigned(situation, response.order, train, copy):
            yield Finding(f"{train} {why}. Its crew must sign first.", trains=(train.key,))


def _unsecured(completion: Completion, situation: Situation) -> Unsecured:
    """Each train that this Complete helps, with each restricted for it that does not yet hold the order."""
    order = completion.order
    here = {train.key for train, _ in copies_at(situation, order, completion.office)}
    # An annulment given to the operator frees the trains whose copies it strikes.
    here |= {
        train.key
        for train in recipients(situation, order)
        for copy in delivery.waiting_at(situation, train, completion.office)
        if copy.order.serial in order.annuls
    }
    return _unsecured_for(situation, order, here)


def _unsecured_for(situation: Situation, order: Order, keys: set[str]) -> Unsecured:
    helped = effects_of(situation, order).helped
    here = keys | {train.key for train in situation.in_play if train.outbound in keys}
    for key in sorted(here & helped.keys()):
        for other in (situation.trains[each] for each in sorted(helped[key])):
            if (copies := _still_to_get(situation, order, other)) is not None:
                yield situation.trains[key], other, copies


def _still_to_get(situation: Situation, order: Order, train: Train) -> list[delivery.Copy] | None:
    """Its copies of the order; None if it holds one."""
    trips = situation.trips(train)
    if any(order.serial in delivery.in_hand(situation, trip) for trip in trips):
        return None
    return [copy for trip in trips for copy in delivery.addressed(situation, trip) if copy.order is order]


@also("signature-needed")
def signed_before_help(completion: Completion, situation: Situation) -> Iterator[Finding]:
    yield from _not_signed(situation, completion.order, _unsecured(completion, situation))


def _not_signed(situation: Situation, order: Order, unsecured: Unsecured) -> Iterator[Finding]:
    for train, other, copies in unsecured:
        reasons = [unsigned(situation, order, other, copy) for copy in copies]
        if reasons and all(reasons) and any(copy.address.is_held for copy in copies):
            message = f"{other} {reasons[0]}. Its crew must sign before the order is Complete for {train}."
            yield Finding(message, trains=(other.key,))


@rule("restricted-not-held", np="64(l)", icg="42", code=True)
def restrict_before_you_help(completion: Completion, situation: Situation) -> Iterator[Finding]:
    """The second guarantee. The wire may fail at any moment, so no train is helped until each train
    restricted for it is held by an X response or a repeat."""
    yield from _not_held(situation, _unsecured(completion, situation))


@also("restricted-not-held")
def general_address_answers_first(completion: Completion, situation: Situation) -> Iterator[Finding]:
    """Its trains may not be called yet, so no train on the sheet stands for them."""
    order = completion.order
    changed = [party for _, old in changed_clauses(situation, order) for party in old.executors]
    freed = [t for t, _ in copies_at(situation, order, completion.office) if any(map(t.is_one_of, changed))]
    for copy in still_to_hand_out(situation, order) if freed else ():
        to, there = copy.address.to, order.at(copy.address.to.office)
        if there and not any(address.is_held for address in there):
            yield Finding(
                f"{situation.name(to.office)} has {copy.order} for {to.who.lower()},"
                f" and has not given X or repeated this one. {freed[0]} must wait for that.",
                trains=(freed[0].key,),
            )


@also("restricted-not-held")
def held_before_its_time_is_given_out(completion: Completion, situation: Situation) -> Iterator[Finding]:
    """Any train that is called later may use a general address, though none on the sheet is helped now."""
    order = completion.order
    groups = [each.to for each in order.at(completion.office) if isinstance(each.to.party, Group)]
    giving: list[Party] = [c.train for c in order.clauses if isinstance(c, AnnulSchedule | RunLate)]
    giving += [wait.train for wait in order.clauses_of(Wait) if is_for_any_train(wait)]
    if not (groups and giving):
        return
    spoken_for = {other for _, other, _ in _unsecured(completion, situation)}
    for train in (situation.trains[key] for key in effects_of(situation, order).restricted):
        if train in spoken_for or not (situation.has_started(train) and any(map(train.is_one_of, giving))):
            continue
        if office := _yet_to_answer(situation, _still_to_get(situation, order, train) or []):
            message = f"{train} is restricted for {groups[0].who.lower()}"
            yield Finding(f"{message}, and {office} has not given X or repeated for it.", trains=(train.key,))


@also("restricted-not-held")
def held_here_before_help_next_door(act: CompletionAbroad, situation: Situation) -> Iterator[Finding]:
    yield from _not_held(situation, _unsecured_for(situation, act.order, {t.key for t in act.trains}))


@also("signature-needed")
def signed_here_before_help_next_door(act: CompletionAbroad, situation: Situation) -> Iterator[Finding]:
    unsecured = _unsecured_for(situation, act.order, {train.key for train in act.trains})
    yield from _not_signed(situation, act.order, unsecured)


def _yet_to_answer(situation: Situation, copies: list[delivery.Copy]) -> str:
    """The office that has a train's copy, unless one holds the train for it."""
    is_held = any(copy.address.is_held for copy in copies)
    return situation.name(copies[0].address.to.office) if copies and not is_held else ""


def _not_held(situation: Situation, unsecured: Unsecured) -> Iterator[Finding]:
    for train, other, copies in unsecured:
        if office := _yet_to_answer(situation, copies):
            message = f"{other} is restricted for {train}, and {office} has not given X or repeated for it."
            yield Finding(message, trains=(other.key, train.key))


@rule("too-late-to-void", np="46", icg="33")
def void_only_before_response(voiding: Voiding, situation: Situation) -> Iterator[Finding]:
    """Once an office has answered, the order holds a train and others may rely on it. It is annulled
    instead."""
    if answered := [address for address in voiding.order.addresses if address.is_held]:
        office = situation.name(answered[0].to.office)
        yield Finding(f'{office} has answered {voiding.order}. Send "{voiding.order} is annulled" instead.')


@also("too-late-to-void")
def void_leaves_no_change_hanging(voiding: Voiding, situation: Situation) -> Iterator[Finding]:
    for later in situation.orders:
        if any(earlier is voiding.order for earlier, _ in changed_clauses(situation, later)):
            yield Finding(f"{later} changes {voiding.order}, and would mean nothing without it.")
