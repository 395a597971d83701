"""Seeded random trees: the methods agree within their stated errors. `make stress` runs many more."""

import pytest
from mixed_trees import disagreement
from repairable_trees import against_simulation, against_the_chain


@pytest.mark.parametrize("seed", [3, 4])
def test_the_renewal_method_covers_the_chain(seed):
    scores, _ = against_the_chain(seed)
    assert scores.max() <= 1


def test_mixed_laws_agree_with_simulation():
    assert against_simulation(2, 2000).max() < 2.1  # four standard deviations


@pytest.mark.parametrize("seed", [38, 39])
def test_nested_kinds_agree_with_simulation(seed):
    assert max(disagreement(seed, 2000)) < 2.1
