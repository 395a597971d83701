"""Estimates and bounds beside closed forms, and beside a likelihood written with SciPy's distributions."""

import math

import numpy as np
import pytest
from scipy import optimize, special, stats

import relcalc
from relcalc.fitting.estimate import estimate
from relcalc.fitting.families import family
from relcalc.fitting.life_data import LifeData
from relcalc.fitting.nonparametric import steps
from relcalc.fitting.posterior import Posterior
from relcalc.fitting.region import region

INF = math.inf
DROP = stats.chi2.ppf(0.95, 1) / 2
# Exact, right, left and interval censored rows, some of them truncated: lower, upper, count, entry.
MIXED = np.array(
    [[3, 3, 1, 0], [5.5, 5.5, 2, 1], [8, 8, 1, 0], [9, 9, 1, 4], [12, 12, 1, 0], [0, 4, 2, 0], [6, 10, 3, 2],
     [7, 7.00001, 1, 0], [10, INF, 4, 0], [14, INF, 2, 6]]
)  # fmt: skip
# Each law's SciPy distribution, and its arguments from the two parameters. The last of each pair is positive.
LAWS = {
    "weibull": (stats.weibull_min, lambda shape, scale: (shape, 0, scale)),
    "lognormal": (stats.lognorm, lambda mu, sigma: (sigma, 0, math.exp(mu))),
    "normal": (stats.norm, lambda mean, sd: (mean, sd)),
    "gamma": (stats.gamma, lambda shape, rate: (shape, 0, 1 / rate)),
    "gumbel": (stats.gumbel_l, lambda location, scale: (location, scale)),
}


def columns(rows, scale=1.0):
    lower, upper, count, entry = np.array(rows, float).T
    return {"lower": lower * scale, "upper": upper * scale, "count": count, "entry": entry * scale}


@np.errstate(divide="ignore")
def log_likelihood(law, first, second):
    scipy_law, arguments = LAWS[law][0], LAWS[law][1](first, second)
    lower, upper, count, entry = MIXED.T
    low, high, start = scipy_law.sf([np.where(lower, lower, -INF), upper, np.where(entry, entry, -INF)], *arguments)
    return count @ np.log(np.where(lower == upper, scipy_law.pdf(lower, *arguments), low - high) / start)


def highest(function, near):
    return -optimize.minimize_scalar(lambda x: -function(x), bracket=(0.98 * near, near), tol=1e-7).fun


@pytest.mark.parametrize("law", LAWS)
def test_the_maximum_and_the_bounds_of_a_parameter(law):
    (fit,) = relcalc.fit(columns(MIXED), law).fits
    (name, first), (_, second) = fit.parameters.items()
    assert fit.log_likelihood == pytest.approx(log_likelihood(law, first, second), rel=1e-10)
    for step in np.eye(2) * 1e-4:
        up, down = (log_likelihood(law, *(first, second) * (1 + sign * step)) for sign in (1, -1))
        assert abs(up - down) / 2e-4 < 1e-5
    for bound in fit.bounds[name]:
        best = highest(lambda other, bound=bound: log_likelihood(law, bound, abs(other)), second)
        assert fit.log_likelihood - best == pytest.approx(DROP, abs=1e-6)


def test_the_bounds_of_the_mttf_a_percentile_and_a_reliability():
    (fit,) = relcalc.fit(columns(MIXED), "weibull", at=2, percentiles=10).fits
    scales = [
        (fit.bounds["mttf"], lambda mttf, shape: mttf / math.gamma(1 + 1 / shape)),
        (fit.percentiles[0].bounds, lambda life, shape: life / (-math.log(0.9)) ** (1 / shape)),
        (fit.at[0].bounds, lambda chance, shape: 2 / (-math.log(chance)) ** (1 / shape)),
    ]
    for bounds, scale in scales:
        for bound in bounds:
            best = highest(lambda shape, b=bound, s=scale: log_likelihood("weibull", shape, s(b, shape)), 2.0)
            assert fit.log_likelihood - best == pytest.approx(DROP, abs=1e-6)


@pytest.mark.parametrize("law", ["normal", "gumbel"])
def test_the_mttf_counts_the_mass_below_zero_as_failed_at_zero(law):
    from scipy.integrate import quad

    (fit,) = relcalc.fit(columns(MIXED), law).fits
    assert fit.mttf == pytest.approx(quad(LAWS[law][0].sf, 0, 100, tuple(fit.parameters.values()))[0], rel=1e-8)


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_any_scale_of_time(scale):
    usual, scaled = (relcalc.fit(columns(MIXED, each)).fits for each in (1.0, scale))
    for one, other in zip(usual, scaled, strict=True):
        assert [one.mttf, *one.bounds["mttf"]] == pytest.approx(np.divide([other.mttf, *other.bounds["mttf"]], scale))


@pytest.mark.parametrize(
    ("failures", "survivors"),
    [([120, 450, 800], (1000, 100_000)), ([1000.001, 1000.002, 1000.004], (1, 5)), ([1e-9, 1, 1e9], (1e10, 1))],
)
def test_hard_weibull_samples_solve_the_score_equation(failures, survivors):
    times, counts = np.array([*failures, survivors[0]], float), np.array([1, 1, 1, survivors[1]])
    y = np.log(times / times.max())
    score = lambda k: 1 / k + y[:3].mean() - (counts * y) @ np.exp(k * y) / (counts @ np.exp(k * y))  # noqa: E731
    shape = optimize.brentq(score, 1e-3, 1e8, xtol=1e-14)
    scale = times.max() * (counts @ np.exp(shape * y) / 3) ** (1 / shape)
    result = relcalc.fit({"time": times, "status": "FFFS", "count": counts}, "weibull")
    assert result.fits[0].parameters == pytest.approx({"shape": shape, "scale": scale}, rel=1e-7)
    assert "only 3 failures" in result.warnings[0]


def test_estimates_are_right_to_rounding():
    times = np.array([1.0, 2.0, 3.0])
    found = {fit.law: fit.parameters for fit in relcalc.fit({"time": times}).fits}
    assert found["exponential"] == pytest.approx({"mean": 2.0}, rel=1e-12, abs=0)
    assert found["normal"] == pytest.approx({"mean": 2.0, "sd": times.std()}, rel=1e-12, abs=0)


def test_many_rows_give_the_closed_form():
    logs = np.random.default_rng(1).normal(5, 0.4, 50_000)
    data = LifeData(np.exp(logs), np.exp(logs), np.ones(logs.size), np.zeros(logs.size))
    found = estimate(data, family("lognormal"))
    assert found.likelihood.size < logs.size / 10
    assert found.parameters == pytest.approx({"mu": logs.mean(), "sigma": logs.std()}, rel=1e-8)
    assert found.log_likelihood == pytest.approx(stats.norm.logpdf(logs, logs.mean(), logs.std()).sum() - logs.sum())


def test_many_different_intervals_are_condensed_without_moving_the_maximum():
    generator = np.random.default_rng(2)
    widths = generator.uniform(0.1, 0.3, 20_000)
    lower = generator.normal(5, 1, widths.size) - widths * generator.random(widths.size)
    found = estimate(LifeData(lower, lower + widths, np.ones(widths.size), 0 * widths), family("normal"))
    assert found.likelihood.size < widths.size / 3
    low, high = ((ends - found.parameters["mean"]) / found.parameters["sd"] for ends in (lower, lower + widths))
    for power in (0, 1):  # the scores of the mean and of the sd
        change = high**power * stats.norm.pdf(high) - low**power * stats.norm.pdf(low)
        assert abs(np.mean(change / (stats.norm.cdf(high) - stats.norm.cdf(low)))) < 1e-7


@pytest.mark.parametrize("shape", [1, 2.5])
def test_no_failure_gives_a_one_sided_bound(shape):
    result = relcalc.fit({"time": [300, 500], "status": "SS", "count": [5, 5]}, shape=shape, confidence=0.9, at=100)
    least = (5 * (300**shape + 500**shape) / -math.log(0.1)) ** (1 / shape)
    assert result.fits[0].parameters["scale"] is None
    assert result.fits[0].bounds["scale"] == pytest.approx((least, INF))
    assert result.fits[0].at[0].bounds == pytest.approx((math.exp(-((100 / least) ** shape)), 1))


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([[300, INF, 9, 0], [500, 500, 1, 0]], "nothing of the spread"),
        ([[0, 5, 3, 0], [5, INF, 7, 0]], "nothing of the spread"),
        ([[0, 5, 3, 0], [0, 9, 7, 0]], "had failed when it was first seen"),
        ([[0, 5, 6, 0], [5, INF, 4, 0], [0, 9, 3, 0], [9, INF, 7, 0]], "the wider the law"),
    ],
)
def test_data_with_no_maximum_get_the_reason(rows, reason):
    with pytest.raises(relcalc.UnsolvableError, match=reason):
        relcalc.fit(columns(rows), ["weibull", "lognormal", "normal", "gamma", "gumbel"])


def test_a_bound_that_the_data_do_not_set_is_zero_or_infinite():
    rows = [[0, 5, 2, 0], [5, INF, 8, 0], [0, 9, 3, 0], [9, INF, 7, 0]]
    (fit,) = relcalc.fit(columns(rows), "weibull").fits
    assert fit.parameters["shape"] == pytest.approx(math.log(math.log(0.7) / math.log(0.8)) / math.log(9 / 5))
    assert (fit.bounds["shape"][0], fit.bounds["scale"][1], fit.percentiles[0].bounds[0]) == (0, INF, 0)


@pytest.mark.parametrize("log_ratio", [-900.0, -30.0, 0.3, 6.0])
def test_the_gamma_tails_far_out(log_ratio):
    import mpmath

    law, log_shape = family("gamma").standard, np.log([[25.0]])
    z, x = log_ratio * law.slope(log_shape), 25 * mpmath.exp(log_ratio)
    with np.errstate(all="ignore"):
        found = (law.log_survival if log_ratio > 0 else law.log_failure)(z, log_shape)
    wanted = mpmath.gammainc(25, *((x, mpmath.inf) if log_ratio > 0 else (0, x)), regularized=True)
    assert found[0, 0] == pytest.approx(float(mpmath.log(wanted)), rel=1e-12)


def stopped_tests(runs, failures, units):
    """Lives of shape 2 and scale 1, in tests that end at so many failures, and how many units each life stands for."""
    lives = np.sort(np.random.default_rng(failures).weibull(2.0, (runs, units)), axis=1)[:, :failures]
    return lives, np.append(np.ones(failures - 1), units - failures + 1)


def covered(lives, units):
    """Whether relcalc's 95% bounds hold the true shape, and the true B10."""
    counts = np.append(np.ones(lives.size), units - lives.size)
    data = LifeData(np.append(lives, lives[-1]), np.append(lives, INF), counts, 0 * counts)
    found = region(estimate(data, weibull := family("weibull")), 0.95)
    truths = [(weibull.parameters["shape"], 2.0), (weibull.percentile(0.1, 0.9), (-math.log(0.9)) ** 0.5)]
    return [low <= truth <= high for figure, truth in truths for low, high in [found.bounds(figure)]]


def falls(lives, weights):
    """By how much the likelihood falls from its top when the shape, or B10, is held at the truth. A row for each."""
    failures, logs = lives.shape[1], np.log(lives)

    def at(shapes, of_b10):
        exposure = np.exp(shapes[:, None] * logs) @ weights
        rate = (-math.log(0.9)) ** (1 - shapes / 2) if of_b10 else failures / exposure
        return failures * np.log(shapes * rate) + shapes * logs.sum(axis=1) - rate * exposure

    def top(of_b10):
        low, high = np.full(len(lives), -3.0), np.full(len(lives), 5.0)
        for _ in range(16):
            middle = (low + high) / 2
            rising = at(np.exp(middle + 1e-6), of_b10) > at(np.exp(middle), of_b10)
            low, high = np.where(rising, middle, low), np.where(rising, high, middle)
        return at(np.exp(low), of_b10)

    return top(False) - np.array([at(np.full(len(lives), 2.0), False), top(True)])


def test_the_bounds_cover_as_often_as_they_say():
    """The likelihood-ratio test above is quick enough for many runs; relcalc must agree with it in the closest ones."""
    lives, weights = stopped_tests(2000, 150, 300)
    for figure, fall in enumerate(falls(lives, weights)):
        assert (fall < DROP).mean() == pytest.approx(0.95, abs=3 * math.sqrt(0.95 * 0.05 / 2000))
        closest = np.argsort(np.abs(fall - DROP))[:8]
        assert [covered(lives[run], 300)[figure] for run in closest] == (fall[closest] < DROP).tolist()


def test_drawn_laws_follow_the_known_posteriors():
    times = np.array([2.0, 3.0, 7.0, 8.0, 20.0])
    data, logs = LifeData(times, times, np.ones(5), np.zeros(5)), np.log(times)
    exponential, lognormal = (Posterior(estimate(data, family(law))) for law in ("exponential", "lognormal"))
    for level in (0.001, 0.1, 0.5, 0.97):
        assert exponential.law([level]).rate == pytest.approx(special.gammainccinv(5, level) / times.sum(), rel=2e-3)
        law = lognormal.law([0.9, level])
        assert law.sigma == pytest.approx(math.sqrt(5 * logs.var() / stats.chi2.ppf(level, 4)), rel=2e-3)
        assert (law.mu - logs.mean()) / law.sigma == pytest.approx(stats.norm.ppf(0.9) / math.sqrt(5), rel=2e-3)


def test_kaplan_meier_with_late_entry():
    rows = np.array([[2, 2, 1, 0], [3, INF, 1, 0], [5, 5, 2, 0], [5, INF, 1, 0], [7, 7, 1, 4], [9, INF, 2, 4]], float)
    found = steps(LifeData(*rows.T))
    assert found.ages.tolist() == [2, 5, 7]
    assert found.after == pytest.approx(np.cumprod([4 / 5, 4 / 6, 2 / 3]))


def test_turnbull_on_single_inspections_is_the_isotonic_regression():
    ages, failed = np.array([1.0, 2, 3, 4]), np.array([1.0, 5, 3, 8])
    data = LifeData(np.r_[0 * ages, ages], np.r_[ages, INF * ages], np.r_[failed, 10 - failed], np.zeros(8))
    found = steps(data)
    assert found.ages.tolist() == [1, 2, 4]
    assert 1 - found.after == pytest.approx([0.1, 0.4, 0.8], abs=1e-4)


if __name__ == "__main__":  # the table in docs/validation.md
    for count in (2, 3, 5, 10, 30):
        print(count, (falls(*stopped_tests(20_000, count, 100)) < DROP).mean(axis=1))
