"""Hazards at times when the reliability is too small for a float, against mpmath."""

import mpmath as mp
import pytest
from support import close, run

WEAR = "{weibull: {shape: 2.5, scale: 1000}}"


def wear(t):
    return mp.exp(-((t / 1000) ** mp.mpf(2.5)))


def two_of_three(t):
    a, b = wear(t), mp.exp(-t / 19)
    return a * a + 2 * a * b - 2 * a * a * b


CASES = {
    f"parallel: {{n: 2, of: {WEAR}}}": lambda t: 2 * wear(t) - wear(t) ** 2,
    f"k_of_n: {{k: 2, of: [{WEAR}, {WEAR}, {{exponential: {{mean: 19}}}}]}}": two_of_three,
    f"series: [{WEAR}, {{parallel: [{WEAR}, {{fixed: {{time: 1}}}}]}}]": lambda t: wear(t) ** 2,
    f"choice: [{WEAR}, {{exponential: {{mean: 19}}, installed_at: 60}}]": lambda t: wear(t) + mp.exp((60 - t) / 19),
    "normal: {mean: 500, sd: 100}": lambda t: mp.ncdf(5 - t / 100),
    "lognormal: {mu: 1, sigma: 0.1}": lambda t: mp.ncdf(10 - 10 * mp.log(t)),
    "gamma: {shape: 7.5, scale: 9}": lambda t: mp.gammainc(7.5, t / 9),
    "gamma: {shape: 1e4, scale: 1}": lambda t: mp.gammainc(10_000, t),
}


@pytest.mark.parametrize(("system", "survival"), CASES.items(), ids=CASES)
def test_late_hazard(system, survival):
    for point in run(f"system: {{{system}}}", at=[14_000, 200_000], percentiles=[]).at:
        with mp.workdps(40):
            assert point.hazard == close(float(-mp.diff(lambda t: mp.log(survival(t)), mp.mpf(point.time))), 1e-9)
