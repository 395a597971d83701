"""Sections II and V. Exact values are integrated here with SciPy; the paper's are good to about 1%."""

import math

import pytest
from scipy.integrate import quad
from scipy.stats import norm
from support import SPECS, close

import relcalc


def evaluate(spec, method, **parameters):
    return relcalc.evaluate(relcalc.load(SPECS / f"{spec}.yaml", parameters), method=method)


def transponder(t):
    return math.exp(-t / 7) * norm.sf(t, 7, math.sqrt(2))


def raw_moments(survival):
    return [quad(lambda t, k=k: k * t ** (k - 1) * survival(t), 0, 30, epsabs=0, epsrel=1e-12)[0] for k in (1, 2, 3, 4)]


@pytest.mark.parametrize(
    ("spec", "parameters", "structure", "printed"),
    [
        ("transponder", {}, lambda r: r, (4.3716, 25.91, 172.8, 1235.3)),
        ("transponder-pair", {"needed": 1}, lambda r: 2 * r - r * r, (5.876, 39.09, 278.6, 2076.0)),
        ("transponder-pair", {"needed": 2}, lambda r: r * r, (2.867, 12.72, 67.16, 394.38)),
        ("transponder-tmr", {}, lambda r: 3 * r**2 - 2 * r**3, (4.3692, 22.9767, 134.3904, 844.648)),
    ],
)
def test_active_redundancy(spec, parameters, structure, printed):
    expected = raw_moments(lambda t: structure(transponder(t)))
    assert evaluate(spec, "exact", **parameters).moments.raw == close(expected, 1e-10)
    assert evaluate(spec, "pearson", **parameters).moments.raw == close(printed, 0.01)


def test_standby():
    m1, m2, m3, m4 = raw_moments(transponder)
    expected = (2 * m1, 2 * m2 + 2 * m1**2, 2 * m3 + 6 * m1 * m2, 2 * m4 + 8 * m1 * m3 + 6 * m2**2)  # eq. 7
    assert evaluate("transponder-standby", "exact").moments.raw == close(expected, 1e-10)
    assert evaluate("transponder-standby", "pearson").moments.raw == close((8.74, 90.04, 1025.30, 12541.87), 5e-4)


@pytest.mark.parametrize(
    ("mean", "skewness", "kurtosis", "mttf", "variance"),
    [  # computed independently from the Pearson densities; docs/validation.md sets them beside the paper's
        (4, 1.7, 6, 3.1314229388726793, 6.347340938756921e-06),
        (4, -1.7, 6, 0.5396082100613624, 0.6360514143860317),
        (3, -0.18, 1.9, 1.1101954659060298, 0.0090023958002394),
        (3, -0.18, 5, 0.2433700280144116, 0.8280997594355843),
    ],
)
def test_series_of_64(mean, skewness, kurtosis, mttf, variance):
    result = evaluate("series-of-64", "pearson", mean=mean, skewness=skewness, kurtosis=kurtosis)
    assert result.mttf == close(mttf, 1e-6)
    assert result.moments.variance == close(variance, 1e-4)
    assert result.accuracy.kind == "approximation"
    assert result.accuracy.mttf_error is None
