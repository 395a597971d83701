"""The edge of the Pearson plane, where all the mass stands at one or two times."""

import math

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.pearson.equation import time_at
from relcalc.lifetimes.moments import Moments
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times


class PointMasses(Lifetime):
    """One time if the variance is 0; else the two that have the mean, the variance and the skewness."""

    discrete = True

    def __init__(self, moments: Moments) -> None:
        self.moments = moments
        skewness = moments.skewness or 0.0
        self.type = "two-point" if moments.variance > 0 else "point"
        # In sd from the mean, the times are the roots of x² - skewness x - 1, whose product is -1.
        far = (abs(skewness) + math.hypot(skewness, 2)) / 2
        below, above = (1 / far, far) if skewness >= 0 else (far, 1 / far)
        self._early, self._late = time_at(moments, -below), time_at(moments, above)
        self._early_mass, self._late_mass = above / (below + above), below / (below + above)

    def at(self, times: Times) -> Tails:
        stages = [times.since(self._late) >= 0, times.since(self._early) >= 0]
        survival = np.select(stages, [0.0, self._late_mass], 1.0)
        return Tails(survival, np.select(stages, [1.0, self._early_mass], 0.0), np.zeros_like(survival))

    @property
    def breaks(self) -> Breaks:
        return {self._early: 0.0, self._late: 0.0}
