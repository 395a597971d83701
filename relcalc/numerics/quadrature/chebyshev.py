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


_PARTS, _DEGREE = 32, 6


class Piecewise:
    """Several functions' interpolants on common panels, made quick to evaluate.

    Each panel's polynomial is recast as short ones on equal parts of it, which lose nothing that it had resolved.
    """

    def __init__(self, values: Array) -> None:
        """`values` are at Lobatto nodes, indexed by [function, panel, node]."""
        functions, panels, points = values.shape
        # Taking out the first value keeps a constant exact.
        terms = ((values - values[:, :, :1]) @ _recasting(points)).reshape(functions, panels, _PARTS, _DEGREE + 1)
        terms[..., 0] += values[:, :, :1]
        self._terms = np.ascontiguousarray(terms.reshape(functions, -1, _DEGREE + 1).transpose(2, 0, 1))

    def __call__(self, panel: Indices, position: Array) -> Array:
        """A row for each function, at a position from 0 to 1 in each panel."""
        scaled = position * _PARTS
        part = np.minimum(scaled.astype(np.intp), _PARTS - 1)
        x, index = scaled - part - 0.5, panel * _PARTS + part
        total: Array = self._terms[_DEGREE].take(index, axis=1, mode="clip")
        for terms in self._terms[-2::-1]:
            total *= x
            total += terms.take(index, axis=1, mode="clip")
        return total


@cache
def _recasting(points: int) -> Array:
    """From a panel's values to the coefficients of each part's polynomial in x, which runs from -1/2 to 1/2."""
    short = lobatto(_DEGREE + 1).nodes
    places = 2 * (np.arange(_PARTS)[:, None] + short) / _PARTS - 1
    values = lobatto(points).to_series @ np.cos(np.outer(np.arange(points), np.arccos(places.clip(-1, 1))))
    powers = np.vander(short - 0.5, increasing=True)
    return np.linalg.solve(powers, values.reshape(-1, _DEGREE + 1).T).T.reshape(points, -1)


def subdivided(low: Array, high: Array, parts: Indices) -> tuple[Indices, Array, Array]:
    """Cut each panel into equal parts: the parent of each part, and its ends."""
    parent = np.repeat(np.arange(low.size), parts)
    position = np.arange(parent.size) - (np.cumsum(parts) - parts)[parent]
    start, step = low[parent], ((high - low) / parts)[parent]
    end = np.where(position + 1 == parts[parent], high[parent], start + (position + 1) * step)
    return parent, start + position * step, end
