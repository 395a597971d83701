"""The distribution that a simulation found."""

import math
from functools import cached_property

import numpy as np

from relcalc.backends.montecarlo import intervals
from relcalc.backends.montecarlo.tally import Bins, Tally
from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.moments import INFINITE, Moments
from relcalc.numerics.arrays import Array, quiet
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import SNAP, Times

_MOST_BREAKS = 32  # point masses; lighter ones are still in the distribution, but integration does not stop at them


def counted_up_to(times: Times) -> Array:
    """The longest life that has ended by each time: a sum of fixed times may be off by rounding."""
    return times.origin * np.where(times.offset < 0, 1 - SNAP, 1 + SNAP) + times.offset


class Sampled(Lifetime):
    """`has_mass_at_infinity` says that the node has a chance of never failing, whether or not a history showed it."""

    statistical = True

    def __init__(self, bins: Bins, tally: Tally, has_mass_at_infinity: bool) -> None:
        self.samples = tally.histories
        self._finite, self._centre, self._scale = tally.finite, bins.centre, bins.scale
        self._scaled = Moments.about(0.0, (tally.powers / self.samples).tolist(), 0.0, 0.0)
        self._asked, self._failed_when_asked = bins.times, bins.counts_at(bins.times, tally)
        self._has_mass_at_infinity = has_mass_at_infinity or tally.finite < tally.histories
        self._knots, self._counts = bins.staircase(tally)
        gains = np.diff(self._counts, prepend=0.0)
        is_step = np.append(True, (np.nextafter(self._knots[:-1], np.inf) == self._knots[1:]) & (gains[1:] > 1))
        self._masses = np.where(is_step, gains, 0.0)

    def at(self, times: Times) -> Tails:
        failed = self._failed(times)
        return Tails((self.samples - failed) / self.samples, failed / self.samples, self._density(times.value))

    def error_estimate(self, times: Times) -> Estimate:
        failed = self._failed(times)
        error = np.where(times.value < 0, 0.0, intervals.of_share(failed, self.samples))
        return Estimate((self.samples - failed) / self.samples, failed / self.samples, error)

    @cached_property
    def breaks(self) -> Breaks:
        start = self._time_of(np.array([1.0, self._finite])) if self._finite else [0.0]
        heaviest = np.argsort(-self._masses, kind="stable")[:_MOST_BREAKS]
        points = self._knots[heaviest[self._masses[heaviest] > 0]]
        return {float(time): 1.0 for time in start} | {float(time): 0.0 for time in points}

    @cached_property
    def moments(self) -> Moments:
        if self._has_mass_at_infinity:
            return INFINITE
        n, scale = self.samples, self._scale
        shift, variance, third, fourth, _, _ = self._scaled
        mean = self._centre + scale * shift
        if not variance:  # every life was the same, but a rare one may not be
            return Moments(mean, 0.0, 0.0, 0.0, mean * float(intervals.of_share(np.zeros(1), n)[0]))
        mean_error = scale * intervals.of_mean(variance, n)
        spread_error = intervals.of_mean(fourth / variance / variance - 1, n)
        square = scale * scale
        return Moments(
            mean, variance * square, third * square * scale, fourth * square * square, mean_error, spread_error
        )

    @property
    def skewness(self) -> float:
        """0 where it is undefined."""
        return 0.0 if self._has_mass_at_infinity else self._scaled.skewness or 0.0

    def quantiles(self, failure: Array, survival: Array, *, beyond: bool = False) -> Array:
        rank = np.round(self._rank(failure, survival), 6)
        return self._time_of(np.maximum(np.floor(rank) + 1 if beyond else np.ceil(rank), 1.0))

    def quantile_errors(self, failure: Array, survival: Array) -> Array:
        """The distance to the farther of the two order statistics that hold each quantile with 95% confidence."""
        rank = self._rank(failure, survival)
        reach = intervals.Z * np.sqrt(self.samples * failure * survival)
        low, high = self._time_of(np.floor(rank - reach + 0.5)), self._time_of(np.ceil(rank + reach + 0.5))
        time = self.quantiles(failure, survival)
        with quiet():
            return np.where(low == high, 0.0, np.fmax(time - low, high - time))

    def _rank(self, failure: Array, survival: Array) -> Array:
        return np.where(failure < 0.5, failure * self.samples, self.samples - survival * self.samples)

    def _time_of(self, ranks: Array) -> Array:
        """The rank-th shortest life: 0 below the first, and infinite past the last finite one."""
        return np.where(ranks > self._finite, math.inf, _first_reaching(self._knots, self._counts, ranks))

    def _failed(self, times: Times) -> Array:
        limits = counted_up_to(times)
        failed = np.floor(np.interp(limits, self._knots, self._counts, left=0.0))
        asked = self._asked
        if asked.size:
            nearest = np.minimum(np.searchsorted(asked, limits), asked.size - 1)
            failed = np.where(asked[nearest] == limits, self._failed_when_asked[nearest], failed)
        return np.asarray(failed)

    def _density(self, times: Array) -> Array:
        """The slope of the continuous part across a window of ranks, which narrows towards either end."""
        counts = self._counts - np.cumsum(self._masses)
        total = counts[-1]
        if total < 4:
            return np.zeros_like(times)
        rank = np.interp(times, self._knots, counts)
        reach = np.maximum(np.minimum(rank, total - rank) ** 0.8 / 2, total**0.4)
        low, high = np.maximum(rank - reach, 1.0), np.minimum(rank + reach, total)
        start, end = _first_reaching(self._knots, counts, low), _first_reaching(self._knots, counts, high)
        slope = (high - low) / (end - start)
        # Where a stretch of time holds no life although the slope promises many, the density is 0.
        behind = _first_reaching(self._knots, counts, np.maximum(np.floor(rank), 1.0))
        ahead = _first_reaching(self._knots, counts, np.minimum(np.floor(rank) + 1, total))
        is_near = np.minimum(np.abs(times - behind), np.abs(ahead - times)) * slope < 8
        return np.where(is_near & (times >= 0) & (end > start), slope / self.samples, 0.0)


def _first_reaching(knots: Array, counts: Array, ranks: Array) -> Array:
    """The first time at which the counts, joined by straight lines, reach each rank."""
    above = np.minimum(np.searchsorted(counts, ranks), len(knots) - 1)
    below = np.maximum(above - 1, 0)
    short = np.clip((counts[above] - ranks) / np.maximum(counts[above] - counts[below], 1.0), 0.0, 1.0)
    times = knots[above] - short * (knots[above] - knots[below])
    return np.asarray(np.where(np.nextafter(knots[below], np.inf) == knots[above], knots[above], times))
