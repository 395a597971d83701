"""Many ages replaced by a few weighted ones that give the same sum of any smooth function."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from relcalc.numerics.arrays import Array, Indices

_ORDER = 6  # nodes along each side of a cell of intervals
_NO_SPREAD = 1e-14  # a variance, in bin widths squared, that is only rounding


class Weighted(NamedTuple):
    values: Array
    weights: Array


def condensed(points: Weighted, bins: int) -> Weighted:
    """The two-point Gauss rule of the points in each of `bins` equal bins, which keeps their first three moments."""
    values, weights = points
    if values.size <= 2 * bins:
        return points
    low = values.min()
    width = (values.max() - low) / bins or 1.0
    offset = (values - low) / width
    index = offset.astype(np.intp)
    offset -= index
    sums, term = [np.bincount(index, weights)], weights * offset
    for _ in range(3):
        sums.append(np.bincount(index, term))
        term *= offset
    used = np.flatnonzero(sums[0])
    total = sums[0][used]
    mean, second, third = (each[used] / total for each in sums[1:])
    variance = np.maximum(second - mean * mean, _NO_SPREAD)
    # The third central moment over the variance cannot exceed the bin's width, whatever rounding makes of it.
    lean = np.clip((third - mean * (3 * second - 2 * mean * mean)) / variance, -1.0, 1.0) / 2
    reach = np.sqrt(variance + lean * lean)
    nodes = np.concatenate([used + mean + lean - reach, used + mean + lean + reach])
    shares = np.concatenate([total * (reach + lean), total * (reach - lean)]) / np.tile(2 * reach, 2)
    return Weighted(low + width * nodes, shares)


def condensed_intervals(starts: Weighted, widths: Array, cells: tuple[int, int]) -> tuple[Weighted, Array]:
    """The same for intervals, over so many cells of their ends and of the logarithms of their widths.

    A start in log time can lie far off, where it hardly matters, so the ends make the smoother grid.
    Each interval is shared among its cell's Gauss nodes by Lagrange's weights, some of which are negative.
    """
    if widths.size <= cells[0] * cells[1] * _ORDER**2:
        return starts, widths
    across, across_weights, across_nodes = _panels(starts.values + widths, cells[0])
    up, up_weights, up_nodes = _panels(np.log(widths), cells[1])
    cell, size = across * cells[1] + up, cells[0] * cells[1]
    sums = [[np.bincount(cell, row * other, size) for other in up_weights] for row in across_weights * starts.weights]
    weights = np.reshape(sums, (_ORDER, _ORDER, *cells))
    i, j, first, second = np.nonzero(weights)
    widths = np.exp(up_nodes[second, j])
    return Weighted(across_nodes[first, i] - widths, weights[i, j, first, second]), widths


def _panels(values: Array, count: int) -> tuple[Indices, Array, Array]:
    """Each value's panel, its weight on each node of that panel, and the nodes of every panel."""
    nodes = leggauss(_ORDER)[0]
    low, width = values.min(), np.ptp(values) / count
    place = (values - low) / (width or 1.0)
    panel = np.minimum(place.astype(np.intp), count - 1)
    weights = np.linalg.inv(legvander(nodes, _ORDER - 1)).T @ legvander(2 * (place - panel) - 1, _ORDER - 1).T
    return panel, weights, low + width * (np.arange(count)[:, None] + (nodes + 1) / 2)
