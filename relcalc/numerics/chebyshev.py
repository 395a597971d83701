"""Chebyshev interpolation and Clenshaw-Curtis quadrature on panels."""

from functools import cache
from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import Array, Indices


class Lobatto(NamedTuple):
    """A rule whose nodes include both ends, so that no step of a monotone function can hide from it."""

    nodes: Array  # rising, on [0, 1]
    weights: Array  # sum to 1
    to_series: Array  # values @ to_series are the Chebyshev coefficients

    def spread(self, low: Array, high: Array) -> Array:
        """The nodes of each panel, a row for each."""
        return low[:, None] + (high - low)[:, None] * self.nodes

    def residue(self, values: Array) -> Array:
        """The size of the last two coefficients along the last axis: an estimate of the interpolation error."""
        last = np.abs(values @ self.to_series[:, -2:])
        return last[..., 0] + last[..., 1]


@cache
def lobatto(points: int) -> Lobatto:
    degree = np.arange(points)
    angle = np.pi * degree[::-1] / (points - 1)
    to_series = np.cos(np.outer(angle, degree)) * 2 / (points - 1)
    to_series[[0, -1], :] /= 2
    to_series[:, [0, -1]] /= 2
    means = np.zeros(points)
    means[::2] = 1 / (1 - degree[::2] ** 2)
    return Lobatto((1 + np.cos(angle)) / 2, to_series @ means, to_series)


def clenshaw(series: Array, panel: Indices, x: Array) -> Array:
    """Sum, at each x in [-1, 1], the series of its own panel. `series` is indexed by [degree, panel]."""
    twice = 2 * x
    later, current = np.zeros_like(x), series[-1].take(panel)
    for row in series[-2:0:-1]:
        following = twice * current
        following -= later
        following += row.take(panel)
        later, current = current, following
    result: Array = series[0].take(panel) + x * current - later
    return result


def subdivided(low: Array, high: Array, parts: Indices) -> tuple[Indices, Array, Array]:
    """Cut each panel into equal parts: the parent of each part, and its ends."""
    parent = np.repeat(np.arange(low.size), parts)
    position = np.arange(parent.size) - (np.cumsum(parts) - parts)[parent]
    start, step = low[parent], ((high - low) / parts)[parent]
    end = np.where(position + 1 == parts[parent], high[parent], start + (position + 1) * step)
    return parent, start + position * step, end
