"""Whether a long run of events is worth going on with."""

import math

import numpy as np

from relcalc.backends.montecarlo.source import OverBudgetError, Source
from relcalc.numerics.arrays import Array

_FIRST_REVIEW = 0.3  # of the allowance
_REVIEW_STEP = 1.2  # the growth of the work between reviews
_FEW = 5  # ended histories say too little about the rest
_MANY = 100  # histories, of which some should have ended by a review


class WorkForecast:
    """Where failures are rare, histories end at a steady rate, and that foretells the work that is left.

    So a hopeless run is given up early, and one that is slow but sure gets more allowance, up to the ceiling.
    """

    def __init__(self, source: Source, histories: int) -> None:
        self._source, self._histories = source, histories
        self._bulk, self._overhead = source.bulk, source.overhead
        self._review = source.spent + _FIRST_REVIEW * (source.allowance - source.spent)

    def review(self, going: int, now: Array, until: Array) -> None:
        source, ended = self._source, self._histories - going
        if source.spent < self._review or self._histories < _MANY:
            return
        self._review = source.spent * _REVIEW_STEP
        to_come = math.inf
        if ended >= _FEW:
            steps = (math.log(going) + 1) / math.log(self._histories / going)  # as a multiple of those so far
            to_come = (source.overhead - self._overhead) * steps + (source.bulk - self._bulk) * going / ended
        if source.spent + to_come <= source.ceiling:
            source.allowance = max(source.allowance, source.spent + 2 * to_come)
        elif to_come > source.ceiling and np.median(now / until) < _FIRST_REVIEW:  # and no end is in sight either
            raise OverBudgetError
