"""Rarer wild orders: checks of trains, single tracking, groups, and work extras' duties."""

from datetime import timedelta

from practice.dispatchers.wild import Draft, Forms, Pen, Runner
from rules.model.clauses import RunExtra, SingleTrack, WorkExtra
from rules.model.customs import AM_AND_PM
from rules.model.line import stations


def check_of_trains(pen: Pen) -> Draft:
    """It is written to free a train, whether or not the others have really come."""
    if (runner := pen.one(lambda each: each.train.step and not each.train.run) or pen.one()) is None:
        return None
    dice, here = pen.dice, pen.line.name(runner.place) if pen.dice.random() < 0.8 else pen.ahead(runner)
    time = AM_AND_PM.off_the_hour(pen.wire.now - timedelta(minutes=dice.choice((-10, 1, 1, 1, 15))))
    have = dice.choice(("arrived", "left", "arrived and left"))
    other = pen.one(lambda each: each.train.step == -runner.train.step)
    if other and dice.random() < 0.3:
        return f"{other} has {dice.choice(('arrived at', 'left'))} {here}", [runner]
    coming = [str(each) for each in pen.facing(runner) if each.train.run and dice.random() < 0.7]
    trains = dice.choice(("Regular trains", "All superior trains"))
    return f"{trains} due at {here} before {time} have {have}" + _excepting(coming), [runner]


def _excepting(names: list[str]) -> str:
    return f" except {' and '.join(names)}" * bool(names)


def single_track(pen: Pen) -> Draft:
    line, dice = pen.line, pen.dice
    double = [n for n in range(len(line.tracks)) if line.is_double(n)]
    if not double or any(pen.in_effect(SingleTrack)):
        return None
    start = dice.choice(double)
    limits = f"{line.name(start)} and {line.name(dice.randint(start, double[-1]) + 1)}"
    begins = pen.soon(5, 60)
    hours = (
        f" from {AM_AND_PM.off_the_hour(begins)} to"
        f" {AM_AND_PM.off_the_hour(begins + timedelta(minutes=dice.randint(40, 240)))}"
    )
    text = f"{dice.choice(line.directions)}ward track will be used as single track between {limits}"
    text += hours * (dice.random() < 0.7)
    if (pair := pen.pair()) and not (pair[0].train.run or pair[1].train.run) and dice.random() < 0.6:
        text += f" {pair[0]} {pen.meeting(*pair)}"
    return text, [runner for runner in pen.runners if (start - runner.place) * runner.train.step >= -1]


def right_over_a_group(pen: Pen) -> Draft:
    if (runner := pen.one(pen.facing)) is None:
        return None
    group = pen.dice.choice(("extra trains", "trains", "second class trains"))
    text = f"{runner} has right over {pen.line.direction(runner.train.step, 0)}ward {group}"
    return f"{text} {pen.line.name(runner.place)} to {pen.ahead(runner)}", [runner, *pen.facing(runner)]


def group_wait(pen: Pen) -> Draft:
    if (runner := pen.one()) is None:
        return None
    group = f"{pen.line.direction(0, runner.train.step)}ward {pen.dice.choice(('extra trains', 'trains'))}"
    return f"{group} wait at {pen.ahead(runner)} until {AM_AND_PM.off_the_hour(pen.soon())}", [
        runner,
        *pen.runners,
    ]


def string_of_waits(pen: Pen) -> Draft:
    """Time given to opposing trains at one station after another."""
    if (runner := pen.one(pen.facing)) is None:
        return None
    ahead = stations(runner.place, pen.line.far_end(runner.train.step))[pen.dice.randint(0, 1) : -1][:3]
    if not ahead:
        return None
    first = pen.soon(20, 70)
    times = [AM_AND_PM.off_the_hour(first + timedelta(minutes=12 * n)) for n in range(len(ahead))]
    waits = "".join(f" {pen.line.name(p)} {time}" for p, time in zip(ahead[1:], times[1:], strict=True))
    text = f"{runner} wait at {pen.line.name(ahead[0])} until {times[0]}{waits}"
    return text, [runner, *pen.facing(runner)]


def work_extra_duty(pen: Pen) -> Draft:
    orders = list(pen.in_effect(WorkExtra))
    work, other = pen.one(lambda each: not each.train.step), pen.one()
    if not (orders and work and other):
        return None
    start, end = sorted((orders[-1].start, orders[-1].end), key=lambda place: place * other.train.step)
    name, after = pen.line.name, f" after {AM_AND_PM.off_the_hour(pen.soon(5, 90))}" * pen.dice.randint(0, 1)
    between = f"between {name(start)} and {name(end)}"
    text = pen.dice.choice(
        (
            f"{work} clears {other} {between}{after}",
            f"{work} protects against {other} {between}{after}",
            f"{other} has right over {work} {name(start)} to {name(end)}",
            f"{work} take siding meet {other} at {pen.between(start, end)}",
        )
    )
    return text, [work, other]


def new_running_order(pen: Pen) -> Draft:
    """An extra on the road loses its running order, and with it its other orders, and is run anew."""
    for order in reversed(pen.desk.board.orders.values()):
        running = [clause for clause in order.paper.clauses if isinstance(clause, RunExtra)]
        if not order.mark and running and (runner := pen.runner(running[0].train)):
            limits = f"{_next_office(pen, runner)} to {pen.ahead(runner)}"
            text = f"{pen.desk.annulment(pen.wire, order)} Eng {runner.train.name.engine} run extra {limits}"
            opposing = [r for r in pen.facing(runner) if not r.train.run and pen.dice.random() < 0.7]
            return text + "".join(f" {runner} {pen.meeting(runner, r)}" for r in opposing), [
                runner,
                *opposing,
            ]
    return None


def _next_office(pen: Pen, runner: Runner) -> str:
    ahead = stations(runner.place, pen.line.far_end(runner.train.step))[not runner.is_standing :]
    return pen.line.name(next(filter(pen.desk.board.is_open, ahead), runner.place))


SPECIAL_FORMS: Forms = {
    check_of_trains: 1.5,
    single_track: 5,
    right_over_a_group: 1,
    group_wait: 0.4,
    string_of_waits: 1.5,
    work_extra_duty: 12,
    new_running_order: 1.5,
}
