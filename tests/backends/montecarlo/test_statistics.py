"""What a simulation reports about itself, and what it refuses."""

import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats
from support import close, model, run

from relcalc import limits
from relcalc.backends.montecarlo.lives import simulate
from relcalc.backends.montecarlo.sampled import Sampled, counted_up_to
from relcalc.backends.montecarlo.tally import Bins
from relcalc.backends.protocol import Sampling
from relcalc.errors import UnsolvableError
from relcalc.numerics.times import Times

E1 = "{exponential: {rate: 1}}"


class Notes(list):
    warn = list.append


def simulated(system, **options):
    return run(f"system: {system}", method="montecarlo", **options)


def test_intervals_cover_95_percent():
    node, known = model(f"system: {{standby: {{n: 3, of: {E1}}}}}").system, stats.gamma(3)
    levels, times = np.array([0.05, 0.5]), np.array([1.0, 3.0])
    covered = []
    for seed in range(500):
        found = simulate(node, Sampling(1000, seed), Notes())
        _, failure, error = found.error_estimate(Times.of(times))
        missed_by = np.abs(found.quantiles(levels, 1 - levels) - known.ppf(levels))
        covered.append(
            [
                abs(found.moments.mean - 3) <= found.moments.mean_error,
                *(np.abs(failure - known.cdf(times)) <= error),
                *(missed_by <= found.quantile_errors(levels, 1 - levels)),
            ]
        )
    shares = np.mean(covered, axis=0)
    assert (shares > 0.92).all()
    assert (shares < 0.99).all()


def test_the_summary_of_chunks_is_that_of_all_their_lives():
    random = np.random.default_rng(5)
    lives = 1e6 + random.weibull(0.7, 400_000)
    lives[random.random(lives.size) < 0.1] = 1e6 + 0.5
    times = Times.of([1e6 + 0.5, 1e6 + 3])
    bins = Bins(np.sort(lives[:20_000]), counted_up_to(times), whole=False)
    first, *rest = (bins.tally(chunk) for chunk in np.split(lives, 20))
    found = Sampled(bins, sum(rest, first), has_mass_at_infinity=False)

    assert found.moments.mean == close(lives.mean(), 1e-14)
    assert found.moments.fourth == close(stats.moment(lives, 4), 1e-8)
    assert found.at(times).failure.tolist() == [np.mean(lives <= time) for time in times.origin]
    assert found.atoms[0].tolist() == [1e6 + 0.5]
    levels = np.array([1e-5, 0.01, 0.47, 0.9, 1 - 1e-5])
    exact = np.quantile(lives, levels, method="inverted_cdf")
    assert (
        np.abs(found.quantiles(levels, 1 - levels) - exact) <= 0.1 * found.quantile_errors(levels, 1 - levels)
    ).all()


def test_point_masses_zero_and_infinity_are_exact():
    paths = "{fixed: {time: 0}}, {standby: [{fixed: {time: 0.1}}, {fixed: {time: 0.2}}]}, {exponential: {rate: 0}}"
    result = simulated(f"{{choice: [{paths}]}}", at=[0, 0.29, 0.3, 1e200], percentiles=[20, 50, 80])
    assert [(row.time, row.error) for row in result.percentiles] == [(0, 0), (0.1 + 0.2, 0), (math.inf, 0)]
    for point, failure in zip(result.at, [1 / 3, 1 / 3, 2 / 3, 2 / 3], strict=True):
        assert abs(point.unreliability - failure) <= 2 * point.error
        assert point.density == 0


def test_what_was_never_seen_has_an_upper_bound():
    for point in simulated(E1, at=[1e-12, 500], samples=1000).at:
        assert min(point.reliability, point.unreliability) == 0
        assert 3e-3 <= point.error < 4e-3


def test_an_unseen_chance_of_never_failing_makes_the_mean_infinite():
    assert simulated(f"{{parallel: [{E1}, {{probability: {{success: 1e-12}}}}]}}").mttf == math.inf


def test_density():
    times = [0.3, 1, 2, 6]
    result = simulated(f"{{standby: {{n: 2, of: {E1}}}}}", at=times)
    assert [point.density for point in result.at] == close(stats.gamma(2).pdf(times).tolist(), 0.15)
    assert simulated(E1, at=[0]).at[0].density == close(1, 0.3)


@pytest.mark.parametrize("scale", [1e-60, 1e60])
def test_the_time_unit_does_not_matter(scale):
    result = simulated(f"{{weibull: {{shape: 1, scale: {scale}}}}}")
    assert abs(result.mttf - scale) <= 2 * result.accuracy.mttf_error
    assert result.moments.skewness == close(2, 0.1)


def test_a_heavy_tail_is_flagged():
    assert any("too narrow" in text for text in simulated("{lognormal: {mu: 0, sigma: 4}}").warnings)
    assert not simulated(E1).warnings


def test_seeds_repeat_and_nodes_have_streams_of_their_own():
    assert simulated(E1, seed=3) == simulated(E1, seed=3)
    assert simulated(E1, seed=3).mttf != simulated(E1, seed=4).mttf
    assert simulated(E1).mttf != close(2 * simulated("{exponential: {rate: 2}}").mttf, 1e-6)


def test_a_simulated_group_in_series_with_an_exact_part():
    loaded = "{parallel: {load_sharing: 2, of: [{uniform: {min: 0, max: 1}}, {exponential: {rate: 0}}]}}"
    result = run(f"system: {{series: [{loaded}, {E1}]}}")
    assert "montecarlo" in result.backends
    # E[min(T, an exponential life)] = 1 - E[exp(-T)], where T is a uniform time and then an exponential one.
    assert abs(result.mttf - (1 + math.expm1(-1) * 2 / 3)) <= 2 * result.accuracy.mttf_error < 0.01


def test_memory_is_flat_in_the_number_of_samples():
    def peak(samples):
        tracemalloc.start()
        simulated(E1, samples=samples)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(5_000_000) < 1.2 * peak(300_000)


@pytest.fixture
def small_budget(monkeypatch):
    monkeypatch.setattr(limits, "SIMULATION_BUDGET", 1e7)


def test_a_costly_model_gets_fewer_samples_unless_a_number_is_named(small_budget):
    system = f"{{series: {{n: 200, of: {E1}}}}}"
    result = simulated(system)
    assert result.accuracy.samples < 100_000
    assert any(f"Only {result.accuracy.samples:,} histories" in text for text in result.warnings)
    assert simulated(system, samples=70_000).accuracy.samples == 70_000


SIZES = "series_size: 4, parallel_size: 4"


@pytest.mark.parametrize(
    ("system", "samples", "words"),
    [
        (f"{{series: {{n: 1e9, of: {E1}}}}}", None, "too many components"),
        (f"{{series_parallel: {{order: 60, {SIZES}, of: {E1}}}}}", None, "too many components"),
        (f"{{series_parallel: {{order: 900, {SIZES}, of: {E1}}}}}", None, "order 900 is past the limit"),
        (E1, 10**13, "too many samples"),
        (f"{{series: {{n: 1000, of: {E1}}}}}", 10**9, "too many samples"),
        (f"{{parallel: {{n: 2, of: {E1}}}, age: 40}}", None, "seldom survive"),
        ("{standby: {n: 2, of: {fixed: {time: 2}, repair: {fixed: {time: 1}}}}}", 5, "no simulated history"),
    ],
)
def test_refusals_say_what_to_use_instead(small_budget, system, samples, words):
    with pytest.raises(UnsolvableError, match=words) as refusal:
        simulated(system, samples=samples)
    assert "--method exact" in refusal.value.problem.hint
