import pytest

from rules.examples import examples
from rules.lifecycle.catalogue import RULES


def rules_found(result):
    return {finding["rule"] for finding in result["findings"]}


@pytest.mark.parametrize("example", examples().values(), ids=examples())
def test_the_bad_example_breaks_the_rule(play, example):
    *before, last = example.breaking
    play("\n".join(before))
    assert example.rule in rules_found(play.act(last))


@pytest.mark.parametrize("example", examples().values(), ids=examples())
def test_the_near_miss_passes(play, example):
    assert example.rule not in rules_found(play("\n".join(example.keeping)))


def test_every_rule_has_its_examples():
    assert examples().keys() == RULES.keys(), "Each rule needs `== its-id` in a file of rules/examples/."
