"""Plays rehearsal lines in a test, each with what is expected of it.

A line must be accepted unless it ends with one or more of, separated by `;`:
=> refused RULE, caution RULE, alarm RULE, no RULE, clean, number N, lists N N, reads TEXT, error WORDS
"""

from copy import deepcopy
from functools import cache

from dispatch.rehearsal import Rehearsal
from railroad.plan import load_plan
from rules.examples import FOLDER, OPENING
from tests.factories import ChiefFactory, DispatcherFactory

LEVELS = {"refused": "refuse", "caution": "caution", "alarm": "alarm"}


def holds(expected, result):
    kind, _, rest = expected.strip().partition(" ")
    found = {(finding["level"], finding["rule"]) for finding in result["findings"]}
    if kind == "refused":
        return ("refuse", rest) in found
    if kind == "no":
        return rest not in {rule for _, rule in found}
    if kind == "error":
        return result["verdict"] == "error" and rest in result["message"]
    checks = {
        "": lambda: True,
        "caution": lambda: ("caution", rest) in found,
        "alarm": lambda: ("alarm", rest) in found,
        "clean": lambda: not found,
        "number": lambda: result["number"] == int(rest),
        "lists": lambda: result["orders"] == [int(number) for number in rest.split()],
        "reads": lambda: result["text"] == rest.upper(),
    }
    return result["verdict"] == "accepted" and checks[kind]()


class Script(Rehearsal):
    def __call__(self, lines):
        """Returns the last line's result."""
        result = None
        for line in filter(None, map(str.strip, lines.splitlines())):
            act, _, expected = line.partition("=>")
            result = self.act(act.strip())
            assert all(holds(each, result) for each in expected.split(";")), f"{line}\n{result}"
        return result


@cache
def _opening_plan():
    return load_plan(FOLDER / OPENING[0].removeprefix("railroad "))


def opened_script(people=()):
    script = Script(FOLDER, people=list(people))
    script.open(deepcopy(_opening_plan()))
    script("\n".join(OPENING[1:]))
    return script


def staffed_script():
    return opened_script([DispatcherFactory(), DispatcherFactory(), ChiefFactory()])
