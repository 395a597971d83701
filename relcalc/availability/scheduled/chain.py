"""The availability of a Markov chain with tests and replacements."""

import numpy as np

from relcalc.availability.base import PointFailures
from relcalc.availability.scheduled.base import Course, Cyclic, Detail
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks
from relcalc.numerics.periodic.approximation import Readable
from relcalc.numerics.periodic.pieces import Values
from relcalc.numerics.times import Times


class ChainAvailability(Cyclic):
    """The chain's readings are `up`, `down`, `rate`, `tripped` and `trip_rate`, as in a Course."""

    def __init__(self, chain: Readable) -> None:
        self._chain, self.recurrences, self.period = chain, chain.recurrences, chain.cycle.length
        self.cycles = {self.period: chain.settled_breaks}

    def course(self, times: Times, detail: Detail) -> Course:
        start, length, _, slip = self._chain.cycle
        if slip and times.value.max() > start + length:
            raise UnsolvableError(
                f"its intervals have no common multiple, so it is known only up to {start + length:g}"
            )
        return _course(self._chain.estimate(times), self._chain.error - slip)

    def in_the_limit(self, times: Times) -> Course:
        return _course(self._chain.estimate(times, settled=True), self._chain.error)

    def single_breaks(self, until: float) -> Breaks:
        return {0.0: 0.0}

    def point_failures(self, until: float) -> PointFailures:
        _, down, error = self.at(np.zeros(1))
        return PointFailures(np.zeros(1), down, error) if down[0] else PointFailures.none()


def _course(estimate: Values, share: float) -> Course:
    readings, (_, error, rate_error, _, trip_error) = estimate
    up, down, rate, tripped, trip_rate = readings / (readings[0] + readings[1])
    rate_error = np.maximum(rate_error, trip_error) + share * rate
    return Course(up, down, error + share * np.minimum(up, down), rate, rate_error, tripped, trip_rate)
