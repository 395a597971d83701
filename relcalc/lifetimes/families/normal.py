"""The normal distribution, on the whole line."""

import math
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.fixed import Fixed
from relcalc.lifetimes.families.formula import Formula
from relcalc.lifetimes.moments import Moments
from relcalc.model import laws
from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times

_UNDERFLOW = 39  # standard deviations, past which a tail is 0 in floating point
_FEW = 2000  # up to this many points, the standard library is quicker than importing SciPy


def standard_tails(z: Array, slope: float | Array) -> Tails:
    """The tails of a time whose score z(t) is standard normal and rises at `slope`."""
    scaled = np.abs(z) * math.sqrt(0.5)
    if z.size <= _FEW:
        smaller = np.fromiter(map(math.erfc, scaled.ravel().tolist()), np.float64, z.size).reshape(z.shape) / 2
    else:
        from scipy.special import erfc

        smaller = erfc(scaled) / 2
    early, larger = z < 0, 1 - smaller
    density = np.exp(-scaled * scaled) * (slope / math.sqrt(2 * math.pi))
    return Tails(np.where(early, larger, smaller), np.where(early, smaller, larger), density)


def standard_hazards(z: Array, slope: float | Array) -> tuple[Array, Array]:
    """The cumulative hazard and hazard rate of a time with a standard normal score, even where R underflows."""
    from scipy.special import erfcx, log_ndtr

    return -log_ndtr(-z), slope * math.sqrt(2 / math.pi) / erfcx(z * math.sqrt(0.5))


class Normal(Formula):
    parameters = ("mean", "sd")

    def __init__(self, mean: float, sd: float) -> None:
        self.mean, self.sd = mean, sd

    def at(self, times: Times) -> Tails:
        return standard_tails((times.origin - self.mean + times.offset) / self.sd, 1 / self.sd)

    def hazards(self, times: Times) -> tuple[Array, Array]:
        return standard_hazards((times.origin - self.mean + times.offset) / self.sd, 1 / self.sd)

    @property
    def breaks(self) -> Breaks:
        return {self.mean - _UNDERFLOW * self.sd: math.inf}

    @cached_property
    def moments(self) -> Moments:
        return Moments.closed_form(self.mean, self.sd * self.sd, 0.0, 3.0)


def lifetime(law: laws.Normal) -> Lifetime:
    return Normal(law.mean, law.sd) if law.sd > 0 else Fixed(law.mean)
