"""Calling trains and reporting them. These write the sheet, but must consult the book and mark it off."""

from dataclasses import dataclass, fields, replace
from datetime import datetime

from orders.desk import Desk, Outcome, at_desk
from orders.districts import approaching
from orders.models import Handover, Order
from railroad.errors import BadInput, Unconfirmed, limited
from railroad.models import District, Person
from rules import check, trains
from rules.acts import Call, Os, Survey
from rules.binding import extra_key, find_run, find_train
from rules.line import Place
from rules.names import Name
from rules.numbering import known_at
from rules.plausibility import doubts
from rules.situation import spoken
from trainsheet.models import Report, Train
from trainsheet.sheet import enter_from_neighbour, enter_report, enter_train

LONGEST_TRAIN = 999


@dataclass(frozen=True)
class Particulars:
    """What the head of a column holds. None leaves a line as it is."""

    conductor: str | None = None
    engineer: str | None = None
    on_duty: datetime | None = None
    loads: int | None = None
    empties: int | None = None
    tons: int | None = None
    feet: int | None = None
    plow: bool | None = None

    def checked(self) -> dict[str, object]:
        given = {each.name: value for each in fields(self) if (value := getattr(self, each.name)) is not None}
        for name, value in given.items():
            if isinstance(value, str):
                given[name] = limited(value, f"The {name}'s name", 60)
            elif isinstance(value, int) and not 0 <= value <= (
                LONGEST_TRAIN if name in ("loads", "empties") else 99_999
            ):
                raise BadInput(f"{value} is not a likely figure for {name}.")
        return given


def call_train(
    district: District,
    dispatcher: Person,
    designation: str,
    station: str,
    particulars: Particulars = Particulars(),
    destination: str = "",
) -> Outcome:
    """Enters a train with its engine and crew. That gives an extra or a section no authority."""
    given = particulars.checked()
    with at_desk(district, dispatcher) as desk:
        sitting = desk.sitting
        sitting.require_desk()
        name, place = desk.name(designation), sitting.place(station)
        end = sitting.place(destination) if destination.strip() else None
        called = f"{name}{f' Eng {name.engine}' if name.number and name.engine else ''}"
        cars = (particulars.loads or 0) + (particulars.empties or 0)
        more = [
            "" if end is None else f" for {desk.situation.name(end)}",
            f" with {cars} cars" * bool(cars),
            " as a snow plow" * bool(particulars.plow),
        ]
        desk.judge(f"call {called} at {desk.situation.name(place)}{''.join(more)}", Call(name, place))
        train = _called(desk, name, place)
        if end is not None and not train.comes_first(place, end):
            raise BadInput(f"{name} cannot run from {desk.situation.between(place, end)}.")
        changes = {
            "called": sitting.now,
            "on_duty": sitting.now,
            "section": name.section or train.name.section,
        }
        changes |= {"engine": name.engine} if name.engine else {}
        changes |= {} if train.reports else {"origin": desk.situation.name(place)}
        changes |= {} if end is None else {"destination": desk.situation.name(end)}
        row = enter_train(sitting, train, **changes | given)
        desk.wrote("trains")
        outcome = desk.record("call", f"{called} called at {desk.situation.name(place)}")
        outcome.made = row.pk
        return outcome


def _called(desk: Desk, name: Name, place: Place) -> trains.Train:
    situation = desk.situation
    if name.kind != "regular":
        return trains.Train(
            extra_key(name, situation.serial), name, situation.line.step(name.direction), place
        )
    leader = find_run(situation, name)
    if leader is None:
        raise BadInput(f"No {name.number} does not run on that date.")
    key = f"{leader.run_key}/{situation.serial}"
    return find_train(situation, name) or trains.Train(
        key, replace(name, day=None), leader.step, place, run=leader.run
    )


def amend_train(district: District, dispatcher: Person, train: str, particulars: Particulars) -> Outcome:
    """A change of crew or consist. The journal keeps what stood before."""
    given = particulars.checked()
    with at_desk(district, dispatcher) as desk:
        desk.sitting.require_desk()
        found = desk.train(train)
        row = enter_train(desk.sitting, found)
        changed = {name: value for name, value in given.items() if getattr(row, name) != value}
        was = ", ".join(
            f"{n.replace('_', ' ')} {v} (was {getattr(row, n) or 'blank'})" for n, v in changed.items()
        )
        enter_train(desk.sitting, found, **changed)
        desk.wrote("trains")
        return desk.record("particulars", f"{found}: {was or 'no change'}", train=str(found))


def cancel_call(district: District, dispatcher: Person, train: str) -> Outcome:
    """Takes an extra that will not run after all off the working part of the sheet."""
    with at_desk(district, dispatcher) as desk:
        sitting, found = desk.sitting, desk.train(train)
        sitting.require_desk()
        naming = [order for order in desk.situation.orders if found.key in order.named and not order.mark]
        if found.run and not found.is_following_section:
            raise BadInput("A schedule is annulled by Form K.")
        if naming:
            raise BadInput(f"{naming[0]} concerns {found}. Annul it first.")
        if found.ended or any(c.double_track_to is not None for c in desk.situation.clearances_of(found)):
            raise BadInput(f"{found} has had authority to run, so its call stands.")
        enter_train(sitting, found, ended=sitting.now, ended_serial=sitting.serial)
        desk.wrote("trains")
        desk.mark_off()
        return desk.record("cancel", f"Call of {found} cancelled", act=f"cancel {found}")


def report_os(
    district: District,
    actor: Person,
    train: str,
    station: str,
    movement: str,
    at: datetime | None = None,
    confirmed: bool = False,
) -> Outcome:
    """An OS is a fact, so no rule refuses one. A second figure for one place corrects the first."""
    if movement not in ("arrived", "left", "by"):
        raise BadInput("A train is reported arrived, left or by.")
    with at_desk(district, actor) as desk:
        sitting, situation = desk.sitting, desk.situation
        place = sitting.place(station)
        found = desk.train_at(train, place, movement)
        sitting.require_office(place, desk.crews_of(found))
        report = trains.Report(place, movement, at or sitting.now)  # type: ignore[arg-type]
        if not confirmed and (reasons := doubts(situation, found, report)):
            raise Unconfirmed(reasons)
        alarms = check(situation, Os(found, report))
        struck = enter_report(sitting, found, report)
        desk.wrote("trains", *(["handovers"] if _hand_up(desk, found, report) else []))
        desk.mark_off({found.key})
        desk.raise_alarms(alarms, lapses=False)
        desk.raise_alarms(
            check(desk.situation, Survey()) if found.class_ == 1 or found.is_passenger else [], lapses=True
        )
        known = known_at(desk.situation, found, place, arriving=movement == "arrived")
        summary = f"{known} {movement} {situation.name(place)} {spoken(report.at)}"
        summary += "".join(f", correcting {spoken(old.at)}" for old in struck)
        sitting.attempt = f"os {desk.called(known)} {movement} {situation.name(place)} at {spoken(report.at)}"
        return desk.record("correction" if struck else "os", summary)


def _hand_up(desk: Desk, train: trains.Train, report: trains.Report) -> int:
    """A train may not pass without the clearance that was OK'd for it, so one that has gone has it."""
    line = desk.district.line
    behind = [
        row.pk
        for row in desk.books.handovers.values()
        if row.train == train.key and not row.delivered and not row.void
        if train.comes_first(line.place_of(row.station), report.place)
        or (line.place_of(row.station) == report.place and report.movement != "arrived")
    ]
    return len(behind) and Handover.objects.filter(pk__in=behind).update(
        delivered=report.at, touched=desk.sitting.serial
    )


def strike_os(district: District, dispatcher: Person, report_id: int) -> Outcome:
    """Strikes out a report that should never have been made, and takes back what it marked off."""
    with at_desk(district, dispatcher) as desk:
        sitting = desk.sitting
        sitting.require_desk()
        standing = Report.objects.filter(train__district=desk.district, train__live=True, struck_serial=None)
        report = standing.select_related("train").filter(pk=report_id).first()
        if report is None:
            raise BadInput("That report is no longer on the sheet.")
        Report.objects.filter(pk=report.pk).update(struck_serial=sitting.serial)
        row = report.train
        ended_by_it = row.ended_serial is not None and row.ended_serial >= report.serial
        if (
            ended_by_it
            and Train.objects.filter(
                district=desk.district,
                engine=row.engine,
                number="",
                outbound="",
                serial__gt=row.ended_serial or 0,
            ).exists()
        ):
            raise BadInput(
                f"Engine {row.engine} has since been made another train on the strength of that report."
            )
        Train.objects.filter(pk=row.pk).update(
            touched=sitting.serial, **({"ended": None, "ended_serial": None} if ended_by_it else {})
        )
        if ended_by_it and row.outbound:
            going = Train.objects.filter(
                district=desk.district, key=row.outbound, ended_serial=row.ended_serial
            )
            going.update(ended=None, ended_serial=None, touched=sitting.serial)
        since = Order.objects.filter(district=desk.district, touched__gte=report.serial).exclude(mark="void")
        since.update(live=True, touched=sitting.serial)
        desk.wrote("trains", "orders")
        desk.mark_off()
        summary = f"Struck out: {row} {report.movement} {report.station} {spoken(report.at)}"
        return desk.record("strike", summary, act=f"strike {row} {report.movement} {report.station}")


def take_over_train(district: District, dispatcher: Person, neighbour_id: int, key: str) -> Outcome:
    """Enters a neighbour's approaching train at the boundary. An extra still needs a running order here."""
    with at_desk(district, dispatcher) as desk:
        desk.sitting.require_desk()
        others = District.objects.select_related("railroad").filter(
            railroad=desk.district.railroad_id, pk=neighbour_id
        )
        coming = next(
            (
                each
                for each in approaching(desk.district, desk.situation, list(others))
                if each.train.key == key
            ),
            None,
        )
        if coming is None:
            raise BadInput("That train is no longer approaching.")
        name, station = coming.train.name, desk.situation.name(coming.boundary)
        engine = f" Eng {name.engine}" if name.number and name.engine else ""
        desk.judge(f"call {name}{engine} at {station}", Call(name, coming.boundary))
        train = _called(desk, name, coming.boundary)
        enter_from_neighbour(desk.sitting, train, Train.objects.get(district=coming.neighbour, key=key))
        desk.wrote("trains")
        return desk.record("call", f"{name} taken over from {coming.neighbour} at {station}")
