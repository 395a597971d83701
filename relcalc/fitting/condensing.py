"""Many ages replaced by a few weighted ones that give the same sum of any smooth function."""

from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import Array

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
