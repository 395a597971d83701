"""A component that is repaired after each life, with any laws: an alternating renewal process."""

import math
from functools import cached_property

import numpy as np

from relcalc import limits
from relcalc.availability.base import Intensity, PointFailures, Points
from relcalc.availability.renewal import singularities
from relcalc.availability.renewal.episodes import Episodes
from relcalc.availability.renewal.kernel import Kernel, typical
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.lifetimes.redundancy.kinks import live_breaks, summed
from relcalc.lifetimes.redundancy.sums import plus
from relcalc.numerics.arrays import Array, Mask
from relcalc.numerics.times import SNAP, Times

_MOSTLY_DOWN = 0.9  # beyond it, 1 - U has lost too many digits to serve as the availability
_SHARP = 4.5  # kinks of higher order are left to the caller's quadrature
_NARROW = 0.1  # a peak whose spread is below this share of its time, and of the cycle, is marked as a break


class AlternatingRenewal:
    def __init__(self, first: Lifetime, life: Lifetime, repair: Lifetime) -> None:
        self._first, self._life, self._repair = first, life, repair
        self._cycle = Kernel(plus(life, repair))
        self.repairs = Episodes(first, self._cycle, Kernel(repair))

    @cached_property
    def _later_lives(self) -> Episodes:
        restored = self._cycle.lifetime if self._first is self._life else plus(self._first, self._repair)
        return Episodes(restored, self._cycle, Kernel(self._life))

    def at(self, times: Array) -> Points:
        first = self._first.error_estimate(Times.of(times))
        points = np.array(first)
        back = self._may_be_back(times) & (first.failure > 0)
        if back.any():
            down, error = self.repairs.chance(times[back])
            down = np.minimum(down, first.failure[back])
            points[:, back] = 1 - down, down, error
        if (mostly := back & (points[1] > _MOSTLY_DOWN)).any():
            later, error = self._later_lives.chance(times[mostly])
            up = first.survival[mostly] + later
            points[:, mostly] = up, 1 - up, error + first.error[mostly]
        return Points(*points)

    def _may_be_back(self, times: Array) -> Mask:
        """Whether a first repair can have ended."""
        back: Mask = Times.of(times).since(min(self._first.breaks) + min(self._repair.breaks)) >= 0
        return back

    def intensity(self, times: Array) -> Intensity:
        return Intensity(*self.repairs.intensity(times))

    def point_failures(self, until: float) -> PointFailures:
        times, masses = self.repairs.point_masses(until)
        return PointFailures(times, masses, 1e-12 * masses)

    def breaks(self, until: float) -> Breaks:
        if self._cycle.lifetime.discrete:
            failures: Breaks = dict.fromkeys(self.repairs.point_masses(until)[0].tolist(), 0.0)
        else:
            failures = singularities.kinks(self._first, self._cycle.lifetime)
        kinks = [(time, order) for time, order in summed(failures, live_breaks(self._repair)) if order < _SHARP]
        every = [(0.0, 1.0), *failures.items(), *kinks, *((time, math.inf) for time in self._peaks(until))]
        return merged((time, order) for time, order in every if time <= until * (1 + SNAP))

    def _peaks(self, until: float) -> list[float]:
        """The middle and both flanks of each failure's peak, for as long as the peaks stand apart."""
        cycle = self._cycle.lifetime
        if cycle.discrete or cycle.never or self._first.never:
            return []
        start, period = typical(self._first), cycle.moments.mean
        first, each = _spread(self._first), _spread(cycle)
        count = min(max(until - start, 0.0) / period + 2, (_NARROW * period / each) ** 2 if each else math.inf)
        if 3 * count > limits.POINT_MASSES:
            raise UnsolvableError(f"its cycles are too regular to follow up to time {until:g}")
        cycles = np.arange(math.ceil(count))
        middles, spreads = start + cycles * period, np.sqrt(first**2 + cycles * each**2)
        narrow = (spreads > 0) & (spreads < _NARROW * np.minimum(middles, period))
        peaks: list[float] = (middles[narrow] + np.outer([-6, 0, 6], spreads[narrow])).ravel().tolist()
        return peaks


def _spread(lifetime: Lifetime) -> float:
    """The standard deviation of a normal law with the same quartiles. A long tail does not widen a peak."""
    levels = np.array([0.25, 0.75])
    return float(np.ptp(lifetime.quantiles(levels, levels[::-1]))) / 1.35
