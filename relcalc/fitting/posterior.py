"""Laws drawn from the likelihood, with a prior that is flat in the location and in the logarithm of the shape.

For a law in log time, the location is the logarithm of its scale. The distribution is tabulated once, so that a draw
costs two look-ups: the shape from its marginal distribution, and the shift given the shape.
"""

import math
from collections.abc import Sequence

import numpy as np

from relcalc.fitting.estimate import Estimate, NoEstimate
from relcalc.fitting.region import log_shapes_at, shifts_at
from relcalc.model.laws import Law
from relcalc.numerics.arrays import Array, quiet

_DROP = 16.0  # of the log-likelihood at the edge of the table, beyond which lies about 1e-7 of the probability
_SHAPES, _SHIFTS = 97, 65  # points at which the likelihood is computed
_FINER = 16  # points of the table for each of those
_LOST = 0.01  # the most probability that may lie in the last e-fold of the shape, when the table is cut off there
_LARGEST = 1e300


class Posterior:
    @quiet()
    def __init__(self, found: Estimate) -> None:
        """Raises NoEstimate if the likelihood cannot be scaled to a distribution."""
        self._found = found
        log_shapes = found.shape_peak.place
        if found.fixed_shape is None:
            # The prior grows as the law widens, so the table must reach further down the likelihood on that side.
            log_shapes = np.linspace(log_shapes_at(found, 2 * _DROP)[0], log_shapes_at(found, _DROP)[1], _SHAPES)
        ridge = found.ridge(log_shapes)
        self._ends = shifts_at(found, log_shapes, ridge, np.full(log_shapes.size, _DROP))
        shifts = np.linspace(self._ends[:, 0], self._ends[:, 1], _SHIFTS, axis=1)
        self._conditional = _cumulative(found.likelihood(shifts, log_shapes[:, None]) - ridge.height[:, None])
        totals = self._conditional[:, -1] * np.diff(self._ends)[:, 0] / found.likelihood.standard.slope(log_shapes)
        self._conditional /= self._conditional[:, -1:]
        self._log_shapes, self._marginal = log_shapes, np.array([0.0, 1.0])
        if found.fixed_shape is None:
            log_marginal = ridge.height + np.log(totals)
            self._marginal = _cumulative(log_marginal - log_marginal.max())
            self._marginal /= self._marginal[-1]
            lost = np.interp(1 / np.ptp(log_shapes), np.linspace(0, 1, self._marginal.size), self._marginal)
            if log_shapes[0] <= found.least_log_shape and not lost < _LOST:
                raise NoEstimate("the data do not rule out an infinitely wide law")

    @quiet()
    def law(self, levels: Sequence[float]) -> Law:
        """The law at these quantiles of the shift and of the shape. Raises NoEstimate if no float can hold it."""
        last = self._log_shapes.size - 1
        place = last * _quantile(self._marginal, levels[-1])
        rows = max(min(int(place) - 1, last - 3), 0) + np.arange(min(last + 1, 4))
        shifts = [
            low + (high - low) * _quantile(cumulative, levels[0])
            for (low, high), cumulative in zip(self._ends[rows], self._conditional[rows], strict=True)
        ]
        near = rows.tolist()  # Lagrange's cubic through the four nearest shapes
        weights = np.array([[math.prod((place - j) / (i - j) for j in near if j != i) for i in near]], float)
        shift, log_shape = weights @ shifts, weights @ self._log_shapes[rows]
        family, location = self._found.family, self._found.likelihood.location(shift, log_shape)
        values = {}
        for name, (function, logarithmic) in family.parameters.items():
            value = function(location, log_shape)[0]
            values[name] = float(np.exp(value) if logarithmic else value)
            if logarithmic and not 1 / _LARGEST < values[name] < _LARGEST:
                raise NoEstimate(f"its {name} is too large or too small to compute with")
        return family.law(**values)


def _quantile(cumulative: Array, level: float) -> float:
    """As a share of the table's length."""
    after = min(max(int(cumulative.searchsorted(level)), 1), cumulative.size - 1)
    low, high = cumulative[after - 1], cumulative[after]
    return float(after - 1 + (level - low) / (high - low)) / (cumulative.size - 1)


def _cumulative(log_density: Array) -> Array:
    """The running integral along the last axis, in steps `_FINER` times as short.

    Between the given points the logarithm follows a parabola, with the lesser of the bends at the two ends, so that
    a cliff beside a plateau raises no false peak.
    """
    bend = np.diff(log_density, 2)
    bend = np.concatenate([bend[..., :1], bend, bend[..., -1:]], axis=-1)
    left, right = bend[..., :-1, None], bend[..., 1:, None]
    share = (np.arange(_FINER) + 0.5) / _FINER
    fine = log_density[..., :-1, None] + np.diff(log_density)[..., None] * share
    fine -= np.where(np.abs(left) < np.abs(right), left, right) * share * (1 - share) / 2
    running = np.exp(fine).reshape(*log_density.shape[:-1], -1).cumsum(axis=-1)
    return np.concatenate([np.zeros_like(running[..., :1]), running], axis=-1)
