"""Availability that follows directly from a lifetime, or from another availability."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from relcalc.availability.base import Aftermath, Availability, Intensity, LongRun, PointFailures, Points
from relcalc.lifetimes.base import Breaks, Lifetime, integrable, merged
from relcalc.numerics.arrays import EPSILON, TINY, Array
from relcalc.numerics.times import SNAP, Times

DOWN_FOR_GOOD = LongRun(0.0, 1.0, 0.0, 0.0, 0.0)


class Unrepaired(Availability):
    """Up until its first failure."""

    def __init__(self, lifetime: Lifetime) -> None:
        self.lifetime, self.statistical = lifetime, lifetime.statistical

    def at(self, times: Array) -> Points:
        return Points(*self.lifetime.error_estimate(Times.of(times)))

    @cached_property
    def long_run(self) -> LongRun:
        up, down, error = (float(each[0]) for each in self.at(np.array([math.inf])))
        return LongRun(up, down, 0.0, error, 0.0)

    def intensity(self, times: Array) -> Intensity:
        density = integrable(self.lifetime).at(Times.of(times)).density
        tails = self.lifetime.error_estimate(Times.of(times))
        # A lifetime states no error for its density, so it takes the relative error of the smaller tail.
        share = np.minimum(tails.error / np.maximum(tails.smaller, TINY), 1.0) + self.lifetime.relative_error
        return Intensity(density, density * share)

    def breaks(self, until: float) -> Breaks:
        inside = [(time, order) for time, order in self.lifetime.breaks.items() if 0 <= time <= until * (1 + SNAP)]
        return merged([(0.0, 1.0), *inside])

    def point_failures(self, until: float) -> PointFailures:
        times = [time for time, order in self.breaks(until).items() if order == 0]
        if not times:
            return PointFailures.none()
        before, after = (self.lifetime.error_estimate(side(times)) for side in (Times.just_before, Times.of))
        mass = np.where(after.failure < 0.5, after.failure - before.failure, before.survival - after.survival)
        error = before.error + after.error + EPSILON * mass
        return PointFailures(*np.array([times, mass, error])[:, mass > 0])

    @property
    def aftermath(self) -> Aftermath:
        return Aftermath(np.zeros(1), np.ones(1), np.zeros(1), np.ones(1), np.zeros(1))


class InstalledLater(Availability):
    """Up until it is installed, when its own clock starts."""

    def __init__(self, inner: Availability, delay: float) -> None:
        self.inner, self.delay, self.statistical = inner, delay, inner.statistical

    def at(self, times: Array) -> Points:
        since = Times.of(times).since(self.delay)
        points, started = np.array(Points.always_up(times)), since >= 0
        if started.any():
            points[:, started] = self.inner.at(since[started])
        return Points(*points)

    @property
    def long_run(self) -> LongRun:
        return self.inner.long_run

    def intensity(self, times: Array) -> Intensity:
        since = Times.of(times).since(self.delay)
        rows, started = np.zeros((2, times.size)), since >= 0
        if started.any():
            rows[:, started] = self.inner.intensity(since[started])
        return Intensity(*rows)

    def breaks(self, until: float) -> Breaks:
        inner = self.inner.breaks(max(until - self.delay, 0.0)) if until * (1 + SNAP) >= self.delay else {}
        return merged([(0.0, math.inf), *((time + self.delay, order) for time, order in inner.items())])

    def point_failures(self, until: float) -> PointFailures:
        if until * (1 + SNAP) < self.delay:
            return PointFailures.none()
        inner = self.inner.point_failures(max(until * (1 + SNAP) - self.delay, 0.0))
        return inner._replace(times=inner.times + self.delay)


class Assembled(Availability):
    """A long run and values at a time that are found apart."""

    def __init__(self, at: Callable[[Array], Points], long_run: LongRun, *, statistical: bool = False) -> None:
        self._at, self._long_run, self.statistical = at, long_run, statistical

    def at(self, times: Array) -> Points:
        return self._at(times)

    @property
    def long_run(self) -> LongRun:
        return self._long_run
