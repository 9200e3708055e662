"""Makes a railroad plan of a spreadsheet, a JMRI file or pasted cells."""

import re
from collections.abc import Mapping
from dataclasses import replace

from railroad.encodings import CODE_PAGES, code_pages_for, decode_text, encoding_of
from railroad.errors import BadInput
from railroad.importing import jmri, jmri_plan, text_sheets, web_pages, workbooks
from railroad.importing.cells import Grid
from railroad.importing.fitting import fitted
from railroad.importing.imported import Imported
from railroad.importing.spreadsheet import read_sheets
from railroad.plan import LARGEST_FILE, check_plan, read_plan

__all__ = ["TOO_LARGE", "Imported", "import_railroad", "preview_railroad", "read_railroad"]

TOO_LARGE = "That is over 5 MB, which is more than any timetable needs."
_RAILROAD_FILE = re.compile(r"^[ \t\xa0]*(\[\[ *district *\]\]|(format|rulebook)\s*=)", re.MULTILINE)
_NOT_TIMETABLES = {b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"{\\rtf": "RTF"}


def import_railroad(
    content: bytes, segment: str = "", schedule: str = "", answers: Mapping[str, str] | None = None
) -> Imported:
    """The kind of file is told from its contents. `segment` and `schedule` choose within a JMRI file."""
    imported = read_railroad(content, segment, schedule, answers)
    check_plan(imported.plan)
    return imported


def read_railroad(
    content: bytes, segment: str = "", schedule: str = "", answers: Mapping[str, str] | None = None
) -> Imported:
    """A timetable's plan is not yet checked, so that a form can show it for mending."""
    return preview_railroad(content, segment, schedule, answers).settled()


def preview_railroad(
    content: bytes, segment: str = "", schedule: str = "", answers: Mapping[str, str] | None = None
) -> Imported:
    """As much as can be read, with the faults and questions that stand in the way of the rest."""
    if len(content) > LARGEST_FILE:
        raise BadInput(TOO_LARGE)
    if not content.strip():
        raise BadInput("The file is empty.")
    if kind := next((kind for start, kind in _NOT_TIMETABLES.items() if content.startswith(start)), ""):
        raise BadInput(
            f"This is {kind}, which cannot be read. Copy its table into a spreadsheet, or paste it."
        )
    imported = Imported(answers=answers or {})
    if workbooks.is_workbook(content):
        source: list[Grid] | jmri.Database = workbooks.workbook_grids(content)
    elif (text := _text_of(content, imported)).lstrip().startswith("<"):
        source = [web_pages.page_grid(text)] if web_pages.is_web_page(text) else jmri.read_xml(text)
    elif _RAILROAD_FILE.search(text):
        return Imported(read_plan(content))
    else:
        grid = _grid_of(text, imported)
        source = jmri.read_records(grid) if jmri.is_record_csv(grid) else [grid]
    if isinstance(source, jmri.Database):
        return replace(jmri_plan.plan_of(source, segment, schedule), questions=imported.questions)
    if segment or schedule:
        raise BadInput("A segment or a schedule can be chosen only in a JMRI file.")
    return fitted(read_sheets(source, imported))


def _text_of(content: bytes, imported: Imported) -> str:
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]{1,40})""", content)
    if declared and not declared[1].lower().startswith(b"utf"):
        try:
            return content.decode(declared[1].decode())
        except (LookupError, UnicodeError) as error:
            raise BadInput(f"This XML is not in {declared[1].decode()}, as its first line says.") from error
    if declared or encoding_of(content):
        return decode_text(content, guess=False)
    options = {page: f"{word} ({CODE_PAGES[page]})" for page, word in code_pages_for(content).items()}
    asked = "The file is not Unicode, and does not name its encoding. Which of these is right?"
    return decode_text(content, True, imported.ask("encoding", asked, options, next(iter(options))))


def _grid_of(text: str, imported: Imported) -> Grid:
    separator = text_sheets.likeliest_separator(text)
    if separator == text_sheets.SPACES or "separator" in imported.answers:
        options = {name: name.capitalize() for name in (text_sheets.SPACES, *text_sheets.SEPARATORS)}
        separator = imported.ask("separator", "What separates the columns?", options, separator)
    return text_sheets.text_grid(text, separator)
