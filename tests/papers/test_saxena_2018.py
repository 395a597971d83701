"""The paper's measures, by its closed forms for exponential parts and by their definitions for others."""

import math

from scipy.optimize import brentq
from support import SPECS, close, run

import relcalc

PATHS = [(0.7, 1e-4, 0), (0.2, 5e-4, 100), (0.1, 1e-3, 500)]


def reliability(t):
    return sum(weight * math.exp(-rate * max(t - start, 0)) for weight, rate, start in PATHS)


def test_data_centre():
    result = relcalc.evaluate(SPECS / "data-centre-power.yaml")
    assert result.mttf == close(sum(weight / rate for weight, rate, _ in PATHS), 1e-12)  # eq. 19
    assert result.mtbf == close(sum(weight * (start + 1 / rate) for weight, rate, start in PATHS), 1e-12)  # eq. 26
    assert result.mttr == close(sum(weight * start for weight, _, start in PATHS), 1e-10)  # eq. 28
    assert result.time_to_reliability[0].time == close(brentq(lambda t: reliability(t) - 0.95, 0, 1e4), 1e-10)
    for point in result.at:
        t = point.time
        density = sum(weight * rate * math.exp(-rate * (t - start)) for weight, rate, start in PATHS if t > start)
        assert point.reliability == close(reliability(t), 1e-13)
        assert point.density == close(density, 1e-13)  # eq. 23
        assert point.hazard == close(density / reliability(t), 1e-13)  # eq. 35


def test_series_with_one_installation_time():
    parts = "[{exponential: {rate: 2}, installed_at: 5}, {exponential: {rate: 3}, installed_at: 5}]"
    result = run(f"system: {{series: {parts}}}", at=[4, 6], reliability=0.9)
    assert (result.mttf, result.mtbf, result.mttr) == close((0.2, 5.2, 5), 1e-12)  # eq. 18 and 25
    assert result.time_to_reliability[0].time == close(5 - math.log(0.9) / 5, 1e-12)
    assert [point.reliability for point in result.at] == close([1, math.exp(-5)], 1e-13)
    assert [point.hazard for point in result.at] == close([0, 5], 1e-13)  # eq. 32


def test_any_distribution():
    paths = "[{weibull: {shape: 2, scale: 1}, installed_at: 3}, {uniform: {min: 0, max: 4}}]"
    result = run(f"system: {{choice: {{weights: [0.25], of: {paths}}}}}")
    assert result.mttf == close(0.25 * math.gamma(1.5) + 0.75 * 2, 1e-12)
    assert result.mttr == close(0.75, 1e-12)


def test_weights_from_odds_are_kept_for_the_mttf():
    paths = "[{exponential: {rate: 0.1}}, {exponential: {rate: 0.5}, installed_at: 0.5}]"
    result = run(f"system: {{choice: {{odds_at: 1, of: {paths}}}}}")
    first, second = 1 / math.expm1(0.1), 1 / math.expm1(0.25)  # eq. 7
    assert result.mttf == close((10 * first + 2 * second) / (first + second), 1e-12)
    assert result.mttr == close(0.5 * second / (first + second), 1e-12)


def test_without_installation_times_there_is_no_mttr():
    result = run("system: {exponential: {rate: 4}}")
    assert (result.mttf, result.mtbf, result.mttr, result.mtbf_basis) == (0.25, 0.25, None, "replacement")
