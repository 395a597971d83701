"""Random Galileo trees against a plain enumeration of the orders of failures."""

import random

import pytest
from dynamic_trees import Enumeration, random_tree
from support import close

import relcalc
from relcalc.formats.reader import read_text
from relcalc.formats.yaml.writer import to_yaml

TIME = 0.8


def model(tree):
    return read_text(tree.galileo(), "tree.dft")[0].build()


@pytest.mark.parametrize("seed", range(60))
def test_the_result_is_the_enumerated_one_or_its_range_holds_it(seed):
    tree = random_tree(random.Random(seed))
    converted = read_text(to_yaml(model(tree)), "tree.yaml")[0].build()
    result = relcalc.evaluate(converted if seed % 2 else model(tree), at=[TIME], percentiles=[], method="exact")
    truth, (point,) = Enumeration(tree), result.at
    assert any("left open" in warning for warning in result.warnings) == truth.order_matters()
    if truth.order_matters():
        assert abs(point.unreliability - truth.failure(TIME)) <= point.error * (1 + 1e-9)
    else:
        assert point.unreliability == close(truth.failure(TIME), 1e-9)
        assert result.mttf == close(truth.means()[0], 1e-9)


@pytest.mark.parametrize("seed", range(100, 130))
def test_simulation_follows_the_same_rules(seed):
    tree = random_tree(random.Random(seed))
    result = relcalc.evaluate(model(tree), at=[TIME], percentiles=[], method="montecarlo", samples=10_000)
    truth, (point,) = Enumeration(tree), result.at
    if truth.order_matters():
        assert any("left open" in warning for warning in result.warnings)
    else:
        assert abs(point.unreliability - truth.failure(TIME)) <= 2 * point.error + 1e-12
