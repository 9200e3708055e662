"""Rules for sections that change numbers or places on the road."""

from collections.abc import Iterator
from dataclasses import fields, replace

from rules.acts import Completion, Draft, Placing
from rules.catalogue import also, rule
from rules.changes import ends
from rules.clauses import AgainstCurrent, Clause, RunExtra, Section, Withdrawal
from rules.effects import changed_clauses
from rules.findings import Finding
from rules.names import Name
from rules.numbering import Renumbering, renumberings, renumberings_in
from rules.papers import SENT, Held, at_station, papers_of
from rules.situation import Situation, listed
from rules.standing import is_fulfilled
from rules.trains import Train


def _sections_named(clause: Clause, change: Renumbering) -> list[Name]:
    """The names by which a clause singles out sections that the change affects."""
    awaited = [clause.after.train] if isinstance(clause, RunExtra | AgainstCurrent) else []
    names = (each for each in (*clause.parties, *awaited) if isinstance(each, Name) and each.section)
    return [name for name in names if any(train.is_one_of(name) for train in change.trains)]


@rule("numbers-changing", np="20, 65(a)(g)")
def no_order_names_a_number_that_changes_hands(draft: Draft, situation: Situation) -> Iterator[Finding]:
    """Crews go by the numbers in their orders. So orders that tell sections apart are annulled before the
    numbers change, and reissued for the road beyond; and the change, once Complete, stands."""
    for change in renumberings_in(draft.after, draft.order):
        # Sections that reverse exchange their orders, which so stay with the numbers.
        for held in () if change.reverses else _in_effect(draft):
            names = _sections_named(held.clause, change)
            if names and held.clause.form != "sections" and not _is_said_of_each(held, change):
                source = "This order" if held.order is draft.order else held.order
                yield Finding(
                    f"{source} names {names[0]}, which would then be another train. Annul it, and reissue it"
                    " under the new numbers.",
                    change.clause.span,
                    (names[0].key,),
                )


def _in_effect(draft: Draft) -> list[Held]:
    """What any crew has yet to carry out."""
    after, found = draft.after, {}
    for train in after.in_play:
        papers = papers_of(after, train, SENT)
        for held in (*at_station(papers.ways[0], train, train.place), *papers.in_the_end):
            found[id(held.clause)] = held
    return [
        held
        for held in found.values()
        if not is_fulfilled(after, held.order, held.clause)
        and not any(ends(new, held.order.serial, held.clause) for new in draft.order.changes)
    ]


def _is_said_of_each(held: Held, change: Renumbering) -> bool:
    """A section that moves up into a withdrawn one's number loses nothing if their order is the same."""

    def whichever(clause: Clause, train: Train) -> Clause | None:
        values = {member.name: getattr(clause, member.name) for member in fields(clause)}
        own = [key for key, value in values.items() if isinstance(value, Name) and train.is_one_of(value)]
        return replace(clause, **dict.fromkeys(own, Name("regular"))) if own else None  # type: ignore[arg-type]

    said = next(filter(None, (whichever(held.clause, train) for train in change.trains)), None)
    return (
        isinstance(change.clause, Withdrawal)
        and said is not None
        and all(any(whichever(each, train) == said for each in held.order.clauses) for train in change.trains)
    )


def _unmade(situation: Situation) -> list[Renumbering]:
    return [change for change in renumberings(situation) if not change.is_made]


def _told(change: Renumbering, situation: Situation) -> str:
    what = "places" if change.reverses else "numbers"
    number, station = change.subject.name.number, situation.name(change.at)
    return f"By {change.order}, sections of No {number} change {what} at {station}"


@also("numbers-changing")
def sections_are_named_only_beyond_the_change(draft: Draft, situation: Situation) -> Iterator[Finding]:
    for change in _unmade(situation):
        for clause in () if change.order.serial in draft.order.annuls else draft.order.clauses:
            if _is_in_doubt(draft, clause, change):
                advice = "Until they are reported there, name them only for the road beyond."
                if clause.form == "sections":
                    advice = "Change their sections again once they are reported there."
                elif not change.order.is_given_out:
                    advice = "Make that order Complete first."
                yield Finding(f"{_told(change, situation)}. {advice}", clause.span)


def _is_in_doubt(draft: Draft, clause: Clause, change: Renumbering) -> bool:
    if clause.form == "sections":
        return any(t.run_key == change.subject.run_key for t in draft.after.members(clause.parties[0]))
    names = [name for name in _sections_named(clause, change) if name.engine or not change.reverses]
    places = [getattr(clause, member, None) for member in ("at", "start", "end")]
    is_beyond = [not change.subject.comes_first(place, change.at) for place in places if place is not None]
    return bool(names) and not (change.order.is_given_out and is_beyond and all(is_beyond))


@also("numbers-changing")
def sections_are_addressed_only_beyond_the_change(
    placing: Placing, situation: Situation
) -> Iterator[Finding]:
    for change in (each for each in _unmade(situation) if each.order.is_given_out and not each.reverses):
        for train, address in placing.by_name:
            is_by_number = isinstance(address.to.party, Name) and address.to.party.section
            is_short = train.comes_first(address.to.station, change.at)
            if is_by_number and is_short and any(each.key == train.key for each in change.trains):
                message = f"{_told(change, situation)}. Place this order there or beyond."
                yield Finding(message, trains=(train.key,))


@also("numbers-changing")
def a_change_that_is_complete_stands(draft: Draft, situation: Situation) -> Iterator[Finding]:
    for earlier, old in changed_clauses(draft.after, draft.order):
        if earlier.is_given_out and any(each.clause is old for each in renumberings_in(situation, earlier)):
            yield Finding(
                f"{earlier} has changed the sections' numbers or places, and cannot be taken back."
                " Change them again by a new order.",
                draft.order.clauses[0].span,
            )


@also("numbers-changing")
def an_annulled_change_is_not_completed(completion: Completion, situation: Situation) -> Iterator[Finding]:
    for change in () if completion.order.is_given_out else renumberings_in(situation, completion.order):
        for later in situation.orders:
            if any(old is change.clause for _, old in changed_clauses(situation, later)):
                yield Finding(f"{later} annuls this change of the sections.")


@also("wrong-engine")
def engines_reversed_are_the_sections_own(draft: Draft, situation: Situation) -> Iterator[Finding]:
    reversals = [clause for clause in draft.clauses_of(Section) if clause.reverses]
    trains = [train for clause in reversals for train in situation.members(clause.train)]
    engines = [train.name.engine for train in trains]
    if all(engines) and sorted(engines) != sorted(clause.train.engine for clause in reversals):
        yield Finding(f"{listed(trains)} have engines {listed(engines)} on the sheet.", reversals[0].span)
