"""The log-likelihood of life data under one family, at many parameter values at once."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from relcalc.fitting.condensing import Weighted, condensed, condensed_intervals
from relcalc.fitting.life_data import LifeData
from relcalc.fitting.standard import Standard
from relcalc.numerics.arrays import TINY, Array, Mask

_BLOCK = 30_000  # terms computed at once, so that they stay in the processor's cache
_NARROW = 0.01  # an interval this narrow is integrated, since its two tails would cancel
_GAUSS_NODES = 0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3)


@dataclass(frozen=True)
class Likelihood:
    """Ages are held as y: their distance from `centre`, in time or in log time. Then z = slope × y - shift."""

    standard: Standard
    centre: float
    exact: Weighted
    survived: Weighted  # suspensions
    entered: Weighted  # left truncation
    failed_by: Weighted  # left censoring
    intervals: Weighted  # by their lower ends
    widths: Array  # of the intervals
    jacobian: float  # what makes this the likelihood of the ages, and not of their logarithms

    @classmethod
    def of(cls, data: LifeData, standard: Standard, *, in_log_time: bool) -> Self:
        lower, upper, count, entry = data
        failed = np.isfinite(upper)
        scale = np.log if in_log_time else np.positive
        ends, weights = (upper[failed], count[failed]) if failed.any() else (lower.max(keepdims=True), np.ones(1))
        centre = float(scale(ends) @ weights / weights.sum())

        def points(ages: Array, rows: Mask) -> Weighted:
            return Weighted(scale(ages[rows]) - centre, count[rows])

        exact = points(lower, lower == upper)
        between = (lower > 0) & (lower < upper) & failed
        pairs, index = np.unique(lower[between] + 1j * upper[between], return_inverse=True)
        widths = pairs.imag - pairs.real
        return cls(
            standard,
            centre,
            exact,
            points(lower, ~failed & (lower > entry)),
            points(entry, (entry > 0) & (failed | (lower > entry))),
            points(upper, failed & (lower == 0)),
            Weighted(scale(pairs.real) - centre, np.bincount(index, count[between]).astype(float)),
            np.log1p(widths / pairs.real) if in_log_time else widths,
            -float((exact.values + centre) @ exact.weights) if in_log_time else 0.0,
        )

    @property
    def _groups(self) -> tuple[Weighted, ...]:
        return self.exact, self.survived, self.entered, self.failed_by, self.intervals

    @property
    def size(self) -> int:
        return sum(group.values.size for group in self._groups)

    @property
    def span(self) -> float:
        """From the least y to the greatest."""
        values = np.concatenate([*(group.values for group in self._groups), self.intervals.values + self.widths])
        return float(np.ptp(values))

    def condensed(self, bins: int) -> Self:
        """Nearly the same function, from a few terms for each bin and kind of row."""
        exact, survived, entered, failed_by = (condensed(group, bins) for group in self._groups[:4])
        side = math.isqrt(bins)  # the chance of an interval changes more slowly with its width than with its end
        intervals, widths = condensed_intervals(self.intervals, self.widths, (side, side // 6))
        return type(self)(
            self.standard, self.centre, exact, survived, entered, failed_by, intervals, widths, self.jacobian
        )

    def location(self, shift: Array, log_shape: Array) -> Array:
        return self.centre + shift / self.standard.slope(log_shape)

    def __call__(self, shift: Array, log_shape: Array) -> Array:
        """Without the `jacobian`, which is the same for all parameters."""
        shift, log_shape = np.broadcast_arrays(shift, log_shape)
        shifts, log_shapes, step = shift.reshape(-1, 1), log_shape.reshape(-1, 1), max(_BLOCK // self.size, 1)
        sums = [self._sum(shifts[at : at + step], log_shapes[at : at + step]) for at in range(0, shift.size, step)]
        return np.concatenate(sums).reshape(shift.shape)

    def _sum(self, shift: Array, log_shape: Array) -> Array:
        law = self.standard
        slope = law.slope(log_shape)
        total: Array = self.exact.weights.sum() * np.log(slope[:, 0])
        terms = (
            (self.exact, law.log_density, 1),
            (self.survived, law.log_survival, 1),
            (self.entered, law.log_survival, -1),
            (self.failed_by, law.log_failure, 1),
        )
        for (y, weights), term, sign in terms:
            if y.size:
                total += sign * (term(slope * y - shift, log_shape) * weights).sum(axis=1)
        if self.widths.size:
            chances = self._log_between(slope * self.intervals.values - shift, slope * self.widths, log_shape)
            total += (chances * self.intervals.weights).sum(axis=1)
        return total

    def _log_between(self, start: Array, width: Array, log_shape: Array) -> Array:
        """The chance of each interval, as a difference in whichever tail is the smaller there."""
        law, log_shape = self.standard, np.broadcast_to(log_shape, start.shape)
        late = start > 0
        larger, smaller = np.empty_like(start), np.empty_like(start)
        for rows, tail, near, far in (
            (late, law.log_survival, start, start + width),
            (~late, law.log_failure, start + width, start),
        ):
            larger[rows], smaller[rows] = (tail(end[rows], log_shape[rows]) for end in (near, far))
        gap = larger - smaller
        chance: Array = larger + np.log(np.maximum(-np.expm1(-gap), TINY))
        if (narrow := (gap < _NARROW) & (width < _NARROW)).any():
            start, width, log_shape = start[narrow], width[narrow], log_shape[narrow]
            first, second = (law.log_density(start + node * width, log_shape) for node in _GAUSS_NODES)
            chance[narrow] = np.logaddexp(first, second) + np.log(width / 2)
        return chance
