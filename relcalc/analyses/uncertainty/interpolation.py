"""With one uncertain input, the figures are curves over it, and most draws can be read off their neighbours.

The middle draw of each gap is both solved and predicted. If the two agree, the rest of the gap is interpolated;
if not, each half is tried in turn. So kinks, jumps and invalid draws are closed in on, and solved one by one.
"""

from collections.abc import Callable

import numpy as np

from relcalc.model.distributions import normal_quantile
from relcalc.numerics.arrays import Array, Indices, quiet

_FIRST_GAPS = 16
_NEIGHBOURS = 6
_TOLERANCE = 1e-5  # relative; the error from the number of draws is a hundred times as much or more
_NEGLIGIBLE = 1e-6  # of a figure's usual size: smaller values need only that absolute accuracy


def fill(levels: Array, values: Array, solve: Callable[[Indices], None], margins: slice) -> Array:
    """Complete `values`, which has a row for each level. `solve` puts in the rows that it is given, or leaves NaN.

    `margins` are the columns whose signs decide requirements. The result is the error of each value.
    """
    order, errors = np.argsort(levels), np.zeros_like(values)
    scores = np.array([normal_quantile(level) for level in levels[order].tolist()])
    known = np.unique(np.searchsorted(scores, np.linspace(scores[0], scores[-1], _FIRST_GAPS + 1)))
    solve(order[known])
    floor = _NEGLIGIBLE * np.abs(np.nan_to_num(values[order[known[known.size // 2]]], posinf=0.0, neginf=0.0))
    gaps = list(zip(known[:-1].tolist(), known[1:].tolist(), strict=True))
    while gaps := [(low, high) for low, high in gaps if high - low > 1]:
        middles = np.array([(low + high) // 2 for low, high in gaps])
        solve(order[middles])
        halves = []
        for (low, high), middle in zip(gaps, middles.tolist(), strict=True):
            start = min(max(int(np.searchsorted(known, middle)) - _NEIGHBOURS // 2, 0), known.size - _NEIGHBOURS)
            near = known[start : start + _NEIGHBOURS]
            predicted = _interpolated(scores[near], values[order[near]], scores[[middle]])[0]
            trio = values[order[[low, middle, high]]]
            if _agree(predicted, trio[1], floor) and not _may_change_sign(trio[:, margins]):
                near, inside = np.append(near, middle), np.r_[low + 1 : middle, middle + 1 : high]
                values[order[inside]] = _interpolated(scores[near], values[order[near]], scores[inside])
                errors[order[inside]] = _TOLERANCE * (np.abs(np.nan_to_num(values[order[inside]], posinf=0.0)) + floor)
            else:
                halves += [(low, middle), (middle, high)]
        gaps, known = halves, np.union1d(known, middles)
    return np.where((values == values[0]).all(axis=0), 0.0, errors)


@quiet()
def _interpolated(nodes: Array, rows: Array, places: Array) -> Array:
    """Lagrange's polynomial through each column, or through its logarithms if it is positive."""
    apart, differences = places[:, None] - nodes, nodes[:, None] - nodes + np.eye(nodes.size)
    weights = apart.prod(axis=1, keepdims=True) / apart / differences.prod(axis=1)
    found = np.where((rows > 0).all(axis=0), np.exp(weights @ np.log(rows)), weights @ rows)
    constant = (rows == rows[0]).all(axis=0) | np.isnan(rows).all(axis=0)
    # Infinity stands for a column that is defined in only some of the rows: it agrees with no finite value.
    return np.where(constant, rows[0], np.where(np.isfinite(rows).all(axis=0), found, -np.inf))


@quiet()
def _agree(predicted: Array, solved: Array, floor: Array) -> bool:
    close = np.isfinite(solved) & (np.abs(predicted - solved) <= _TOLERANCE * (np.abs(solved) + floor))
    undefined = np.isnan(solved)
    return bool((close | (predicted == solved) | (np.isnan(predicted) & undefined)).all() and not undefined.all())


@quiet()
def _may_change_sign(trio: Array) -> bool:
    """A smooth curve strays from three of its points by much less than they differ."""
    return bool((np.abs(trio).min(axis=0) < np.ptp(trio, axis=0)).any())
