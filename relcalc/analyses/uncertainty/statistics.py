"""From a figure's value in each draw to its mean, interval, errors and the inputs' shares of its variance."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from numpy.typing import ArrayLike

from relcalc.analyses.uncertainty.results import Spread
from relcalc.model.distributions import normal_quantile
from relcalc.model.inputs import UncertainInput
from relcalc.numerics.arrays import Array, quiet

RUNS = 8  # of consecutive draws, whose scatter gives the errors
_STUDENT = 2.365  # the 97.5th percentile of Student's t with RUNS - 1 degrees of freedom
_DEGREE = 8  # at most, of the polynomial in one input that stands for the figure's mean given that input
_ROUNDS = 3  # of backfitting, which settles at once since the inputs are independent
_DRAWS_PER_TERM = 16
_CONSTANT = 1e-11  # a relative spread that the solvers' own rounding could cause


def quantiles(values: Array, levels: Sequence[float]) -> Array:
    """The kth of n sorted values stands at the level (k - 1/2) / n, as the draws do. Values may be infinite."""
    ordered = np.sort(values, axis=0)
    place = np.clip(np.array(levels) * len(ordered) - 0.5, 0, len(ordered) - 1)
    below, above = ordered[np.floor(place).astype(int)], ordered[np.ceil(place).astype(int)]
    share = (place % 1).reshape(-1, *[1] * (values.ndim - 1))
    return np.asarray(np.where(below == above, below, (1 - share) * below + share * above))


def error_of(estimates: ArrayLike) -> Array:
    """Of the mean of the runs' estimates. Their errors partly cancel by design, so this one errs on the safe side."""
    found = np.array(estimates)
    size = np.maximum(np.abs(found).max(axis=0), 1e-300)
    error = _STUDENT * size * (found / size).std(axis=0, ddof=1) / math.sqrt(len(found))
    return np.where((found == found[0]).all(axis=0), 0.0, np.nan_to_num(error, nan=np.inf, posinf=np.inf))


@quiet()
def spreads(
    values: Array, value_errors: Array, points: Array, inputs: Sequence[UncertainInput], confidence: float
) -> list[Spread | None]:
    """For each column of `values`, which has a row for each of `points`. NaN is undefined."""
    levels = (0.5, (1 - confidence) / 2, (1 + confidence) / 2)
    found: list[Spread | None] = []
    for column, own_errors, shares in zip(
        values.T, value_errors.T, _shares(values, points, inputs).T.tolist(), strict=True
    ):
        if (defined := column[~np.isnan(column)]).size < RUNS:
            found.append(None)
            continue
        errors = error_of([[_mean(run), *quantiles(run, levels)] for run in np.array_split(defined, RUNS)])
        if (slack := own_errors[~np.isnan(column)]).any():
            moved = [np.abs(quantiles(defined + sign * slack, levels) - quantiles(defined, levels)) for sign in (-1, 1)]
            errors += np.nan_to_num([slack.mean(), *np.max(moved, axis=0)])
        named = {each.name: None if math.isnan(share) else share for each, share in zip(inputs, shares, strict=True)}
        mean, (median, lower, upper) = _mean(defined), quantiles(defined, levels).tolist()
        error, median_error, lower_error, upper_error = errors.tolist()
        found.append(Spread(mean, median, lower, upper, error, median_error, lower_error, upper_error, named))
    return found


def _mean(values: Array) -> float:
    return float(np.clip((values / values.size).sum(), values.min(), values.max()))


def _shares(values: Array, points: Array, inputs: Sequence[UncertainInput]) -> Array:
    """A row for each input: the share of each column's variance that a polynomial in that input alone explains."""
    scaled = values / np.abs(values).max(axis=0)
    centred = scaled - scaled.mean(axis=0)
    usable = np.isfinite(centred).all(axis=0) & (np.abs(centred).max(axis=0) > _CONSTANT)
    shares = np.full((len(inputs), values.shape[1]), np.nan)
    if len(inputs) == 1:
        return np.where(usable, 1.0, shares)
    centred, draws = centred[:, usable], len(values)
    distinct, index = np.unique(points, return_inverse=True)
    scores = np.array([normal_quantile(level) for level in distinct.tolist()])[index].reshape(points.shape)
    columns = np.split(scores, np.cumsum([each.dimensions for each in inputs])[:-1], axis=1)
    # Where the draws allow, each polynomial is fitted to what the others leave (backfitting), so that an extreme
    # draw of one input is not put down to another.
    together = _DEGREE * sum(each.dimensions for each in inputs) <= draws / 4
    residual, weights = centred.copy(), dict[int, Array]()
    for _ in range(_ROUNDS if together else 1):
        for row, own in enumerate(columns):
            basis = np.linalg.qr(_polynomials(own))[0][:, 1:]
            step = basis.T @ residual
            weights[row] = weights.get(row, 0.0) + step
            if together:
                residual -= basis @ step
    noise = (residual**2).sum(axis=0) / draws  # what each term explains by chance alone
    for row, weight in weights.items():
        explained = (weight**2).sum(axis=0) - len(weight) * noise
        shares[row, usable] = np.clip(explained / (centred**2).sum(axis=0), 0.0, 1.0)
    return shares


def _polynomials(scores: Array) -> Array:
    """Hermite polynomials of one or two normal scores."""
    terms = len(scores) // _DRAWS_PER_TERM
    if scores.shape[1] == 1:
        return np.asarray(hermevander(scores[:, 0], max(min(_DEGREE, terms), 1)))
    degree = max(min(_DEGREE - 2, math.isqrt(terms)), 1)
    first, second = (hermevander(column, degree) for column in scores.T)
    return np.column_stack([first[:, i] * second[:, j] for i in range(degree + 1) for j in range(degree + 1 - i)])
