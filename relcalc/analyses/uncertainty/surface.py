"""With two uncertain numbers, as one fitted law has, the usual draws can be read off a polynomial surface.

All unusual draws are solved, and so is a sample of the usual ones. The surface is used only if it predicts further
solved draws that it was not fitted to. Otherwise every draw is solved, and no work has been lost.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from relcalc.model.distributions import normal_quantile
from relcalc.numerics.arrays import Array, Indices, Mask, quiet

FEWEST_DRAWS = 1000  # below which little would be saved

_USUAL = 2.3  # standard deviations from the centre, within which 93% of the draws lie
_RIM = 2.6  # draws out to here are fitted too, so that an edge or a jump that enters from outside is seen
_DEGREE = 9
_FITTED, _TRIED = 150, 60  # usual draws
_TOLERANCE = 1e-3  # relative, in the worst draw; a fitted law's table of draws is itself no smoother
_CLOSE_CALL = 10  # times the worst error in a requirement's margin, within which a draw is solved


def fill(levels: Array, values: Array, solve: Callable[[Indices], None], margins: slice) -> None:
    """As `interpolation.fill`. The requirements' values, then their statuses, stand just before their `margins`."""
    scores = np.vectorize(normal_quantile)(levels)
    radius = np.hypot(*scores.T)
    usual = np.flatnonzero(radius <= _USUAL)
    fitted, tried, rest = np.split(usual, [_FITTED, _FITTED + _TRIED])
    solve(np.concatenate([np.flatnonzero(radius > _USUAL), fitted, tried]))
    fitted = np.append(fitted, np.flatnonzero((radius > _USUAL) & (radius <= _RIM)))
    known, columns = np.append(fitted, tried), np.arange(values.shape[1])
    margin_columns = columns[margins]
    status_columns = margin_columns - margin_columns.size
    smooth = np.setdiff1d(columns, status_columns)
    # A requirement's value and its bound are each smoother than their difference.
    value_columns, targets = status_columns - margin_columns.size, values.copy()
    targets[:, margin_columns] = values[:, value_columns] - values[:, margin_columns]
    surface = _surface(scores / _RIM, targets[:, smooth], fitted, known, np.isin(smooth, margin_columns))
    if surface is None:
        solve(rest)
        return
    predicted = np.full_like(values, np.nan)
    predicted[:, smooth] = surface
    predicted[:, margin_columns] = predicted[:, value_columns] - predicted[:, margin_columns]
    unsure = np.zeros(rest.size, bool)
    for margin, status in zip(margin_columns, status_columns, strict=True):
        error = np.abs(predicted[known, margin] - values[known, margin]).max()
        unsure |= ~(np.abs(predicted[rest, margin]) > _CLOSE_CALL * error)
        for sign in (-1, 1):
            seen = np.unique(values[known, status][sign * values[known, margin] > 0])
            side = sign * predicted[rest, margin] > 0
            predicted[rest[side], status] = seen[0] if seen.size == 1 else np.nan
        unsure |= np.isnan(predicted[rest, status])
    values[rest[~unsure]] = predicted[rest[~unsure]]
    if unsure.any():
        solve(rest[unsure])


@quiet()
def _surface(places: Array, values: Array, fitted: Indices, known: Indices, rough: Mask) -> Array | None:
    """Least squares in the logarithms of each positive column. None if it misses any known draw.

    The `rough` columns may miss, since their errors are allowed for where they are used.
    """
    rows = values[known]
    constant = (rows == rows[0]).all(axis=0) | np.isnan(rows).all(axis=0)
    if np.isnan(rows).all() or not np.isfinite(rows[:, ~constant]).all():
        return None
    positive = (rows > 0).all(axis=0)
    first, second = (chebvander(column, _DEGREE) for column in places.T)
    basis = np.column_stack([first[:, i] * second[:, j] for i in range(_DEGREE + 1) for j in range(_DEGREE + 1 - i)])
    targets = np.where(constant, 0.0, np.where(positive, np.log(values[fitted]), values[fitted]))
    found = basis @ np.linalg.lstsq(basis[fitted], targets, rcond=None)[0]
    found = np.where(constant, rows[0], np.where(positive, np.exp(found), found))
    size = np.where(positive, rows, np.abs(rows).max(axis=0))
    if not ((np.abs(found[known] - rows) <= _TOLERANCE * size) | constant | rough).all():
        return None
    chances = ~(values > 1).any(axis=0)  # which must stay at most 1
    return np.asarray(np.where(chances, np.minimum(found, 1.0), found))
