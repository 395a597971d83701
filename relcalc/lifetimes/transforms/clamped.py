"""A life whose mass below zero counts as failed at zero."""

import math
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Self

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.moments import Moments
from relcalc.numerics.arrays import Array, quiet
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times

NOTABLE_MASS = 1e-4  # below zero: more earns a warning
_NARROW = 1e-3  # sd / mean below which a peak keeps the break that was put beside it


def mass_below_zero(lifetime: Lifetime) -> float:
    with quiet():
        return float(lifetime.at(Times.just_before(0.0)).failure[0])


def clamped(lifetime: Lifetime) -> Lifetime:
    below = mass_below_zero(lifetime)
    return Clamped(lifetime, below) if below > 0 or min(lifetime.breaks) < 0 else lifetime


class Clamped(Lifetime):
    def __init__(self, inner: Lifetime, below: float) -> None:
        self.inner, self._below = inner, below
        self.cheap, self.discrete = inner.cheap, inner.discrete

    def at(self, times: Times) -> Tails:
        return _from_zero(self.inner.at(times), times)

    def error_estimate(self, times: Times) -> Estimate:
        return Estimate(*_from_zero(self.inner.error_estimate(times), times))

    def hazards(self, times: Times) -> tuple[Array, Array]:
        (cumulative, rate), started = self.inner.hazards(times), times.value >= 0
        return np.where(started, cumulative, 0.0), np.where(started, rate, 0.0)

    @cached_property
    def breaks(self) -> Breaks:
        narrow = self.inner.moments.sd < _NARROW * self.inner.moments.mean
        later = {time: order for time, order in self.inner.breaks.items() if time > 0 and (narrow or order < math.inf)}
        return {0.0: 0.0, **later}

    @cached_property
    def moments(self) -> Moments:
        return self.inner.moments if self._below < 1e-100 else super().moments

    @property
    def family(self) -> Hashable | None:
        family = self.inner.family
        return None if family is None else (Clamped, family)

    @classmethod
    def stacked(cls, lifetimes: Sequence[Self]) -> Self:
        inner = [lifetime.inner for lifetime in lifetimes]
        return cls(type(inner[0]).stacked(inner), 0.0)


def _from_zero(values: Tails | Estimate, times: Times) -> Tails:
    started, (survival, failure, third) = times.value >= 0, values
    return Tails(np.where(started, survival, 1.0), failure * started, np.where(started, third, 0.0))
