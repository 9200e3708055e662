"""Reasons to ask again before recording an OS. They never refuse one."""

from datetime import timedelta

from rules.situation import Situation, spoken
from rules.trains import Report, Train

FASTEST_MPH = 120
LONG_AGO = timedelta(hours=3)


def doubts(situation: Situation, train: Train, report: Report) -> list[str]:
    here, found = situation.name(report.place), []
    if report.at > situation.now + timedelta(minutes=1):
        found.append(f"It is only {spoken(situation.now)}.")
    if situation.now - report.at > LONG_AGO:
        found.append(f"{spoken(report.at)} was more than three hours ago.")
    if train.step and train.comes_first(report.place, train.origin):
        found.append(f"{train} starts from {situation.name(train.origin)}, beyond {here}.")
    if (
        not train.reports
        and not situation.has_started(train)
        and not (report.place == train.origin and report.movement == "arrived")
    ):
        found.append(f"{train} has not been cleared at {situation.name(train.origin)}.")
    for other in train.reports:
        if other.place == report.place and (other.movement == "arrived") == (report.movement == "arrived"):
            if train.step:
                found.append(
                    f"The sheet already has {spoken(other.at)} there. That figure will be struck through."
                )
            continue
        is_later = train.comes_first(report.place, other.place) or (
            other.place == report.place and report.movement == "arrived"
        )
        hours = (other.at - report.at if is_later else report.at - other.at) / timedelta(hours=1)
        miles = abs(situation.line.stations[other.place].mile - situation.line.stations[report.place].mile)
        if train.step and hours < 0:
            found.append(
                f"{train} was at {situation.name(other.place)} at {spoken(other.at)}, so this is out of sequence."
            )
        elif miles > FASTEST_MPH * abs(hours):
            found.append(
                f"It was at {situation.name(other.place)} at {spoken(other.at)}, {miles:g} miles away."
            )
    return found[:3]
