import re
from pathlib import Path

import pytest

from dispatch.reference import PAGES, manual_items
from dispatch.rehearsal import _VERBS, Rehearsal
from rules.lifecycle.catalogue import RULES

ROOT = Path(__file__).parent.parent
DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("name", PAGES)
def test_a_generated_page_is_current(name):
    page = (ROOT / "docs" / name).read_text(encoding="utf-8")
    assert page == PAGES[name](), "Run `python -m dispatch.reference`."


def test_every_manual_item_is_checked_recorded_or_left_to_people():
    for item in manual_items():
        assert item.keys() & {"checked", "recorded", "people"}, item
        assert set(item.get("checked", ())) <= RULES.keys(), item


@pytest.mark.parametrize("page", DOCS, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_every_verb_is_on_the_rehearsal_page():
    lines = re.findall(r"`([^`\n]+)`", (ROOT / "docs/rehearsal.md").read_text(encoding="utf-8"))
    assert [verb.pattern for verb, _ in _VERBS if not any(map(verb.fullmatch, lines))] == []


def test_the_rehearsal_page_s_script_ends_in_a_lap(db):
    script = (ROOT / "docs/rehearsal.md").read_text(encoding="utf-8").split("```")[1]
    *before, last = (result for _, _, result in Rehearsal(ROOT / "dispatch/demo").play(script))
    assert {result["verdict"] for result in before} == {"accepted"}
    assert [finding["rule"] for finding in last["findings"]] == ["lap"]
