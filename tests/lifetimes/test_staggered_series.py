"""A long series whose members are installed at different times, against SciPy's distributions."""

import numpy as np
import pytest
from scipy import stats
from support import close, run

LAWS = [
    ("weibull: {shape: 1.5, scale: 900}", stats.weibull_min(1.5, scale=900)),
    ("exponential: {mean: 2000}", stats.expon(scale=2000)),
    ("lognormal: {median: 700, sigma: 0.8}", stats.lognorm(0.8, scale=700)),
    ("uniform: {min: 0, max: 3000}", stats.uniform(0, 3000)),
    ("normal: {mean: 150, sd: 0.5}", stats.norm(150, 0.5)),  # a step that no polynomial over a wide window follows
]
STARTS = 1.0 + 3.0 * np.arange(60)


def log_reliability(laws, times):
    return sum(np.log1p(-(law.cdf(times - start) ** 2)) for (_, law), start in zip(laws, STARTS, strict=True))


@pytest.mark.parametrize("kinds", [1, 4, 5])
def test_mean_and_both_tails(kinds):
    laws = [LAWS[i % kinds] for i in range(STARTS.size)]
    pairs = [
        f"{{parallel: {{n: 2, of: {{{text}}}}}, installed_at: {start}}}"
        for (text, _), start in zip(laws, STARTS, strict=True)
    ]
    times = np.linspace(1.001, 164 if kinds == 5 else 1200, 700)
    result = run(f"system: {{series: [{', '.join(pairs)}]}}", at=times)

    logs = log_reliability(laws, times)
    assert [point.unreliability for point in result.at] == close(-np.expm1(logs), 1e-10)
    assert [point.reliability for point in result.at] == close(np.exp(logs), 1e-10)

    nodes, weights = np.polynomial.legendre.leggauss(20)
    grid = np.arange(0.0, 2000.0, 0.5)[:, None] + (nodes + 1) / 4
    with np.errstate(divide="ignore"):
        mean = (np.exp(log_reliability(laws, grid)) @ weights).sum() / 4
    assert abs(result.mtbf - mean) <= result.accuracy.mtbf_error <= 1e-9 * mean
