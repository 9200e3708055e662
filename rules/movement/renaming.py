"""The trains whose engine or section number an order changes."""

from dataclasses import replace

from rules.model.clauses import (
    DisplaySignals,
    EngineChange,
    Section,
    Withdrawal,
)
from rules.model.line import Place
from rules.model.names import Name
from rules.model.orders import Order
from rules.model.situation import Situation
from rules.model.trains import Train


def renamed(situation: Situation, order: Order) -> dict[str, Name]:
    """The trains whose engine or section number an order changes, and what each becomes."""
    if not any(map(order.has, (EngineChange, Section, Withdrawal, DisplaySignals))):
        return {}
    names = {key: train.name for key, train in situation.trains.items()}
    for clause in order.clauses:
        if isinstance(clause, EngineChange):
            for train in situation.members(clause.train):
                if train.name.engine in ("", clause.old):
                    names[train.key] = replace(names[train.key], engine=clause.new)
        elif isinstance(clause, Section | Withdrawal | DisplaySignals):
            for train in situation.members(clause.train)[:1]:
                names |= _renumbered(situation, train, clause, names)
    return {key: name for key, name in names.items() if name != situation.trains[key].name}


def _renumbered(
    situation: Situation, train: Train, clause: Section | Withdrawal | DisplaySignals, names: dict[str, Name]
) -> dict[str, Name]:
    own = names[train.key]
    if isinstance(clause, DisplaySignals):
        return {train.key: replace(own, section=own.section or 1)}
    others = {t.key: names[t.key] for t in still_running(situation, train, clause) if clause.renumbers}
    if isinstance(clause, Withdrawal):
        return {
            key: replace(n, section=n.section - 1)
            for key, n in others.items()
            if n.section > (own.section or 1)
        }
    number = clause.train.section
    shifted = {
        key: replace(n, section=(n.section or 1) + 1)
        for key, n in others.items()
        if number <= (n.section or 1) < own.section
    }
    return shifted | {train.key: replace(own, section=number, engine=clause.train.engine)}


def still_running(situation: Situation, train: Train, clause: Section | Withdrawal) -> list[Train]:
    """The other sections of a train's schedule that will come to the station where a clause takes effect."""
    place = point_of(clause)
    withdrawn = [c.train for _, c in situation.clauses_of(Withdrawal) if train.comes_first(c.at, place)]
    others = (each for each in situation.sections.get(train.run_key, ()) if each is not train)
    return [each for each in others if not (each.ended or any(map(each.is_one_of, withdrawn)))]


def point_of(clause: Section | Withdrawal) -> Place:
    return clause.at if isinstance(clause, Withdrawal) else clause.start
