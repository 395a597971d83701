"""A chain that forgets its start long before it fails has an all but exponential life.

Take a home state. A history from the start and one from the chain's settled state (whose life is exactly exponential)
run alike once each has come home. So the two laws differ by no more than the chance of failing on the way there, and
that of failing within so short a time.
"""

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.exponential import Exponential
from relcalc.lifetimes.moments import Moments
from relcalc.numerics.arrays import Array
from relcalc.numerics.markov.chain import Chain, Effort, TooHardError
from relcalc.numerics.markov.occupation import Occupation
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times

_MARGIN = 4
_WORST = 1e-4


class ExponentialLimit(Lifetime):
    """It keeps the chain's own moments. F may be off by `slack` at any time, however small F is."""

    def __init__(self, chain: Chain, leak: Array, start: Array, stays: Array, moments: Moments) -> None:
        """`stays` is the mean time spent in each state. Raises TooHardError if the law is not near enough."""
        self.moments, self._rate = moments, 1 / moments.mean
        home = int(stays.argmax())
        away = chain.target != home
        trip = Chain(chain.size, chain.source[away], chain.target[away], chain.rate[away])
        solver = Occupation(trip, start, Effort()).solver(leak + chain.outflow(~away))
        on_the_way = solver(start + stays / stays.sum())
        self.slack = _MARGIN * float(self._rate * on_the_way.sum() + on_the_way @ leak)
        if not self.slack <= _WORST:
            raise TooHardError
        self.relative_error = moments.mean_error / moments.mean

    def at(self, times: Times) -> Tails:
        return Exponential(self._rate).at(times)

    def error_estimate(self, times: Times) -> Estimate:
        tails = self.at(times)
        exponent = np.clip(self._rate * times.value, 0.0, 1e3)
        error = (self.slack * tails.survival * (times.value > 0) + self.relative_error * tails.smaller) * (1 + exponent)
        return tails.with_error(error)

    @property
    def breaks(self) -> Breaks:
        return {0.0: 1.0}
