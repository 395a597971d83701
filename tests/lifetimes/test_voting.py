"""Series, parallel and k-out-of-n, of like and unlike members, in both tails."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from scipy import stats
from support import close, run


def exponentials(rates, counts=None):
    counts = counts or [1] * len(rates)
    pairs = zip(rates, counts, strict=True)
    return "[" + ", ".join(f"{{exponential: {{rate: {rate}}}, count: {count}}}" for rate, count in pairs) + "]"


@pytest.mark.parametrize(("k", "n"), [(1, 4), (2, 4), (3, 4), (4, 4), (7, 12), (17, 20), (900_000, 1_000_000)])
def test_identical_members(k, n):
    stages = 1 / np.arange(k, n + 1.0)
    mean, sd = stages.sum(), math.sqrt((stages**2).sum())
    times = [max(mean - 11 * sd, 1e-7), mean + 11 * sd]
    result = run(f"system: {{k_of_n: {{k: {k}, n: {n}, of: {{exponential: {{rate: 1}}}}}}}}", at=times)
    assert abs(result.mttf - mean) <= result.accuracy.mttf_error <= 1e-9 * mean
    assert (result.moments.sd, result.moments.skewness) == close((sd, 2 * (stages**3).sum() / sd**3), 1e-8)
    assert result.at[0].unreliability == close(stats.binom.sf(n - k, n, -math.expm1(-times[0])), 1e-9)
    assert result.at[1].reliability == close(stats.binom.sf(k - 1, n, math.exp(-times[1])), 1e-9)


@pytest.mark.parametrize("k", range(1, 7))
@pytest.mark.parametrize("t", [1e-6, 0.7, 9.0])
def test_unlike_members_against_enumeration(k, t):
    rates = [0.5, 1, 1, 1, 2, 3]

    def chance(time, working):
        states = (up for up in itertools.product([0, 1], repeat=6) if (sum(up) >= k) == working)
        alive = [mpmath.exp(-rate * time) for rate in rates]
        return sum(mpmath.fprod(s if up else 1 - s for s, up in zip(alive, state, strict=True)) for state in states)

    point = run(f"system: {{k_of_n: {{k: {k}, of: {exponentials([0.5, 1, 2, 3], [1, 3, 1, 1])}}}}}", at=t).at[0]
    with mpmath.workdps(80):
        time = mpmath.mpf(t)
        expected = chance(time, True), chance(time, False), mpmath.diff(lambda x: chance(x, False), time)
    assert (point.reliability, point.unreliability, point.density) == close([float(x) for x in expected], 1e-12)


@pytest.mark.parametrize(
    ("counts", "k", "times"),
    [
        ((300, 400), 350, (0.2, 0.48, 0.9)),
        ((500_000, 500_000), 900_000, (0.069, 0.0706, 0.073)),
        ((1000, 3), 700, (0.1, 0.36, 0.7)),
    ],
)
def test_many_copies_of_unlike_members(counts, k, times):
    result = run(f"system: {{k_of_n: {{k: {k}, of: {exponentials([1, 2], counts)}}}}}", at=times)
    up = np.arange(counts[0] + 1)
    for point, t in zip(result.at, times, strict=True):
        first, second = stats.binom(counts[0], math.exp(-t)), stats.binom(counts[1], math.exp(-2 * t))
        chances = first.pmf(up)
        assert point.reliability == close(chances @ second.sf(k - 1 - up), 1e-9)
        assert point.unreliability == close(chances @ second.cdf(k - 1 - up), 1e-9)
        assert point.density == close(chances @ (second.pmf(k - up) * (up + 2 * (k - up))), 1e-9)
    assert not result.warnings


def test_a_long_series_of_like_groups_is_stacked_without_loss():
    scales = range(1000, 1300)
    groups = ", ".join(f"{{k_of_n: {{k: 2, n: 3, of: {{weibull: {{shape: 1.5, scale: {s}}}}}}}}}" for s in scales)
    result = run(f"system: {{series: [{groups}, {{uniform: {{min: 0, max: 500}}}}]}}", at=100)
    alive = np.exp(-((100 / np.array(scales)) ** 1.5))
    assert result.at[0].reliability == close(0.8 * np.prod(3 * alive**2 - 2 * alive**3), 1e-11)


def test_many_installation_times():
    starts = np.arange(1, 201) / 100
    parts = ", ".join(f"{{exponential: {{rate: 0.02}}, installed_at: {start}}}" for start in starts)
    # Between installations the hazard is constant.
    rates = 0.02 * np.arange(1, 201)
    alive = np.exp(-np.append(0, np.cumsum(rates[:-1] * 0.01)))
    expected = 0.01 + np.sum(alive * -np.expm1(-rates * np.append(np.diff(starts), np.inf)) / rates)
    assert run(f"system: {{series: [{parts}]}}").mtbf == close(expected, 1e-12)


def test_a_block_under_two_parents_is_evaluated_once_at_each_level():
    blocks = "".join(f"  b{i + 1}: {{parallel: [b{i}, {{series: [b{i}, part]}}]}}\n" for i in range(60))
    text = f"blocks:\n  part: {{exponential: {{rate: 100}}}}\n  b0: {{exponential: {{rate: 1}}}}\n{blocks}system: b60"
    expected = math.exp(-0.05)
    for _ in range(60):
        expected += (1 - expected) * expected * math.exp(-5)
    assert run(text, at=0.05).at[0].reliability == close(expected, 1e-12)


def test_the_deepest_tree_allowed():
    system = "{weibull: {shape: 2, scale: 1}}"
    for _ in range(490):
        system = f"{{series: [{system}, {{weibull: {{shape: 2, scale: 1}}}}]}}"
    assert run(f"system: {system}").mttf == close(math.gamma(1.5) / math.sqrt(491), 1e-11)
