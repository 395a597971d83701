"""A first failure as rare-event simulation finds it: a cumulative hazard that ends in a straight line."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from relcalc.backends.montecarlo import intervals
from relcalc.backends.montecarlo.rare.stretches import Stretch
from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.moments import INFINITE, Moments
from relcalc.numerics.arrays import Array, quiet
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


class Hazards:
    """The cumulative hazard from 0 to the end of some adjoining stretches, and its error."""

    def __init__(self, stretches: Sequence[Stretch]) -> None:
        self.stretches = stretches
        self.times = np.concatenate([each.times for each in stretches])
        self.values = np.cumsum(np.concatenate([each.gains for each in stretches]))
        errors, before = [], 0.0
        for each in stretches:
            errors.append(np.hypot(before, each.errors))
            before = errors[-1][-1]
        self._is_coarse = np.concatenate([np.full(len(each.times), each.is_coarse) for each in stretches])
        # Where nothing has been seen yet, the first failures that were seen give a bound.
        seen = np.flatnonzero(self.values)
        self.errors = np.concatenate(errors) + np.cumsum(np.concatenate([each.biases for each in stretches]))
        bound = self.values[seen[0]] + self.errors[seen[0]] if seen.size else math.inf
        self.errors[self.values == 0] = min(bound, intervals.Z**2 / stretches[0].histories)

    @quiet()
    def at(self, times: Array) -> tuple[Array, Array, Array]:
        """The cumulative hazard, its slope and its error. Between edges it is a power of the time."""
        after = np.clip(np.searchsorted(self.times, times), 1, len(self.times) - 1)
        start, end, low, high = self.times[after - 1], self.times[after], self.values[after - 1], self.values[after]
        times = np.clip(times, start, end)
        is_power = (low > 0) & (start > 0)
        power = np.log(high / low) / np.log(end / start)
        straight = (high - low) / (end - start)
        values = np.where(is_power, high * (times / end) ** power, low + straight * (times - start))
        share = np.where(high > low, (values - low) / (high - low), times > start)
        errors = (1 - share) * self.errors[after - 1] + share * self.errors[after]
        errors += np.where(is_power | (times == end), 0.0, values - low)
        errors += self._is_coarse[after] * share * (1 - share) * (high - low)
        return values, np.where(is_power, power * values / times, straight), errors


class HazardCurve(Lifetime):
    """After the last stretch the hazard rate is that stretch's mean.

    If that is not `settled`, no figure that depends on later times has an interval. `period` is that of any calendar.
    """

    statistical = True

    def __init__(
        self, stretches: Sequence[Stretch], *, settled: bool, has_mass_at_infinity: bool, period: float
    ) -> None:
        self._hazards, last = Hazards(stretches), stretches[-1]
        self.samples = max(each.samples for each in stretches)
        self.end, self._width = float(last.times[-1]), float(last.times[-1] - stretches[-2].times[-1])
        self._rate, self._rate_error = float(last.gains.sum()) / self._width, float(last.errors[-1]) / self._width
        self._rate_bias = float(last.biases.sum()) / self._width
        self._fewest = min(each.histories for each in stretches[:-1])
        self.is_settled, self._has_mass_at_infinity = settled, has_mass_at_infinity
        self._period = min(period, self._width)
        self._earlier_error = float(self._hazards.errors[-len(last.times) - 1])

    def at(self, times: Times) -> Tails:
        values, rates, _ = self.cumulative(times.value)
        return Tails.from_hazard(values, rates)

    def hazard(self, times: Times) -> Array:
        return self.cumulative(times.value)[1]

    def error_estimate(self, times: Times) -> Estimate:
        values, rates, errors = self.cumulative(times.value)
        tails = Tails.from_hazard(values, rates)
        error = np.nan_to_num(tails.survival * np.expm1(np.minimum(errors, values + 1)))
        # Once plain histories die out, a few that would have lasted may have been missed.
        error = np.maximum(error, (np.minimum(values, self._hazards.values[-1]) > 1) * intervals.Z**2 / self._fewest)
        if not self.is_settled:
            unknown = np.maximum(tails.survival, math.exp(-self._hazards.values[-1]) - tails.survival)
            error = np.where(times.value > self.end, np.maximum(error, unknown), error)
        return tails.with_error(np.minimum(error, 1.0))

    @cached_property
    def breaks(self) -> Breaks:
        return {0.0: 0.0 if self._hazards.values[0] else 1.0}

    @cached_property
    @quiet()
    def moments(self) -> Moments:
        if self._has_mass_at_infinity:
            return INFINITE
        edges, left = self._hazards.times, math.exp(-self._hazards.values[-1])
        halves = np.diff(edges)[:, None] / 2
        times = edges[:-1, None] + halves * (1 + _NODES)
        areas = halves * _WEIGHTS * np.exp(-self.cumulative(times.ravel())[0]).reshape(times.shape)
        tail = left / self._rate
        mean = float(areas.sum()) + tail
        if not mean:
            return Moments(0.0, 0.0, 0.0, 0.0)
        # E[(T - mean)^k] = (-mean)^k + the integral of k (t - mean)^(k - 1) R(t); here in units of the mean.
        gap, life, central = self.end / mean - 1, 1 / (self._rate * mean), []
        for k in range(1, 5):
            beyond = sum(math.perm(k, j) * gap ** (k - j) * life**j for j in range(1, k + 1))
            central.append((-1) ** k + k * float((areas / mean * (times / mean - 1) ** (k - 1)).sum()) + left * beyond)
        _, variance, third, fourth = (np.array(central) * np.float64(mean) ** np.arange(1, 5)).tolist()
        error = self._mean_error(np.append(0.0, areas.sum(axis=1)), tail) if self.is_settled else math.inf
        return Moments(mean, max(variance, 0.0), third, max(fourth, 0.0), error, 4 * error / mean)

    @quiet()
    def quantiles(self, failure: Array, survival: Array, *, beyond: bool = False) -> Array:
        return self._time_of(np.where(failure < 0.5, -np.log1p(-failure), -np.log(survival)))

    @quiet()
    def quantile_errors(self, failure: Array, survival: Array) -> Array:
        """How far the time moves when the level is moved by its error."""
        times = self.quantiles(failure, survival)
        values, _, errors = self.cumulative(times)
        growth = 1 + errors / values
        earlier, later = self._time_of(values / growth), self._time_of(values * growth)
        error = np.nan_to_num(np.maximum(times - earlier, later - times), posinf=np.inf)
        return np.where(self.is_settled | (later <= self.end), np.where(times > 0, error, 0.0), np.inf)

    def cumulative(self, times: Array) -> tuple[Array, Array, Array]:
        """The cumulative hazard, its slope and its error."""
        values, rates, errors = self._hazards.at(times)
        beyond, is_late = np.maximum(times - self.end, 0.0), times > self.end
        late_errors = np.hypot(self._earlier_error, self._rate_error * (self._width + beyond))
        late_errors += self._rate_bias * (self._width + beyond) + self._rate * self._period
        found = (
            values + self._rate * beyond,
            np.where(is_late, self._rate, rates),
            np.where(is_late, late_errors, errors),
        )
        return tuple(np.where(times < 0, 0.0, each) for each in found)  # type: ignore[return-value]

    def _time_of(self, levels: Array) -> Array:
        times, values = self._hazards.times, self._hazards.values
        after = np.clip(np.searchsorted(values, levels), 1, len(times) - 1)
        start, end, low, high = times[after - 1], times[after], values[after - 1], values[after]
        by_power = end * (levels / high) ** (np.log(end / start) / np.log(high / low))
        inside = np.where((low > 0) & (start > 0), by_power, start + (end - start) * (levels - low) / (high - low))
        late = self.end + (levels - values[-1]) / self._rate
        return np.where(levels <= values[0], 0.0, np.where(levels > values[-1], late, inside))

    def _mean_error(self, areas: Array, tail: float) -> float:
        """More hazard in a cell shrinks all the area after it, and in the last stretch it steepens the tail."""
        stretches = self._hazards.stretches
        slopes = tail + np.cumsum(areas[::-1])[::-1] - areas / 2
        slopes[-len(stretches[-1].times) :] += tail / (self._rate * self._width)
        parts = np.split(slopes, np.cumsum([len(each.times) for each in stretches])[:-1])
        errors = [each.error_of(own) for each, own in zip(stretches, parts, strict=True)]
        bias = float(np.concatenate([each.biases for each in stretches]) @ slopes)
        # A jump of the distribution may lie anywhere in its cell.
        steps = -np.diff(np.exp(-self._hazards.values))
        widths = np.diff(self._hazards.times)
        jumps = np.abs(np.diff(steps / widths, prepend=0.0)) * widths**2
        return max(math.hypot(*errors), tail * self._rate_error / self._rate) + bias + float(jumps.max()) / 2
