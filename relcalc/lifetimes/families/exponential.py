"""The exponential distribution: a constant hazard."""

from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.formula import Formula
from relcalc.lifetimes.families.probability import Probability
from relcalc.lifetimes.moments import Moments
from relcalc.model import laws
from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times


class Exponential(Formula):
    parameters = ("rate",)

    def __init__(self, rate: float) -> None:
        self.rate = rate

    def at(self, times: Times) -> Tails:
        return Tails.from_hazard(*self.hazards(times))

    def hazards(self, times: Times) -> tuple[Array, Array]:
        t = times.value
        return self.rate * np.maximum(t, 0.0), np.where(t >= 0, self.rate, 0.0)

    def hazard(self, times: Times) -> Array:
        return np.where(times.value >= 0, self.rate, 0.0)

    @property
    def breaks(self) -> Breaks:
        return {0.0: 1.0}

    @cached_property
    def moments(self) -> Moments:
        mean = 1 / self.rate
        return Moments.closed_form(mean, mean * mean, 2.0, 9.0)


def lifetime(law: laws.Exponential) -> Lifetime:
    return Exponential(law.rate) if law.rate > 0 else Probability(0.0, 1.0)
