"""Both tails of a sum of unlike binomial counts, at a cost that is free of their sizes.

With G the sum's generating function, P(N >= m) is the integral of G(z) z^-m / (z - 1) round a circle of radius
r > 1, and -P(N < m) that round one with r < 1. On the circle through the saddle point the integrand is a bell
without cancellation, so the trapezoidal rule gives the smaller tail to full relative accuracy.
"""

import numpy as np

from relcalc.numerics.arrays import TINY, Array

_NODES = 73  # on the upper half of the circle; the bell has fallen by e^-37 at the last
_BLOCK = 2**12  # kinds × points at a time


def binomial_sum_tails(trials: Array, p: Array, q: Array, slopes: Array, m: int) -> tuple[Array, Array, Array]:
    """P(N < m), P(N >= m) and the latter's derivative, given those of p. Arrays are indexed by [kind, point]."""
    step = max(1, _BLOCK // trials.size)
    blocks = [slice(start, start + step) for start in range(0, p.shape[1], step)]
    parts = [_tails(trials, p[:, block], q[:, block], slopes[:, block], m) for block in blocks]
    below, above, slope = np.concatenate(parts, axis=1)
    return below, above, slope


def _tails(trials: Array, p: Array, q: Array, slopes: Array, m: int) -> Array:
    p, q = np.maximum(p, TINY), np.maximum(q, TINY)
    odds = np.log(p) - np.log(q)
    radius = _saddle(trials, odds, m - 0.5)  # log r
    tilted = 1 / (1 + np.exp(-odds - radius))
    sd = np.sqrt(trials @ (tilted * (1 - tilted)))
    # Keep clear of the pole at z = 1.
    radius = np.copysign(np.maximum(np.abs(radius), np.minimum(2 / sd, 0.45)), radius)

    growth = p * np.expm1(radius)
    factor = np.where(np.abs(growth) < 0.5, np.log1p(growth), np.logaddexp(np.log(q), np.log(p) + radius))
    tilted, rest = np.exp(np.log(p) + radius - factor), np.exp(np.log(q) - factor)
    circle = np.maximum(2 * np.ceil(12 * sd) + 41, 2 * _NODES - 1)
    angle = 2 * np.pi * np.arange(_NODES)[:, None] / circle
    sine, versine = np.sin(angle)[:, None], 2 * np.sin(angle / 2)[:, None] ** 2
    real, imaginary = 1 - tilted * versine, tilted * sine
    modulus = trials @ np.log1p(-2 * tilted * rest * versine) / 2
    bell = np.exp(modulus + 1j * (trials @ np.arctan2(imaginary, real) - m * angle))
    bell[0] /= 2

    scale = trials @ factor - m * radius
    tail = np.exp(scale) * np.abs((bell / -np.expm1(-radius - 1j * angle)).real.sum(axis=0)) * 2 / circle
    # dP/dp_i = trials_i × P(the other trials give m - 1)
    others = ((bell * np.exp(1j * angle))[:, None] / (real + 1j * imaginary)).real.sum(axis=0) * 2 / circle
    slope = trials @ (slopes * np.exp(scale + radius - factor) * np.maximum(others, 0.0))
    tail[tail < 1e10 * TINY] = 0.0
    return np.array([np.where(radius > 0, 1 - tail, tail), np.where(radius > 0, tail, 1 - tail), slope])


def _saddle(trials: Array, odds: Array, mean: float) -> Array:
    """The shift of all log odds that gives the count this mean."""
    radius, step = np.zeros(odds.shape[1]), 1024.0
    while step > 0.01 / np.sqrt(trials.sum()):
        radius += np.where(trials @ (1 / (1 + np.exp(-odds - radius))) < mean, step, -step)
        step /= 2
    return radius
