"""The availability of a part that is known only by its service level."""

import math

import numpy as np

from relcalc.availability.base import Availability, Intensity, LongRun, Points
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks
from relcalc.model.service_level import NEEDS_MTTR, ServiceLevel
from relcalc.numerics.arrays import EPSILON, Array


class ConstantAvailability(Availability):
    """The same at all times. Its failure frequency is unknown, which is NaN in the long run."""

    def __init__(self, level: ServiceLevel, label: str) -> None:
        self._label = label
        self._values = level.up, level.down, EPSILON * min(level.up, level.down)

    def at(self, times: Array) -> Points:
        return Points(*(np.full(times.size, value) for value in self._values))

    @property
    def long_run(self) -> LongRun:
        up, down, error = self._values
        return LongRun(up, down, math.nan, error, math.nan)

    def intensity(self, times: Array) -> Intensity:
        raise UnsolvableError(f"{self._label} has no failure rate", hint=NEEDS_MTTR)

    def breaks(self, until: float) -> Breaks:
        return {0.0: math.inf}
