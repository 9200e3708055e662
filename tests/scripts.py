"""Plays rehearsal lines in a test, each with what is expected of it.

A line must be accepted unless it ends with one or more of, separated by `;`:
=> refused RULE, caution RULE, alarm RULE, no RULE, clean, number N, lists N N, reads TEXT, error WORDS
"""

from dispatch.rehearsal import Rehearsal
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


def opened_script():
    script = Script(FOLDER)
    script("\n".join(OPENING))
    return script


def staffed_script():
    script = Script(FOLDER, people=[DispatcherFactory(), DispatcherFactory(), ChiefFactory()])
    script("\n".join(OPENING))
    return script
