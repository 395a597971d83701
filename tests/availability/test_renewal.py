"""Availability at a time for any laws, against sums over the number of failures."""

import numpy as np
import pytest
from scipy import special, stats
from support import model, run

from relcalc.availability.component import Repaired
from relcalc.numerics.arrays import quiet

COUNTS = np.arange(1, 4000)[:, None]


def component(text):
    return Repaired(model(f"system: {text}").system)


def between(law, low, high):
    """P(low < X <= high), from whichever tail keeps its digits."""
    return np.where(law.cdf(high) < 0.5, law.cdf(high) - law.cdf(low), law.sf(low) - law.sf(high))


def with_fixed_repair(lives, repair, times):
    """The k-th repair is on if k lives add up to between t - k r and t - (k - 1) r."""
    return between(lives, times - COUNTS * repair, times - (COUNTS - 1) * repair).sum(axis=0)


def assert_right(found, error, expected, digits=1e-8):
    assert np.all(np.abs(found - expected) <= error + 1e-12 * expected)  # SciPy has errors too
    assert np.all(error <= digits * expected)


@pytest.mark.parametrize(("shape", "scale"), [(1, 1000), (0.6, 3000), (2.5, 400), (30.5, 40)])
@quiet()
def test_beside_the_kinks_of_a_fixed_repair(shape, scale):
    unit = component(f"{{gamma: {{shape: {shape}, scale: {scale}}}, repair: {{fixed: {{time: 24}}}}}}")
    times = np.array([23.9, 24, 24.001, 48, 48.1, 72.5, 1800, 8760, 1e5])
    lives = stats.gamma(COUNTS * shape, scale=scale)
    _, down, error = unit.at(times)
    assert_right(down, error, with_fixed_repair(lives, 24, times))
    later = times[[2, 4, 5, 6, 7, 8]]
    assert_right(*unit.intensity(later), lives.pdf(later - (COUNTS - 1) * 24).sum(axis=0), 1e-6)


@quiet()
def test_between_the_peaks_of_a_sharp_life():
    times = np.array([3000, 14000, 16500, 30000, 645_000])
    _, down, error = component("{normal: {mean: 10000, sd: 500}, repair: {fixed: {time: 8}}}").at(times)
    assert_right(down, error, with_fixed_repair(stats.norm(COUNTS * 1e4, 500 * np.sqrt(COUNTS)), 8, times))


@quiet()
def test_a_fixed_life_at_any_number_of_cycles():
    """The k-th repair is on if k - 1 exponential repairs have ended in t - 720 k, which is a Poisson count."""
    times = np.array([720, 722, 1000, 1440.5, 8760, 724_100])
    spare = times - 720 * COUNTS
    expected = np.where(spare >= 0, stats.poisson.pmf(COUNTS - 1, np.maximum(spare, 0) / 4), 0).sum(axis=0)
    unit = component("{fixed: {time: 720}, repair: {exponential: {mean: 4}}}")
    _, down, error = unit.at(times)
    assert_right(down, error, expected)
    assert [each.tolist() for each in unit.point_failures(5000.0)[:2]] == [[720], [1]]


@quiet()
def test_a_component_that_is_nearly_always_down():
    """With gamma laws of one scale, any run of lives and repairs is a gamma law."""
    unit = component("{gamma: {shape: 0.2, scale: 1}, repair: {gamma: {shape: 17.5, scale: 1}}}")
    times = np.array([0.5, 3, 18, 40, 900])
    ended = np.where(COUNTS > 1, special.gammaincc((COUNTS - 1) * 17.7, times), 0.0)
    up, _, error = unit.at(times)
    assert_right(up, error, (special.gammaincc((COUNTS - 1) * 17.7 + 0.2, times) - ended).sum(axis=0))


@quiet()
def test_a_life_that_may_never_end():
    """It fails at once with chance 0.3 after each repair, so the k-th repair follows k - 1 others."""
    unit = component("{probability: {failure: 0.3}, repair: {gamma: {shape: 2.5, scale: 2}}}")
    times, counts = np.array([1.0, 10, 60, 200]), COUNTS[:200]
    ended = np.where(counts > 1, special.gammaincc((counts - 1) * 2.5, times / 2), 0.0)
    expected = (0.3**counts * (special.gammaincc(counts * 2.5, times / 2) - ended)).sum(axis=0)
    _, down, error = unit.at(times)
    assert np.all(np.abs(down - expected) <= error)
    assert np.all(error < 1e-9)


def test_one_hard_time_leaves_the_others():
    result = run("system: {fixed: {time: 3}, repair: {fixed: {time: 0.5}}}", at=[3.25, 1e15, 7.5])
    assert [point.unavailability for point in result.at] == [1, None, 0]
    assert any("time 1e+15 is left out" in warning for warning in result.warnings)
