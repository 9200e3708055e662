"""Every example in docs/orders.md does what the page says."""

import pytest

import rules
from rules.language.formulas import FORMULAS
from rules.lifecycle.drafting import form_letters, wording
from rules.model.clauses import Clause
from rules.model.rulebooks import RULEBOOKS
from tests.rules.language.samples import HERE, situation

PAGE = (HERE.parents[2] / "docs" / "orders.md").read_text(encoding="utf-8")


def rows(heading):
    section = PAGE.split(f"# {heading}\n")[1].split("\n#")[0]
    table = [line.strip("|").split("|") for line in section.splitlines() if line.startswith("|")]
    return [[cell.strip(" `") for cell in row] for row in table[2:]]


@pytest.mark.parametrize("row", rows("Forms"), ids=lambda row: row[0])
def test_each_form_is_proper_under_its_letters(row):
    _, typed, *letters = row
    for book, letter in zip(RULEBOOKS, letters, strict=True):
        at = situation(book)
        words = wording(at, typed)
        # ICG runs no train ahead of another without block signals, and this line has none.
        expected = ["run-ahead"] if (book, row[0]) == ("icg1979", "Run ahead") else []
        assert [finding.rule for finding in rules.check(at, words)] == expected
        assert (" ".join(form_letters(at, words.reading.clauses)) or "-") == letter


def test_every_formula_is_on_the_page():
    shown = {form for row in rows("Forms") for form in wording(situation(), row[1]).reading.forms}
    # Amending an item is read only to be refused.
    assert {name for name, _ in FORMULAS} - shown == {"amend-item"}


def test_every_clause_is_on_the_page():
    typed = [row[1] for row in rows("Forms")] + [row[-2] for row in rows("Free text")]
    shown = {type(clause) for text in typed for clause in wording(situation(), text).reading.clauses}
    assert set(Clause.__subclasses__()) - shown == set(), "Add a row to Forms in docs/orders.md."


@pytest.mark.parametrize(
    "row",
    rows("Spellings") + rows("Sentences") + rows("Your own words and sequence") + rows("Free text"),
    ids=lambda row: row[0],
)
def test_each_spelling_is_printed_as_shown(row):
    *_, typed, printed = row
    assert wording(situation(), typed).reading.text == printed


def test_the_short_way(evening):
    table = rows("The short way")
    assert len(table) > 5
    assert [
        [typed, wording(evening.situation, typed, to_send=True).reading.text] for typed, _ in table
    ] == table


@pytest.mark.parametrize(("refused", "proper"), rows("What must be spelled out"))
def test_each_refused_order_has_a_proper_wording(refused, proper):
    at = situation()
    assert wording(at, refused).reading.stoppage
    assert rules.check(at, wording(at, proper)) == []


@pytest.mark.parametrize(("whom", "typed"), rows("Addresses"))
def test_each_address_is_read(whom, typed):
    at = situation()
    addressees = wording(at, "", typed).addressing.addressees
    assert len(addressees) == 1 + typed.count(",") + typed.count(" and ")
    assert all(each.written(at.line).split(" at ", 1)[1] in typed for each in addressees)
