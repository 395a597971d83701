"""Standby and cold spares. A Weibull life of shape 1 is exponential, but takes the general route."""

import math

import mpmath
import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad
from support import close, run

import relcalc

UNIT = "{weibull: {shape: 1, scale: 1}}"


def holds(system, survival, failure, times, density=None, rel=1e-9):
    """The result agrees with the oracle, and the error that it reports covers the true one."""
    result = run(f"system: {system}", method="exact", at=times)
    for point, t in zip(result.at, times, strict=True):
        expected = float(survival(t)), float(failure(t))
        assert (point.reliability, point.unreliability) == close(expected, rel)
        assert abs(min(point.reliability, point.unreliability) - min(expected)) <= point.error + 1e-13 * min(expected)
        if density:
            assert point.density == close(float(density(t)), 10 * rel)
    assert not [warning for warning in result.warnings if "R is 0 there" not in warning]
    return result


def chain(rates, exits=None):
    """S, F and f of a pure death process, by mpmath's matrix exponential. `exits` go straight to failure."""
    size = len(rates)
    generator = mpmath.zeros(size + 1)
    for stage, rate in enumerate(rates):
        leak = exits[stage] if exits else 0
        generator[stage, stage], generator[stage, stage + 1] = -rate, mpmath.mpf(rate) - leak
        generator[stage, size] += leak

    def state(t):
        with mpmath.workdps(70):
            return mpmath.expm(generator * t)[0, :]

    return (lambda t: sum(state(t)[:size]), lambda t: state(t)[size], lambda t: (state(t) * generator)[size])


@pytest.mark.parametrize("n", [2, 7, 1000])
def test_cold_standby_is_erlang(n):
    oracle = stats.gamma(n)
    times = [oracle.ppf(1e-30), n, oracle.isf(1e-30)]
    result = holds(f"{{standby: {{n: {n}, of: {UNIT}}}}}", oracle.sf, oracle.cdf, times, oracle.pdf)
    assert (result.mttf, result.moments.kurtosis) == close((n, 3 + 6 / n), 1e-10)
    assert [row.time for row in result.percentiles] == close(oracle.ppf([0.01, 0.1, 0.5, 0.9, 0.99]), 1e-10)


def test_kinks_of_uniform_lives():
    oracle = stats.irwinhall(4, loc=4)
    times = [3, 4 + 2**-20, 5, 5.5, 7, 8 - 2**-20, 9]
    holds("{standby: {n: 4, of: {uniform: {min: 1, max: 2}}}}", oracle.sf, oracle.cdf, times)


def test_narrow_peaks():
    oracle = stats.norm(3000, math.sqrt(3))
    holds("{standby: {n: 3, of: {normal: {mean: 1000, sd: 1}}}}", oracle.sf, oracle.cdf, [2981, 3000, 3019], oracle.pdf)


def test_infinite_densities_at_a_location():
    oracle = stats.gamma(0.2 + 0.3, loc=3)
    parts = [
        f"{{series: [{{gamma: {{shape: {shape}, rate: 1}}, installed_at: {start}}}, {{probability: {{failure: 0}}}}]}}"
        for shape, start in ((0.2, 1), (0.3, 2))
    ]
    holds(f"{{standby: [{', '.join(parts)}]}}", oracle.sf, oracle.cdf, [3.001, 4, 60], oracle.pdf)


def test_lives_with_a_pole_at_one_end_and_a_kink_at_the_other():
    """In a series with a part that never fails, the moments come from the distribution and not from cumulants."""
    group = "{standby: {n: 4, of: {moments: {mean: 4, variance: 1, skewness: 1.7, kurtosis: 6}}}}"
    result = run(f"system: {{series: [{group}, {{probability: {{failure: 0}}}}]}}")
    moments = result.moments
    assert (moments.mean, moments.variance, moments.skewness, moments.kurtosis) == close((16, 4, 0.85, 3.75), 1e-9)
    assert not result.warnings


@pytest.mark.parametrize("end", [900, 1370, 2000, 3100])
def test_a_peak_that_fits_between_two_nodes_of_a_table(end):
    unit = f"{{series: [{{weibull: {{shape: 180, scale: 2.5e-7}}}}, {{fixed: {{time: {end}}}}}]}}"
    result = run(f"system: {{cold_spare: {{k: 2, of: {unit}, spare: {{exponential: {{rate: 1e-9}}}}}}}}")
    assert result.mttf == close(2.5e-7 * math.gamma(1 + 1 / 180) * (2 - 2 ** (-1 / 180)), 1e-10)


def test_early_failures():
    point = run("system: {standby: {n: 5, of: {weibull: {shape: 0.7, scale: 1}}}}", at=0.01).at[0]
    # The Laplace transform of a Weibull density is a power series in s^-shape, and so is that of the sum.
    with mpmath.workdps(40):
        shape = mpmath.mpf("0.7")
        unit = [0] + [-((-1) ** j) * mpmath.gamma(shape * j + 1) / mpmath.factorial(j) for j in range(1, 25)]
        total = np.polynomial.polynomial.polypow(np.array(unit, dtype=object), 5)[:25]
        expected = sum(c * mpmath.mpf("0.01") ** (shape * j) / mpmath.gamma(shape * j + 1) for j, c in enumerate(total))
    assert point.unreliability == close(float(expected), 1e-10)


@pytest.mark.parametrize("rates", [(1e-9, 5e-9), (1e9, 1e-9)])
def test_far_scales(rates):
    survival, failure, density = chain(rates)
    members = ", ".join(f"{{exponential: {{rate: {rate}}}}}" for rate in rates)
    holds(f"{{standby: [{members}]}}", survival, failure, [1e-10, 1, 6e10], density)


@pytest.mark.parametrize("unit", [UNIT, "{exponential: {rate: 1}}"])
@pytest.mark.parametrize(("dormancy", "switch"), [(0, 0.9), (0.3, 1), (0.3, 0.9), (1, 1), (1, 0.5)])
def test_warm_spares_and_a_switch_that_can_fail(unit, dormancy, switch):
    survival, failure, density = chain([1 + 2 * dormancy, 1 + dormancy, 1], [1 - switch, 1 - switch, 0])
    system = f"{{standby: {{n: 3, dormancy: {dormancy}, switch: {switch}, of: {unit}}}}}"
    holds(system, survival, failure, [1e-9, 1, 65], density)


def test_warm_spare_that_wears_out():
    unit = stats.weibull_min(1.5, scale=1000)
    expected = unit.sf(1000) + quad(lambda x: unit.pdf(x) * unit.sf(1000 - x / 2), 0, 1000, epsabs=1e-13)[0]
    result = run("system: {standby: {n: 2, dormancy: 0.5, of: {weibull: {shape: 1.5, scale: 1000}}}}", at=1000)
    assert result.at[0].reliability == close(expected, 1e-10)


def test_hot_spares_with_fixed_lives():
    members = "[{uniform: {min: 0, max: 1}}, {fixed: {time: 10}}, {fixed: {time: 100}}]"
    result = run(f"system: {{standby: {{switch: 0.9, dormancy: 1, of: {members}}}}}")
    assert result.mttf == close(0.5 + 0.9 * 9.5 + 0.81 * 90, 1e-10)


def test_warm_spares_with_fixed_lives():
    """Each spare turns the time x at which it is called into max(x, life + 0.7 x)."""
    members = "[{exponential: {mean: 3}}, {fixed: {time: 0.5}}, {fixed: {time: 1.5}}]"

    def first_life(t):
        called = min(t, (t - 1.5) / 0.7)
        return min(called, (called - 0.5) / 0.7)

    def survival(t):
        return math.exp(-first_life(t) / 3)

    holds(f"{{standby: {{dormancy: 0.3, of: {members}}}}}", survival, lambda t: 1 - survival(t), [2, 2.7, 5, 100])


def test_probability_that_an_integral_loses_is_reported(monkeypatch):
    """The point mass is hidden from the integral, as a fault in finding breaks would hide it."""
    monkeypatch.setattr("relcalc.lifetimes.base._STEEP", -1)
    either = "{choice: [{fixed: {time: 100}}, {uniform: {min: 0, max: 1}}]}"
    result = run(f"system: {{parallel: {{n: 2, of: {{standby: {{n: 2, of: {either}}}}}}}}}", at=150)
    assert abs(result.at[0].reliability - (1 - 0.75**2)) <= result.at[0].error
    assert result.warnings


def test_a_spare_that_is_failed_from_the_start_needs_no_switch_over():
    dud = "{choice: {weights: [0.25], of: [{fixed: {time: 0}}, {fixed: {time: 10}}]}}"
    result = run(f"system: {{standby: {{switch: 0.5, of: [{{fixed: {{time: 1}}}}, {dud}, {{fixed: {{time: 100}}}}]}}}}")
    assert result.mttf == close(1 + 0.75 * 0.5 * (10 + 50) + 0.25 * 50, 1e-13)


def test_point_masses_add_without_rounding_apart():
    either = "{choice: [{fixed: {time: 0.1}}, {fixed: {time: 0.2}}]}"
    result = run(f"system: {{standby: {{n: 200, of: {either}}}}}", at=[20, 30, 39.9])
    assert [point.unreliability for point in result.at[:2]] == close(stats.binom.cdf([0, 100], 200, 0.5), 1e-11)
    assert result.at[2].reliability == close(0.5**200, 1e-11)


@pytest.mark.parametrize("unit", [UNIT, "{exponential: {rate: 1}}"])
@pytest.mark.parametrize(("k", "n", "spares"), [(2, 3, 1), (3, 3, 2), (3, 5, 3), (1, 3, 2), (2, 4, 0)])
def test_cold_spares(unit, k, n, spares):
    rates = [*range(n, k, -1), *[k] * (spares + 1)]
    survival, failure, density = chain(rates)
    system = f"{{cold_spare: {{k: {k}, n: {n}, spares: {spares}, of: {unit}}}}}"
    result = holds(system, survival, failure, [1e-5, 1, 70 / k], density)
    assert result.mttf == close(sum(1 / rate for rate in rates), 1e-10)


def test_cold_spares_with_point_masses_at_zero():
    """A quarter of all units are duds. Given how many, the group is a smaller one of exponential units."""
    unit = "{series: [{probability: {failure: 0.25}}, {exponential: {rate: 1}}]}"
    result = run(f"system: {{cold_spare: {{k: 2, n: 3, spares: 2, of: {unit}}}}}", method="exact", at=[0, 0.8])
    expected = np.zeros(3)
    for running, waiting in np.ndindex(4, 3):
        rates = [*range(running, 2, -1), *[2] * (min(running, 2) + waiting - 1)]
        if running + waiting >= 2:
            survival, _, density = chain(rates)
            chance = stats.binom.pmf(running, 3, 0.75) * stats.binom.pmf(waiting, 2, 0.75)
            expected += chance * np.array([1, float(survival(0.8)), float(density(0.8))])
    assert (result.at[0].reliability, result.at[1].reliability, result.at[1].density) == close(expected, 1e-9)


def test_unlike_spare_with_a_fixed_life():
    """The group ends with the next failure of the two that run on, or half a unit after the first call."""
    system = "{cold_spare: {k: 3, n: 4, of: {exponential: {rate: 1}}, spare: {fixed: {time: 0.5}}}}"
    result = run(f"system: {system}", method="exact", at=[1.2, 1.2 + 1e-5, 1.2 - 1e-5])
    assert result.mttf == close(1 / 4 + 1 / 3 + -math.expm1(-1) / 2, 1e-10)
    assert result.at[0].density == close((result.at[2].reliability - result.at[1].reliability) / 2e-5, 1e-7)


def test_spares_switched_in_at_once():
    result = run("system: {cold_spare: {k: 2, n: 3, spares: 2, switch_in: at_once, of: {exponential: {rate: 1}}}}")
    assert result.mttf == close(3 / 3 + 1 / 2, 1e-10)
    assert result.accuracy.kind == "numerical"


def test_what_has_no_formula_is_simulated_or_refused():
    group = "{cold_spare: {k: 2, n: 3, switch_in: at_once, of: {weibull: {shape: 1.0001, scale: 1}}}, name: bank}"
    text = f"system: {{parallel: [{group}, {{probability: {{failure: 1e-20}}}}]}}"
    with pytest.raises(relcalc.UnsolvableError, match=r"bank.*weibull"):
        run(text, method="exact")
    result = run(text, at=1)
    assert (result.backends, result.accuracy.kind) == (("exact", "montecarlo"), "statistical")
    assert result.accuracy.samples == 100_000
    assert "Simulated cold_spare 'bank'" in result.warnings[0]
    # Only the group is simulated, so the exact part keeps its tail.
    assert abs(result.at[0].unreliability - 1e-20 * chain([3, 3, 2])[1](1)) <= 2 * result.at[0].error < 1e-22
