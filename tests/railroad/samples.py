import io
from pathlib import Path

from railroad.importing import import_railroad

FILES = Path(__file__).parent / "files"


def text_of(name):
    return (FILES / name).read_text(encoding="utf-8")


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def small_plan():
    """Five stations, with offices at Ashby, Peña Jct. and Elk Park; Nos 1, 2 and 41 from June 13, 1948."""
    return import_railroad((FILES / "employee.csv").read_bytes()).plan


def stations(plan):
    return plan["district"][0]["stations"]


def schedules(plan):
    return {each["number"]: each for each in plan["district"][0]["timetable"][0]["schedule"]}
