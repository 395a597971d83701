"""One conformance suite for every family: both tails, density, moments and percentiles against SciPy."""

import math

import mpmath
import pytest
from scipy import stats
from support import close, run

FAMILIES = {
    "exponential: {rate: 3e-7}": stats.expon(scale=1 / 3e-7),
    "weibull: {shape: 0.2, scale: 1e9}": stats.weibull_min(0.2, scale=1e9),
    "weibull: {shape: 2.5, scale: 1e-9}": stats.weibull_min(2.5, scale=1e-9),
    "weibull: {shape: 12, scale: 4, location: 3}": stats.weibull_min(12, 3, 4),
    "normal: {mean: 100, sd: 2}": stats.norm(100, 2),
    "gumbel: {location: 1000, scale: 5}": stats.gumbel_l(1000, 5),
    "gumbel: {location: 1e6, scale: 20}": stats.gumbel_l(1e6, 20),
    "lognormal: {mu: 2, sigma: 1.5}": stats.lognorm(1.5, scale=math.exp(2)),
    "gamma: {shape: 0.3, rate: 2}": stats.gamma(0.3, scale=0.5),
    "erlang: {shape: 400, scale: 3}": stats.gamma(400, scale=3),
    "uniform: {min: 0, max: 8}": stats.uniform(0, 8),
    "phase_type: {initial: [1, 0], generator: [[-2, 2], [0, -2]]}": stats.gamma(2, scale=0.5),
    "moments: {mean: 4, variance: 4, skewness: 1, kurtosis: 4.5}": stats.gamma(4),
}


@pytest.mark.parametrize(("law", "oracle"), FAMILIES.items(), ids=FAMILIES)
@pytest.mark.parametrize("wrapped", [False, True], ids=["alone", "integrated"])
def test_family(law, oracle, wrapped):
    # In series with a part that never fails, the law is the same, but its moments are found by integration.
    system = f"{{series: [{{{law}}}, {{probability: {{failure: 0}}}}]}}" if wrapped else f"{{{law}}}"
    times = [oracle.ppf(1e-30), oracle.ppf(0.3), oracle.isf(0.01)]
    if math.isinf(oracle.support()[1]):
        times.append(oracle.isf(1e-30))
    result = run(f"system: {system}", at=times, percentiles=[1e-10, 10, 50, 99.999])
    mean, variance, skewness, excess = oracle.stats("mvsk")
    assert abs(result.mttf - mean) <= result.accuracy.mttf_error + 2e-15 * mean
    assert (result.mttf, result.moments.variance, result.moments.kurtosis) == close((mean, variance, excess + 3), 1e-9)
    assert result.moments.skewness == pytest.approx(skewness, rel=1e-9, abs=1e-10)
    assert [row.time for row in result.percentiles] == close([*oracle.ppf([1e-12, 0.1, 0.5]), oracle.isf(1e-5)], 1e-9)
    for point, t in zip(result.at, times, strict=True):
        expected = (oracle.sf(t), oracle.cdf(t), oracle.pdf(t), oracle.pdf(t) / oracle.sf(t))
        assert (point.reliability, point.unreliability, point.density, point.hazard) == close(expected, 1e-9)
    assert not result.warnings


@pytest.mark.parametrize("shape", [2e5, 1e7])
def test_gamma_of_huge_shape(shape):
    low, high = shape - 5 * math.sqrt(shape), shape + 11 * math.sqrt(shape)
    early, late = run(f"system: {{gamma: {{shape: {shape}, rate: 1}}}}", at=[low, high]).at
    with mpmath.workdps(40):

        def mass(start, end):
            def density(x):
                return mpmath.exp((shape - 1) * mpmath.log(x) - x - mpmath.loggamma(shape))

            return float(mpmath.quad(density, mpmath.linspace(start, end, 12)))

        assert early.unreliability == close(mass(low - 6 * math.sqrt(shape), low), 1e-10)
        assert late.reliability == close(mass(high, high + 4 * math.sqrt(shape)), 1e-10)


def test_mass_below_zero_fails_at_zero_with_a_warning():
    result = run("system: {normal: {mean: 1, sd: 1}}", at=0, percentiles=[10, 50])
    assert result.at[0].unreliability == close(stats.norm.cdf(-1), 1e-13)
    assert result.mttf == close(stats.norm.cdf(1) + stats.norm.pdf(1), 1e-12)
    assert [row.time for row in result.percentiles] == close([0, 1], 1e-12)
    assert "0.16" in result.warnings[0]
    whole_line = run("system: {normal: {mean: 1, sd: 1}}", method="pearson")
    assert whole_line.mttf == close(1, 1e-12)
    assert "0.16" in whole_line.warnings[0]


@pytest.mark.parametrize("group", ["{}", "{{series: [{}, {{probability: {{failure: 0}}}}]}}"])
def test_a_mean_is_found_although_higher_moments_overflow(group):
    result = run("system: " + group.format("{weibull: {shape: 0.02, scale: 1}}"))
    assert result.mttf == close(math.factorial(50), 1e-10)
    assert result.moments.kurtosis is None
    assert "higher moments" in result.warnings[0]


def test_fixed_has_failed_at_its_time():
    result = run("system: {fixed: {time: 3}}", at=[2.999, 3], reliability=0.5)
    assert [point.reliability for point in result.at] == [1, 0]
    assert {row.time for row in (*result.percentiles, *result.time_to_reliability)} == {3}
    assert (result.mttf, result.moments.variance, result.moments.skewness) == (3, 0, None)


def test_probability_never_fails_unless_failed_from_the_start():
    result = run("system: {probability: {failure: 0.25}}", percentiles=[25, 26])
    assert [row.time for row in result.percentiles] == [0, math.inf]
    assert result.probability.unreliability == 0.25
    assert result.to_dict()["mttf"] == "inf"


def test_a_gap_separates_the_percentile_from_the_reliability_time():
    paths = "[{uniform: {min: 0, max: 1}}, {uniform: {min: 2, max: 3}}]"
    result = run(f"system: {{choice: {paths}}}", percentiles=50, reliability=0.5)
    assert (result.percentiles[0].time, result.time_to_reliability[0].time) == close((1, 2), 1e-12)
    assert not result.warnings


def test_a_median_between_two_far_peaks_is_reported_as_uncertain():
    result = run("system: {choice: [{normal: {mean: 100, sd: 1}}, {normal: {mean: 200, sd: 1}}]}", percentiles=50)
    assert abs(result.percentiles[0].time - 150) <= result.percentiles[0].error
    assert "50% failed" in result.warnings[0]


@pytest.mark.parametrize(
    ("system", "density"),
    [
        ("{weibull: {shape: 0.5, scale: 1}}", math.inf),
        ("{weibull: {shape: 1, scale: 4}}", 0.25),
        ("{weibull: {shape: 1.5, scale: 1}}", 0),
        ("{parallel: {n: 2, of: {weibull: {shape: 0.5, scale: 1}}}}", 1),
        ("{standby: {n: 2, of: {weibull: {shape: 0.5, scale: 1}}}}", math.pi / 4),
    ],
)
def test_density_at_time_zero(system, density):
    assert run(f"system: {system}", at=0).at[0].density == close(density, 1e-8)


def test_hazard_where_the_reliability_has_underflowed():
    point = run("system: {series: [{exponential: {rate: 2}}, {weibull: {shape: 2, scale: 1}}]}", at=1000).at[0]
    assert (point.reliability, point.hazard) == close((0, 2002), 1e-13)


@pytest.mark.parametrize(
    ("law", "oracle", "age"),
    [
        ("weibull: {shape: 2, scale: 1}", stats.weibull_min(2), 3),
        ("weibull: {shape: 0.5, scale: 1, location: 2}", stats.weibull_min(0.5, 2), 2.5),
        ("lognormal: {mu: 0, sigma: 0.5}", stats.lognorm(0.5), 4),
        ("normal: {mean: 20, sd: 1}", stats.norm(20, 1), 12),
        ("uniform: {min: 1, max: 3}", stats.uniform(1, 2), 2),
    ],
)
def test_age(law, oracle, age):
    result = run(f"system: {{{law}, age: {age}}}", at=[1e-20, 0.5])
    assert result.at[0].unreliability == close(1e-20 * oracle.pdf(age) / oracle.sf(age), 1e-9)
    assert result.at[1].reliability == close(oracle.sf(age + 0.5) / oracle.sf(age), 1e-9)
    assert result.mttf == close(
        oracle.expect(lambda t: t - age, lb=age, conditional=True, epsabs=0, epsrel=1e-11), 1e-8
    )
