"""An item that is failed from the start, or else never fails."""

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.fixed import Fixed
from relcalc.lifetimes.families.formula import Formula
from relcalc.model import laws
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times


class Probability(Formula):
    parameters = ("failure", "success")
    discrete = True

    def __init__(self, failure: float, success: float) -> None:
        self.failure, self.success = failure, success

    def at(self, times: Times) -> Tails:
        started = times.value >= 0
        failure = np.where(started, self.failure, 0.0)
        return Tails(np.where(started, self.success, 1.0), failure, np.zeros_like(failure))

    @property
    def breaks(self) -> Breaks:
        return {0.0: 0.0}


def lifetime(law: laws.Probability) -> Lifetime:
    return Probability(law.failure, law.success) if law.success > 0 else Fixed(0.0)
