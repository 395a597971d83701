"""The gamma distribution, which is Erlang's when the shape is whole."""

import math
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.exponential import Exponential
from relcalc.lifetimes.moments import Moments
from relcalc.model import laws
from relcalc.numerics.special import gamma_density, gamma_tails
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times


class Gamma(Lifetime):
    def __init__(self, shape: float, rate: float) -> None:
        self.shape, self.rate = shape, rate
        self.relative_error = 1e-13 if shape < 100 else 1e-10  # as measured against mpmath

    def at(self, times: Times) -> Tails:
        t = times.value
        x = np.maximum(t, 0.0) * self.rate
        failure, survival = gamma_tails(self.shape, x)
        return Tails(survival, failure, np.where(x > 0, self.rate * gamma_density(self.shape, x), 0.0))

    @property
    def breaks(self) -> Breaks:
        return {0.0: self.shape}

    @cached_property
    def moments(self) -> Moments:
        mean = self.shape / self.rate
        return Moments.closed_form(mean, mean / self.rate, 2 / math.sqrt(self.shape), 3 + 6 / self.shape)


def lifetime(law: laws.Gamma) -> Lifetime:
    return Exponential(law.rate) if law.shape == 1 else Gamma(law.shape, law.rate)
