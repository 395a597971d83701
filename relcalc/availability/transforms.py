"""Availability that follows directly from a lifetime, or from another availability."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from relcalc.availability.base import Availability, LongRun, Points
from relcalc.lifetimes.base import Lifetime
from relcalc.numerics.arrays import Array
from relcalc.numerics.times import Times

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


class Assembled(Availability):
    """A long run and values at a time that are found apart."""

    def __init__(self, at: Callable[[Array], Points], long_run: LongRun, *, statistical: bool = False) -> None:
        self._at, self._long_run, self.statistical = at, long_run, statistical

    def at(self, times: Array) -> Points:
        return self._at(times)

    @property
    def long_run(self) -> LongRun:
        return self._long_run
