"""All 48 rows of Tables I to III: the mean life of k-out-of-n Weibull units with one cold spare."""

import math

import pytest
from scipy.integrate import dblquad, quad
from support import SPECS, close

import relcalc

# The paper's simulated means: shape -> n -> one for each k from 2 to n.
TABLES = {
    1: {
        2: [1.000],
        3: [1.333, 0.667],
        5: [1.783, 1.116, 0.700, 0.400],
        10: [2.429, 1.763, 1.345, 1.046, 0.812, 0.622, 0.461, 0.322, 0.200],
    },
    2: {
        2: [1.044],
        3: [1.220, 0.819],
        5: [1.413, 1.077, 0.835, 0.616],
        10: [1.642, 1.355, 1.169, 1.023, 0.897, 0.781, 0.668, 0.553, 0.428],
    },
    5: {
        2: [1.036],
        3: [1.093, 0.923],
        5: [1.154, 1.028, 0.926, 0.817],
        10: [1.223, 1.127, 1.062, 1.006, 0.953, 0.901, 0.845, 0.782, 0.703],
    },
}
ROWS = [
    (shape, k, n, mean)
    for shape, table in TABLES.items()
    for n, means in table.items()
    for k, mean in enumerate(means, 2)
]


def mttf(shape, k, n, method):
    model = relcalc.load(SPECS / "cold-spares.yaml", {"shape": shape, "k": k, "n": n})
    return relcalc.evaluate(model, method=method, percentiles=()).mttf


def by_quadrature(shape, k, n):
    """Equation 18, as the mean of failure n - k + 1 plus that of the stretch after it."""

    def survival(t):
        return math.exp(-(t**shape))

    def call(x):
        return k * math.comb(n, k) * (1 - survival(x)) ** (n - k) * shape * x ** (shape - 1) * survival(x)

    end = 40 ** (1 / shape)
    first = quad(lambda x: x * call(x) * survival(x) ** (k - 1), 0, end, epsabs=1e-11)[0]
    return (
        first
        + dblquad(lambda z, x: call(x) * survival(x + z) ** (k - 1) * survival(z), 0, end, 0, end, epsabs=1e-10)[0]
    )


@pytest.mark.parametrize(("shape", "k", "n", "printed"), ROWS)
def test_row(shape, k, n, printed):
    exact, reference = mttf(shape, k, n, "exact"), by_quadrature(shape, k, n)
    assert exact == close(reference, 1e-8)
    # Half a unit of the last digit, and the 0.1% that the paper states for its simulation.
    assert abs(exact - printed) <= 0.0005 + 0.001 * printed
    assert mttf(shape, k, n, "pearson") == close(reference, 0.01)
