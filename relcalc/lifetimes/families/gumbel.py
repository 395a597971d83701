"""Gumbel's distribution of the smallest extreme value, on the whole line: H(t) = exp((t - location) / scale)."""

import math
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.formula import Formula
from relcalc.lifetimes.moments import Moments
from relcalc.model import laws
from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times

_UNDERFLOW = 746  # scales before the location, where the early tail is 0 in floating point
_APERY = 1.2020569031595942  # Riemann's zeta(3)
_SKEWNESS = -12 * math.sqrt(6) * _APERY / math.pi**3


class Gumbel(Formula):
    parameters = ("location", "scale")

    def __init__(self, location: float, scale: float) -> None:
        self.location, self.scale = location, scale

    def hazards(self, times: Times) -> tuple[Array, Array]:
        cumulative = np.exp((times.origin - self.location + times.offset) / self.scale)
        return cumulative, cumulative / self.scale

    def at(self, times: Times) -> Tails:
        return Tails.from_hazard(*self.hazards(times))

    @property
    def breaks(self) -> Breaks:
        return {self.location - _UNDERFLOW * self.scale: math.inf}

    @cached_property
    def moments(self) -> Moments:
        sd = math.pi * self.scale / math.sqrt(6)
        return Moments.closed_form(self.location - np.euler_gamma * self.scale, sd * sd, _SKEWNESS, 5.4)


def lifetime(law: laws.Gumbel) -> Lifetime:
    return Gumbel(law.location, law.scale)
