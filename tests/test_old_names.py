import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from dispatch import moved as dispatch
from orders import moved as orders
from practice import moved as practice
from railroad import moved as railroad
from rules import moved as rules

ROOT = Path(__file__).parent.parent
TABLES = (dispatch, orders, practice, railroad, rules)
MODULES = {old: new for table in TABLES for old, new in table.MODULES.items()}
NAMES = [
    (old, home, name.partition("=")[0], name.rpartition("=")[2])
    for table in TABLES
    for old, homes in table.NAMES.items()
    for home, names in homes.items()
    for name in names.split()
]


def test_a_released_path_is_the_very_module_that_took_its_place():
    assert [old for old, new in MODULES.items() if import_module(old) is not import_module(new)] == []


def test_a_released_name_is_found_where_it_was():
    for old, home, name, present in NAMES:
        assert getattr(import_module(old), name) is getattr(import_module(home), present), f"{old}.{name}"


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ImportError):
        from orders.movements import call_a_cab  # noqa: F401
    with pytest.raises(ImportError):
        from rules import bylaws  # noqa: F401


@pytest.mark.parametrize(
    "program",
    [
        "from rules.model.situation import Situation",
        "from rules import laps, check",
        "import rules; rules.catalogue.RULES['lap']",
        "import rules.authority; rules.authority.Period",
        "from rules.checks.special_orders import check_is_of_the_past",
    ],
)
def test_an_old_path_works_as_a_programs_first_import(program):
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_nothing_of_ours_uses_an_old_path():
    old = {*MODULES, *(f"{module}.{name}" for module, _, name, _ in NAMES)}
    folders = ["bench", "clearances", "dispatch", "orders", "practice", "railroad", "rules", "trainsheet"]
    found = [
        f"{path.relative_to(ROOT)}: {node.module}.{each.name}"
        for folder in folders
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom)
        for each in node.names
        if {node.module, f"{node.module}.{each.name}"} & old
    ]
    assert found == []
