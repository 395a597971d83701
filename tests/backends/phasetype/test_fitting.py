import math

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm
from support import close, run

from relcalc.errors import UnsolvableError
from relcalc.lifetimes.markov.fitting import fit
from relcalc.model import laws


@pytest.mark.parametrize(
    ("law", "oracle", "bound"),
    [
        (laws.Weibull(2, 10), stats.weibull_min(2, scale=10), 2e-3),
        (laws.Weibull(0.5, 1), stats.weibull_min(0.5), 2e-2),
        (laws.Lognormal(0, 1), stats.lognorm(1), 1e-2),
    ],
)
def test_the_report_of_a_fit_is_true(law, oracle, bound):
    found = fit(law, 0.0, 12)
    chain, start = found.phases.chain()
    generator = (chain.dense() - np.diag(chain.total))[:-1, :-1]
    times = oracle.ppf(1 / (1 + np.exp(np.linspace(-8, 8, 250))))
    error = max(abs((start[:-1] @ expm(generator * time)).sum() - oracle.sf(time)) for time in times)
    assert error == close(found.error, 0.05)
    assert error < bound
    assert found.moments_matched >= 2
    for order in range(1, found.moments_matched + 1):
        moment = math.factorial(order) * (start[:-1] @ np.linalg.matrix_power(-generator, -order)).sum()
        assert moment == close(oracle.moment(order), 1e-6)


def test_a_tree_of_phase_type_laws_is_exact():
    lines = "{standby: {n: 3, of: {exponential: {rate: 1}}}}, {parallel: {n: 2, of: {erlang: {shape: 2, rate: 1}}}}"
    result = run(f"system: {{series: [{lines}]}}", method="phasetype")
    assert (result.mttf, result.accuracy.kind, result.fits) == (close(1297 / 648, 1e-10), "numerical", None)


def test_lives_and_delays_are_fitted_and_reported():
    spare = "{weibull: {shape: 2, scale: 1}, installed_at: 0.5, name: spare}"
    result = run(f"system: {{standby: [{{exponential: {{rate: 1}}}}, {spare}]}}", method="phasetype")
    assert (result.mtbf, result.accuracy.kind) == (close(1.5 + math.gamma(1.5), 1e-9), "approximation")
    assert {(each.name, each.role) for each in result.fits} == {("spare", "life"), ("spare", "installation")}


def test_series_parallel_is_refused_by_name():
    text = "system: {series_parallel: {order: 2, series_size: 2, parallel_size: 2, of: {exponential: {rate: 1}}}}"
    with pytest.raises(UnsolvableError, match="series_parallel is of a kind that has no Markov chain"):
        run(text, method="phasetype")
