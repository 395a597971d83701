"""The Weibull distribution: a cumulative hazard of ((t - location) / scale)^shape."""

import math
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.formula import Formula
from relcalc.lifetimes.moments import Moments
from relcalc.lifetimes.tails import Tails
from relcalc.numerics.arrays import EPSILON, TINY, Array
from relcalc.numerics.times import Times


class Weibull(Formula):
    parameters = ("shape", "scale", "location")

    def __init__(self, shape: float, scale: float, location: float = 0.0) -> None:
        self.shape, self.scale, self.location = shape, scale, location

    def _hazards(self, times: Times) -> tuple[Array, Array]:
        elapsed = np.maximum(times.since(self.location) if np.any(self.location) else times.value, 0.0)
        cumulative = (elapsed / self.scale) ** self.shape
        return cumulative, cumulative * (self.shape / np.maximum(elapsed, TINY))

    def at(self, times: Times) -> Tails:
        return Tails.from_hazard(*self._hazards(times))

    def hazard(self, times: Times) -> Array:
        return self._hazards(times)[1]

    @property
    def breaks(self) -> Breaks:
        return {self.location: self.shape}

    @cached_property
    def moments(self) -> Moments:
        if not 0.05 < self.shape < 5:  # a narrow peak's central moments would cancel, and a wide one's overflow
            return super().moments
        unit = Moments.about(0.0, [math.gamma(1 + k / self.shape) for k in (1, 2, 3, 4)], 0.0, 0.0)
        mean, variance = self.location + self.scale * unit.mean, self.scale * self.scale * unit.variance
        moments = Moments.closed_form(mean, variance, unit.third / unit.variance**1.5, unit.fourth / unit.variance**2)
        return moments._replace(mean_error=64 * EPSILON * mean, spread_error=1e-11)


class AgedWeibull(Lifetime):
    """What is left of a Weibull life that has run for `age` past its location."""

    cheap = True

    def __init__(self, shape: float, scale: float, age: float) -> None:
        self.shape, self.scale, self.age = shape, scale, age

    def at(self, times: Times) -> Tails:
        t = np.maximum(times.value, 0.0)
        # H(age + t) - H(age), without the subtraction.
        cumulative = ((self.age + t) / self.scale) ** self.shape * -np.expm1(-self.shape * np.log1p(t / self.age))
        return Tails.from_hazard(np.where(t > 0, cumulative, 0.0), self.hazard(times))

    def hazard(self, times: Times) -> Array:
        t = times.value
        return np.where(t >= 0, self.shape / self.scale * ((self.age + t) / self.scale) ** (self.shape - 1), 0.0)

    @property
    def breaks(self) -> Breaks:
        return {0.0: 1.0}
