"""The books of a past day, read into a Situation for showing. The rules are never asked about these."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta

from django.db.models import Q

from orders.books import as_order, read_orders
from railroad.models import District
from rules.situation import Situation
from rules.trains import run_key
from trainsheet.sheet import Column, as_train, read_columns, runs_on, unreported

# No train stays on a sheet longer than this.
CARRIED = timedelta(days=3)


def situation_on(district: District, day: date) -> tuple[Situation, dict[str, Column]]:
    """A day's whole sheet: its schedules, the trains called on it, and those that ran on into it."""
    start, end = datetime.combine(day, time.min), datetime.combine(day, time.max)
    line, now = district.line, min(end, district.railroad.now())
    ran_into_it = Q(day__lt=day, day__gte=day - CARRIED) & (
        Q(ended__gte=start) | Q(reports__at__gte=start) | Q(ended=None, live=True)
    )
    rows = district.trains.filter(
        pk__in=district.trains.filter(Q(day=day) | ran_into_it).values("pk")
    ).exclude(kind="engine")
    columns = {column.row.key: column for column in read_columns(rows)}
    days = {day, *(column.row.day for column in columns.values())}
    runs = {
        run_key(run.schedule.number, run.day): run for each in days for run in runs_on(district, each, now)
    }
    trains = {key: unreported(run, line) for key, run in runs.items() if run.day == day}
    trains |= {
        key: as_train(c, runs.get(run_key(c.row.number, c.row.day)), line) for key, c in columns.items()
    }
    written = read_orders(district.orders.filter(day__range=(day - CARRIED, day)).exclude(mark="void"))
    # A finished day shows the limits and annulments that were given on it, fulfilled or not.
    orders = tuple(
        replace(as_order(each, line), mark="" if each.row.mark == "fulfilled" else each.row.mark)
        for each in written
    )
    return Situation(line, district.railroad.book, now, district.layout.timetables, trains, orders), columns
