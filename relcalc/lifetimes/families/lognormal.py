"""The lognormal distribution: log T is normal with mean mu and standard deviation sigma."""

import math
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.formula import Formula
from relcalc.lifetimes.families.normal import standard_hazards, standard_tails
from relcalc.lifetimes.moments import Moments
from relcalc.model import laws
from relcalc.numerics.arrays import EPSILON, TINY, Array, quiet
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times


class Lognormal(Formula):
    parameters = ("mu", "sigma")

    def __init__(self, mu: float, sigma: float) -> None:
        self.mu, self.sigma = mu, sigma

    def _score(self, times: Times) -> tuple[Array, Array]:
        t = np.maximum(times.value, 0.0)
        return (np.log(t) - self.mu) / self.sigma, 1 / self.sigma / np.maximum(t, TINY)

    def at(self, times: Times) -> Tails:
        return standard_tails(*self._score(times))

    def hazards(self, times: Times) -> tuple[Array, Array]:
        return standard_hazards(*self._score(times))

    def error_estimate(self, times: Times) -> Estimate:
        # The rounding of log t and of mu is a relative error in time, which a small sigma magnifies.
        tails = super().error_estimate(times)
        shift = 2 * EPSILON * np.abs(self.mu) * np.minimum(times.value, 1 / TINY)
        return tails._replace(error=tails.error + np.abs(shift) * self.at(times).density)

    @property
    def breaks(self) -> Breaks:
        return {0.0: math.inf}

    @cached_property
    def moments(self) -> Moments:
        with quiet():
            exponent = self.mu + self.sigma**2 / 2
            mean, v = float(np.exp(exponent)), float(np.expm1(self.sigma**2))
        kurtosis = 3 + v * (16 + v * (15 + v * (6 + v)))
        moments = Moments.closed_form(mean, mean * mean * v, (v + 3) * math.sqrt(v), kurtosis)
        return moments._replace(mean_error=EPSILON * (16 + abs(exponent)) * mean)


def lifetime(law: laws.Lognormal) -> Lifetime:
    return Lognormal(law.mu, law.sigma)
