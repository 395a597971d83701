"""A life that ends at a known time."""

from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.formula import Formula
from relcalc.lifetimes.moments import Moments
from relcalc.model import laws
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times


class Fixed(Formula):
    parameters = ("time",)
    discrete = True

    def __init__(self, time: float) -> None:
        self.time = time

    def at(self, times: Times) -> Tails:
        failure = (times.since(self.time) >= 0).astype(np.float64)
        return Tails(1 - failure, failure, np.zeros_like(failure))

    @property
    def breaks(self) -> Breaks:
        return {self.time: 0.0}

    @cached_property
    def moments(self) -> Moments:
        return Moments(self.time, 0.0, 0.0, 0.0)


def lifetime(law: laws.Fixed) -> Lifetime:
    return Fixed(law.time)
