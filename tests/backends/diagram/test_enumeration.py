"""Random small models against a list of all their states."""

import math
import random

import pytest
from enumeration import Listing, mean_life, random_model, unreliability, with_one_set
from support import run

from relcalc.analyses.importance.ranking import importance
from relcalc.backends.diagram import lifetime as diagram_lifetime
from relcalc.evaluator.walk import Evaluator
from relcalc.model.groups import Member, Network
from relcalc.model.laws import Exponential
from relcalc.model.node import Node
from relcalc.model.system import Model
from relcalc.numerics.arrays import quiet
from relcalc.numerics.times import Times
from relcalc.structure import conditioning, expansion
from relcalc.structure.bdd import evaluation
from relcalc.structure.bdd.differences import pairs as pairs_of

TIMES = [1e-22, 0.7, 8.0]


def agrees(value, rel=1e-10):
    return pytest.approx(float(value), rel=rel, abs=1e-280)


@pytest.fixture
def by_cases(monkeypatch):
    """Treat every group as if it were too large to list."""
    for name, value in {"_CHEAP": 0, "_CHEAP_TO_TRACE": 0, "_NODES_PER_ITEM": 0, "_STEPS_PER_NODE": 10**6}.items():
        monkeypatch.setattr(expansion, name, value)
    monkeypatch.setattr(conditioning, "_FEW_CASES", 10**6)


def check_distribution(system, density=True):
    listing = Listing(system)
    failing = listing.failing()
    with quiet():
        tails = Evaluator("exact").lifetime(system).at(Times.of(TIMES))
    for time, survival, failure, slope in zip(TIMES, *tails, strict=True):
        failures, densities = zip(*listing.laws(time), strict=True)
        wanted = unreliability(failing, failures)
        assert (survival, failure) == (agrees(1 - wanted), agrees(wanted))
        if density:
            rises = [
                with_one_set(failing, failures, at, 1) - with_one_set(failing, failures, at, 0)
                for at in range(len(failures))
            ]
            assert slope == agrees(sum(rise * f for rise, f in zip(rises, densities, strict=True)))


@pytest.mark.parametrize("seed", range(80))
def test_both_tails_and_the_density(seed):
    check_distribution(random_model(random.Random(seed)))


@pytest.mark.parametrize("seed", range(100, 140))
def test_groups_solved_case_by_case(seed, by_cases):
    check_distribution(random_model(random.Random(seed), constants=False))


@pytest.mark.parametrize("seed", range(16))
def test_meshes_that_no_series_or_parallel_step_reduces(seed):
    rng = random.Random(seed)
    directed = seed % 2 == 1
    pairs = [(a, b) for a in "sabc" for b in "abct" if (a != b if directed else a == "s" or a < b) and a + b != "st"]
    ends = tuple(rng.sample(pairs, 10 if directed else 8))
    links = tuple(Member(Node("exponential", Exponential(rng.uniform(0.1, 3)))) for _ in ends)
    check_distribution(Node("network", Network(links, ends, "s", "t", directed)), density=False)


@pytest.fixture
def without_pairs(monkeypatch):
    """Treat every diagram as if it had too many pairs of nodes to avoid subtraction."""
    monkeypatch.setattr(evaluation.Diagram, "_pairs", property(lambda self: pairs_of(self._table, *self._heads)))
    monkeypatch.setattr("relcalc.structure.bdd.differences._PAIRS_PER_NODE", 0)
    monkeypatch.setattr(diagram_lifetime, "_LARGE", 0)


@pytest.mark.parametrize("seed", range(10))
def test_smooth_laws_keep_their_density_by_subtraction(seed, without_pairs):
    check_distribution(random_model(random.Random(seed), constants=False))


def test_subtraction_beside_a_step_is_owned_up_to(without_pairs):
    text = """
    blocks:
      supply: {probability: {failure: 0.5}, shared: true}
      rare: {probability: {failure: 1e-13}, shared: true}
    system:
      k_of_n: {k: 2, of: [{series: [supply, rare]}, {parallel: [supply, rare]}, {exponential: {rate: 1}}]}
    """
    result = run(text, at=[1])
    assert result.at[0].reliability == agrees(0.5 + 0.5 / math.e)
    assert any("may have lost digits" in warning for warning in result.warnings)


def check_importance(system, time, gains):
    listing = Listing(system)
    failing, (failures, _) = listing.failing(), zip(*listing.laws(time), strict=True)
    total = unreliability(failing, failures)
    rows = importance(Model(system), time, Evaluator("exact")).components
    names = [node.name for node in listing.components]
    assert sorted(row.name for row in rows) == sorted(set(names))
    for row in rows:
        index = names.index(row.name)
        failed, perfect = (with_one_set(failing, failures, index, state) for state in (1, 0))
        assert row.copies == names.count(row.name)
        assert row.birnbaum == agrees(failed - perfect)
        assert row.criticality == agrees((total - perfect) / total)
        assert row.raw == agrees(failed / total)
        assert row.rrw == agrees(total / perfect if perfect else "inf")
        if gains:
            rates = [node.body.rate for node in listing.components]
            better = mean_life(failing, [*rates[:index], 0, *rates[index + 1 :]])
            assert row.mttf_gain == agrees(better - mean_life(failing, rates), 1e-9)


@pytest.mark.parametrize("seed", range(200, 260))
def test_importance_in_both_tails(seed):
    check_importance(random_model(random.Random(seed)), TIMES[seed % 3], gains=False)


@pytest.mark.parametrize("seed", range(300, 325))
def test_mttf_gain(seed):
    check_importance(random_model(random.Random(seed), constants=False, most=6), 0.7, gains=True)


@pytest.mark.parametrize("seed", range(400, 425))
def test_importance_of_parts_folded_into_cases(seed, by_cases):
    check_importance(random_model(random.Random(seed), constants=False, most=6), 0.3, gains=True)
