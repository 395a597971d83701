"""The Weibull distribution: a cumulative hazard of ((t - location) / scale)^shape."""

import math
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.formula import Formula
from relcalc.lifetimes.moments import Moments
from relcalc.model import laws
from relcalc.numerics.arrays import EPSILON, TINY, Array, quiet
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times


class Weibull(Formula):
    parameters = ("shape", "scale", "location")

    def __init__(self, shape: float, scale: float, location: float = 0.0) -> None:
        self.shape, self.scale, self.location = shape, scale, location

    def hazards(self, times: Times) -> tuple[Array, Array]:
        elapsed = np.maximum(times.since(self.location) if np.any(self.location) else times.value, 0.0)
        cumulative = (elapsed / self.scale) ** self.shape
        return cumulative, cumulative * (self.shape / np.maximum(elapsed, TINY))

    def at(self, times: Times) -> Tails:
        return Tails.from_hazard(*self.hazards(times))

    def hazard(self, times: Times) -> Array:
        cumulative, hazard = self.hazards(times)
        log_time = np.log(times.since(self.location)) - np.log(self.scale)
        return np.where(np.isinf(cumulative), self.shape / self.scale * np.exp((self.shape - 1) * log_time), hazard)

    @property
    def breaks(self) -> Breaks:
        return {self.location: self.shape}

    @cached_property
    def moments(self) -> Moments:
        if self.shape > 5:  # a narrow peak's central moments would cancel
            return super().moments
        logs = [math.lgamma(1 + k / self.shape) for k in (1, 2, 3, 4)]
        with quiet():  # a very wide law's higher moments overflow
            life = float(np.exp(logs[0])) * self.scale
            unit = Moments.about(0.0, np.exp([log - k * logs[0] for k, log in enumerate(logs, 1)]).tolist(), 0.0, 0.0)
        mean, square = self.location + life, life * life
        central = unit.variance * square, unit.third * square * life, unit.fourth * square * square
        return Moments(mean, *central, EPSILON * (32 + 4 * logs[0]) * mean, 1e-11)


class AgedWeibull(Lifetime):
    """What is left of a Weibull life that has run for `age` past its location."""

    cheap = True

    def __init__(self, shape: float, scale: float, age: float) -> None:
        self.shape, self.scale, self.age = shape, scale, age

    def at(self, times: Times) -> Tails:
        return Tails.from_hazard(*self.hazards(times))

    def hazards(self, times: Times) -> tuple[Array, Array]:
        t = np.maximum(times.value, 0.0)
        # H(age + t) - H(age), without the subtraction.
        cumulative = ((self.age + t) / self.scale) ** self.shape * -np.expm1(-self.shape * np.log1p(t / self.age))
        return np.where(t > 0, cumulative, 0.0), self.hazard(times)

    def hazard(self, times: Times) -> Array:
        t = times.value
        return np.where(t >= 0, self.shape / self.scale * ((self.age + t) / self.scale) ** (self.shape - 1), 0.0)

    @property
    def breaks(self) -> Breaks:
        return {0.0: 1.0}


def lifetime(law: laws.Weibull) -> Lifetime:
    return Weibull(law.shape, law.scale, law.location)
