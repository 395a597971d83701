"""Half-widths of 95% confidence intervals."""

import math

import numpy as np

from relcalc.numerics.arrays import Array

Z = 1.959963984540054


def of_share(count: Array, n: int) -> Array:
    """The distance from count / n to the farther end of Wilson's interval. For a count of 0 it is 3.84 / n."""
    share, weight = count / n, Z * Z / n
    half = Z * np.sqrt(share * (1 - share) / n + weight / (4 * n))
    return np.asarray((weight * np.abs(0.5 - share) + half) / (1 + weight))


def of_mean(variance: float, n: int) -> float:
    """Student's interval, from the variance of n values with divisor n."""
    if n < 2:
        return math.inf
    if n < 100:
        from scipy.special import stdtrit

        factor = float(stdtrit(n - 1, 0.975))
    else:  # the first terms of its expansion in 1 / degrees of freedom
        factor = Z + (2.37227 + 2.8225 / (n - 1)) / (n - 1)
    return factor * math.sqrt(max(variance, 0.0) / (n - 1))
