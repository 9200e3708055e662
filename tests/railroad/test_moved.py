"""The importer's released functions still answer as they did."""

import pytest

from railroad.errors import BadInput
from railroad.importing import cells, columns, headings, import_railroad, spreadsheet
from tests.railroad.samples import text_of


def test_a_program_can_still_read_a_sheet_step_by_step():
    text = text_of("employee.csv")
    grid, *_ = grids = cells.text_grids(text)
    assert spreadsheet.best_of(grids).plan == import_railroad(text.encode()).plan
    assert [figure.minutes for figure in columns.figures_in(grid, 8, 1)] == [510, 530]
    assert (headings.titles_above(grid, 4).timetable, headings.train_number("No. 41")) == (4, 41)
    with pytest.raises(BadInput, match='Cell D7, "ASHBY": this is not a time'):
        columns.figures_in(grid, 6, 3)
