"""The nearly exponential life of a chain that forgets its start long before it fails.

The error is bounded by a coupling argument. Started from its quasi-stationary distribution, the chain has an exactly
exponential life. A history from there and one from the true start are alike once each has reached a chosen "home"
state. So the two laws differ by no more than the chance of failing on the way to that state, plus the chance of failing
within as short a time.
"""

from collections.abc import Callable
from typing import NamedTuple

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


class Early(NamedTuple):
    """The part of the true curve that was followed before the work ran out."""

    until: float
    read: Callable[[Array], tuple[Tails, Array]]  # the tails and their relative error


class ExponentialLimit(Lifetime):
    """It keeps the chain's moments and `early` curve. After that, F may be off by `slack`, however small it is."""

    def __init__(self, chain: Chain, leak: Array, start: Array, stays: Array, moments: Moments, early: Early) -> None:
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
        self._early, self.exact_until = early, early.until
        self._then = [float(tail[0]) for tail in early.read(np.array([early.until]))[0]] if early.until else [1.0, 0.0]
        if early.until:  # the exponential law starts from the true curve, which may itself be `slack` away from it
            self.slack *= 2

    def at(self, times: Times) -> Tails:
        survival, failure, density = Exponential(self._rate).at(Times.of(times.value - self.exact_until))
        tails = np.array([survival, failure, density]) * self._then[0]
        tails[1] += self._then[1]
        if (early := (times.value < self.exact_until)).any() and self.exact_until:
            tails[:, early] = self._early.read(times.value[early])[0]
        return Tails(*tails)

    def error_estimate(self, times: Times) -> Estimate:
        tails = self.at(times)
        exponent = np.clip(self._rate * times.value, 0.0, 1e3)
        error = (self.slack * tails.survival * (times.value > 0) + self.relative_error * tails.smaller) * (1 + exponent)
        if (early := (times.value > 0) & (times.value < self.exact_until)).any():
            error[early] = tails.smaller[early] * self._early.read(times.value[early])[1]
        return tails.with_error(error)

    @property
    def breaks(self) -> Breaks:
        return {0.0: 1.0, self.exact_until: 1.0}
