"""The time until a Markov chain with tests and replacements reaches its failed state."""

import numpy as np

from relcalc.lifetimes.base import Breaks
from relcalc.lifetimes.periodic.base import Periodic
from relcalc.numerics.arrays import TINY, Array
from relcalc.numerics.periodic.approximation import Readable
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times


class PeriodicAbsorption(Periodic):
    """The chain's readings are the chance of working, that of having failed, and the rate of failing."""

    def __init__(self, chain: Readable) -> None:
        self._chain, self.recurrences = chain, chain.recurrences

    def at(self, times: Times) -> Tails:
        return self._read(times)[0]

    def _read(self, times: Times) -> tuple[Tails, Array]:
        begun = times.value >= 0
        (survival, failure, density), errors = self._chain.estimate(Times(*np.where(begun, times, 0.0)))
        total = survival + failure
        tails = Tails(np.where(begun, survival / total, 1.0), begun * failure / total, begun * density)
        return tails, begun * np.where(survival < failure, errors[0], errors[1])

    def error_estimate(self, times: Times) -> Estimate:
        (tails, error), (start, length, _, slip) = self._read(times), self._chain.cycle
        share = self._chain.error - slip * (times.value <= start + length)  # the first cycle is the true one
        return tails.with_error(error + share * tails.smaller * (1 - np.log(np.maximum(tails.survival, TINY))))

    @property
    def breaks(self) -> Breaks:
        return {0.0: 0.0}
