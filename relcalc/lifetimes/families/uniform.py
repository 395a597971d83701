"""The uniform distribution."""

from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.fixed import Fixed
from relcalc.lifetimes.families.formula import Formula
from relcalc.lifetimes.moments import Moments
from relcalc.model import laws
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times


class Uniform(Formula):
    parameters = ("low", "high")

    def __init__(self, low: float, high: float) -> None:
        self.low, self.high = low, high

    def at(self, times: Times) -> Tails:
        width = self.high - self.low
        elapsed, left = times.since(self.low), 0.0 - times.since(self.high)
        density = ((elapsed >= 0) & (left > 0)) / width
        return Tails(np.clip(left / width, 0.0, 1.0), np.clip(elapsed / width, 0.0, 1.0), density)

    @property
    def breaks(self) -> Breaks:
        return {self.low: 1.0, self.high: 1.0}

    @cached_property
    def moments(self) -> Moments:
        width = self.high - self.low
        return Moments.closed_form(self.low + width / 2, width * width / 12, 0.0, 1.8)


def lifetime(law: laws.Uniform) -> Lifetime:
    return Uniform(law.low, law.high) if law.high > law.low else Fixed(law.low)
