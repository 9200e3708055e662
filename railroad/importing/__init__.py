"""Makes a railroad plan of a spreadsheet, a JMRI file or pasted cells."""

import re

from railroad.encodings import decode_text, encoding_of
from railroad.errors import BadInput
from railroad.importing import cells, jmri, jmri_plan, spreadsheet
from railroad.importing.imported import Imported
from railroad.plan import LARGEST_FILE, check_plan, read_plan

__all__ = ["Imported", "import_railroad", "read_railroad"]


def import_railroad(content: bytes, segment: str = "", schedule: str = "") -> Imported:
    """The kind of file is told from its contents. `segment` and `schedule` choose within a JMRI file."""
    imported = read_railroad(content, segment, schedule)
    check_plan(imported.plan)
    return imported


def _text_of(content: bytes) -> str:
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]{1,40})""", content)
    if declared and not declared[1].lower().startswith(b"utf"):
        try:
            return content.decode(declared[1].decode())
        except (LookupError, UnicodeError) as error:
            raise BadInput(f"This XML is not in {declared[1].decode()}, as its first line says.") from error
    return decode_text(content, guess=not declared)


def read_railroad(content: bytes, segment: str = "", schedule: str = "") -> Imported:
    """A timetable's plan is not yet checked, so that a form can show it for mending."""
    if len(content) > LARGEST_FILE:
        raise BadInput("The file is over 5 MB, which is more than any timetable needs.")
    if not content.strip():
        raise BadInput("The file is empty.")
    if cells.is_workbook(content):
        imported = spreadsheet.best_of(cells.workbook_grids(content))
    elif (text := _text_of(content)).lstrip().startswith("<"):
        imported = jmri_plan.plan_of(jmri.read_xml(text), segment, schedule)
    elif re.search(r"^\s*(\[\[ *district *\]\]|(format|rulebook)\s*=)", text, re.MULTILINE):
        return Imported(read_plan(content))
    else:
        grids = cells.text_grids(text)
        records = next((grid for grid in grids if jmri.is_record_csv(grid)), None)
        imported = (
            jmri_plan.plan_of(jmri.read_records(records), segment, schedule)
            if records
            else spreadsheet.best_of(grids)
        )
        if encoding_of(content) is None:
            imported.assume(
                "The file is not Unicode, and was read as Windows-1252. Check any accented names."
            )
    if (segment or schedule) and not imported.segments:
        raise BadInput("A segment or a schedule can be chosen only in a JMRI file.")
    return imported
