"""A life that starts after a delay."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Self

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.lifetimes.moments import Moments
from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import SNAP, Times, earlier


class Shifted(Lifetime):
    def __init__(self, inner: Lifetime, delay: float) -> None:
        self.inner, self.delay, self.samples = inner, delay, inner.samples
        self.statistical, self.cheap, self.discrete = inner.statistical, inner.cheap, inner.discrete

    def _inner_times(self, times: Times) -> Times:
        return earlier(times, self.delay, self._inner_breaks)

    @cached_property
    def _inner_breaks(self) -> Array:
        return np.array(sorted(self.inner.breaks))

    def at(self, times: Times) -> Tails:
        return self.inner.at(self._inner_times(times))

    def error_estimate(self, times: Times) -> Estimate:
        return self.inner.error_estimate(self._inner_times(times))

    def hazard(self, times: Times) -> Array:
        return self.inner.hazard(self._inner_times(times))

    def hazards(self, times: Times) -> tuple[Array, Array]:
        return self.inner.hazards(self._inner_times(times))

    @cached_property
    def breaks(self) -> Breaks:
        return merged((time + self.delay, order) for time, order in self.inner.breaks.items())

    @cached_property
    def moments(self) -> Moments:
        return self.inner.moments.plus(Moments(self.delay, 0.0, 0.0, 0.0))

    def quantiles(self, failure: Array, survival: Array, *, beyond: bool = False) -> Array:
        return self.inner.quantiles(failure, survival, beyond=beyond) + self.delay

    @property
    def family(self) -> Hashable | None:
        family = self.inner.family
        return (Shifted, family) if family is not None and list(self.inner.breaks) == [0.0] else None

    @classmethod
    def stacked(cls, lifetimes: Sequence[Self]) -> Lifetime:
        inner = [lifetime.inner for lifetime in lifetimes]
        return _ShiftedRows(type(inner[0]).stacked(inner), np.array([[each.delay] for each in lifetimes]))


class _ShiftedRows(Lifetime):
    """A stack of lives whose only break is their start, each with a delay of its own."""

    def __init__(self, inner: Lifetime, delays: Array) -> None:
        self._inner, self._delays = inner, delays

    def _inner_times(self, times: Times) -> Times:
        gap = times.origin - self._delays
        gap[np.abs(gap) < SNAP * self._delays] = 0.0
        return Times(gap, times.offset)

    def at(self, times: Times) -> Tails:
        return self._inner.at(self._inner_times(times))

    def error_estimate(self, times: Times) -> Estimate:
        return self._inner.error_estimate(self._inner_times(times))

    @property
    def breaks(self) -> Breaks:
        return dict.fromkeys(self._delays.ravel().tolist(), 0.0)
