"""Half-widths of 95% confidence intervals."""

import math

import numpy as np

from relcalc.numerics.arrays import Array, Indices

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
    if n < 20:
        from scipy.special import stdtrit

        factor = float(stdtrit(n - 1, 0.975))
    else:  # the first terms of its expansion in 1 / degrees of freedom
        factor = Z + (2.37227 + (2.8225 + 2.556 / (n - 1)) / (n - 1)) / (n - 1)
    return factor * math.sqrt(max(variance, 0.0) / (n - 1))


def of_batches(values: Array) -> Array:
    """Student's interval for the mean of each column, widened for skewness by the first term of Cornish and Fisher."""
    n, deviations = len(values), values - values.mean(axis=0)
    scale = np.abs(deviations).max(axis=0)
    scaled = deviations / np.where(scale > 0, scale, 1.0)  # so that the powers of tiny values do not underflow
    variance = (scaled**2).mean(axis=0)
    shift = np.abs((scaled**3).mean(axis=0)) / np.where(variance > 0, variance, 1.0) * (2 * Z * Z + 1) / (6 * n)
    return np.asarray(scale * (of_mean(1.0, n) * np.sqrt(variance) + shift))


def with_few_hits(errors: Array, values: Array, hits: Indices, batches: int) -> Array:
    """Where most batches saw nothing, their spread says little, so the interval is at least a rare count's."""
    return np.where(
        hits < min(batches / 2, 30),
        np.maximum(errors, values * (Z * np.sqrt(hits) + Z * Z) / np.maximum(hits, 1)),
        errors,
    )
