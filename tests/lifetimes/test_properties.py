"""Seeded random trees. `make stress` runs many more of them."""

import numpy as np
import pytest
from identities import check_identities, simulation_scores
from random_trees import tame, wild


# Seed 4 takes seconds, and is left to `make stress`. The last two have tables that reach the end of time.
@pytest.mark.parametrize("seed", [0, 1, 2, 3, *range(5, 11), 61, 427])
def test_identities_hold_within_the_reported_errors(seed):
    result = check_identities(wild(seed))
    assert result.accuracy.mttf_error <= 1e-8 * result.mttf


def test_exact_and_simulated_results_agree_within_their_errors():
    scores = np.array([simulation_scores(tame(seed), 20_000, seed) for seed in range(40)])
    assert scores.max() < 2.1  # four standard deviations
    assert 0.88 < np.mean(scores[scores > 0] <= 1) < 0.995
