"""The gamma distribution, which is Erlang's when the shape is whole."""

import math
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.exponential import Exponential
from relcalc.lifetimes.moments import Moments
from relcalc.model import laws
from relcalc.numerics.arrays import Array
from relcalc.numerics.special import gamma_density, gamma_tails
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times

_TERMS = 30  # of the continued fraction; where R is below 1e-200, ten reach the rounding error


class Gamma(Lifetime):
    def __init__(self, shape: float, rate: float) -> None:
        self.shape, self.rate = shape, rate
        self.relative_error = 1e-13 if shape < 100 else 1e-10  # as measured against mpmath

    def at(self, times: Times) -> Tails:
        t = times.value
        x = np.maximum(t, 0.0) * self.rate
        failure, survival = gamma_tails(self.shape, x)
        return Tails(survival, failure, np.where(x > 0, self.rate * gamma_density(self.shape, x), 0.0))

    def hazards(self, times: Times) -> tuple[Array, Array]:
        """In the far tail, by Legendre's continued fraction for the incomplete gamma function."""
        cumulative, rate = super().hazards(times)
        shape, x = self.shape, times.value * self.rate
        fraction = np.full_like(x, np.inf)
        for term in reversed(range(_TERMS)):
            fraction = x + (2 * term + 1 - shape) - (term + 1) * (term + 1 - shape) / fraction
        far, late = np.isnan(cumulative), x - shape * np.log(x) + math.lgamma(shape) + np.log(fraction)
        return np.where(far, late, cumulative), np.where(far, self.rate * fraction / x, rate)

    @property
    def breaks(self) -> Breaks:
        return {0.0: self.shape}

    @cached_property
    def moments(self) -> Moments:
        mean = self.shape / self.rate
        return Moments.closed_form(mean, mean / self.rate, 2 / math.sqrt(self.shape), 3 + 6 / self.shape)


def lifetime(law: laws.Gamma) -> Lifetime:
    return Exponential(law.rate) if law.shape == 1 else Gamma(law.shape, law.rate)
