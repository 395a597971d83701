"""Beta and gamma functions that keep their relative accuracy at huge parameters."""

import math

import numpy as np

from relcalc.numerics.arrays import Array

_SMALL_COUNT = 20  # up to which plain powers lose no digits, and underflow only where the term nearly does
_ASYMPTOTIC_SHAPE = 1e5  # past it, SciPy's series stops short in the tails


def _stirling_remainder(x: float) -> float:
    """log Γ(x + 1) - (x log x - x)."""
    if x < 30:
        return math.lgamma(x + 1) - x * math.log(x) + x if x > 0 else 0.0
    y = 1 / (x * x)
    return math.log(2 * math.pi * x) / 2 + (1 / 12 - y * (1 / 360 - y * (1 / 1260 - y / 1680))) / x


def _deviance(ratio: Array, excess: Array) -> Array:
    """excess - log(ratio), where excess = ratio - 1, without cancellation near 1."""
    v = excess / (2 + excess)
    w = v * v
    series = excess * v - 2 * v * w * (1 / 3 + w * (1 / 5 + w * (1 / 7 + w * (1 / 9 + w * (1 / 11 + w / 13)))))
    return np.where(np.abs(excess) < 0.1, series, np.where(ratio < np.inf, excess - np.log(ratio), np.inf))


def binomial_term(hits: float, misses: float, p: Array, q: Array) -> Array:
    """C(hits + misses, hits) p^hits q^misses, where p + q = 1 and each is accurate. The counts need not be whole."""
    if hits == 0 or misses == 0:
        if hits == misses:
            return np.ones_like(p)
        chance, rest = (p, q) if hits else (q, p)
        return np.exp((hits + misses) * np.where(rest < 0.5, np.log1p(-rest), np.log(chance)))
    n = hits + misses
    if n <= _SMALL_COUNT:
        return math.gamma(n + 1) / math.gamma(hits + 1) / math.gamma(misses + 1) * p**hits * q**misses
    excess = np.where(p < 0.5, n * p - hits, misses - n * q)
    exponent = hits * _deviance(n * p / hits, excess / hits) + misses * _deviance(n * q / misses, -excess / misses)
    return np.exp(_stirling_remainder(n) - _stirling_remainder(hits) - _stirling_remainder(misses) - exponent)


def beta_tails(a: float, b: float, p: Array, q: Array) -> tuple[Array, Array]:
    """I_p(a, b) and its complement, where p + q = 1 and each is accurate."""
    from scipy.special import betainc, betaincc

    lower, upper = np.empty_like(p), np.empty_like(p)
    small = p <= q
    for where, first, second, x, near, far in ((small, a, b, p, lower, upper), (~small, b, a, q, upper, lower)):
        values = x[where]
        part = betainc(first, second, values)
        rest = 1 - part
        rest[part > 0.5] = betaincc(first, second, values[part > 0.5])
        near[where], far[where] = part, rest
    return lower, upper


def gamma_density(shape: float, x: Array) -> Array:
    """Of the gamma distribution with rate 1, for x >= 0."""
    if shape == 1:
        return np.exp(-x)
    if shape < 30:
        return np.where(x < np.inf, np.exp((shape - 1) * np.log(x) - x - math.lgamma(shape)), 0.0)
    mode = shape - 1
    return np.exp(-mode * _deviance(x / mode, (x - mode) / mode) - _stirling_remainder(mode))


def gamma_tails(shape: float, x: Array) -> tuple[Array, Array]:
    """The regularised lower and upper incomplete gamma functions, for x >= 0."""
    from scipy.special import erfc, gammainc, gammaincc

    if shape < _ASYMPTOTIC_SHAPE:
        return gammainc(shape, x), gammaincc(shape, x)
    # Temme's uniform expansion (DLMF 8.12). Its coefficients are series in eta, and past 0.13 the tail underflows.
    excess = np.clip((x - shape) / shape, -0.5, 0.5)
    eta = np.sign(excess) * np.sqrt(2 * _deviance(1 + excess, excess))
    c0 = np.polyval([1 / 25515, -139 / 777600, 1 / 2835, 1 / 864, -2 / 135, 1 / 12, -1 / 3], eta)
    c1 = np.polyval([-77 / 77760, 1 / 378, -1 / 288, -1 / 540], eta)
    argument = eta * math.sqrt(shape / 2)
    correction = np.exp(-argument * argument) / math.sqrt(2 * math.pi * shape) * (c0 + c1 / shape)
    return np.maximum(erfc(-argument) / 2 - correction, 0.0), np.maximum(erfc(argument) / 2 + correction, 0.0)
