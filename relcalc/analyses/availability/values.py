"""A node's availability, dressed as a Lifetime so that the static structures can combine it.

Availability, unavailability and failure frequency obey the same rules as survival, failure and density.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times

# After one column for each time come three for the long run: as found, and at either end of its error.
# The last two show what the members' errors do to the frequency, which is not linear in them.
_LONG_RUN = 3


class LongRun(NamedTuple):
    up: float
    down: float
    frequency: float
    error: float  # absolute, of the smaller of up and down
    frequency_error: float


class Points(NamedTuple):
    up: Array
    down: Array
    error: Array


class Standing(Lifetime):
    """It knows only the times that it was made for, and `at` gives those whatever it is asked."""

    mttr_error: float | None = None  # if known better than from the other errors

    def __init__(self, tails: Tails, errors: Array, *, statistical: bool) -> None:
        self._tails, self._errors, self.statistical = tails, errors, statistical

    @classmethod
    def of(cls, points: Points, long_run: LongRun, *, statistical: bool = False) -> Self:
        up, down, frequency, error, frequency_error = long_run
        less, more = min(error, down), min(error, up)
        frequencies = frequency, frequency + frequency_error, max(frequency - frequency_error, 0.0)
        tails = Tails(
            np.append(points.up, [up, up - more, up + less]),
            np.append(points.down, [down, down + more, down - less]),
            np.append(np.zeros_like(points.up), frequencies),
        )
        return cls(tails, np.append(points.error, [error] * _LONG_RUN), statistical=statistical)

    @classmethod
    def of_lifetime(cls, lifetime: Lifetime, times: Array) -> Self:
        """Of a structure of standings, or of a life without repair."""
        asked = Times.of(np.append(times, [np.inf] * _LONG_RUN))
        return cls(lifetime.at(asked), lifetime.error_estimate(asked).density, statistical=lifetime.statistical)

    def with_frequency_error(self, more: float) -> Self:
        long_run = self.long_run()
        points = Points(*(values[:-_LONG_RUN] for values in (*self._tails[:2], self._errors)))
        widened = long_run._replace(frequency_error=long_run.frequency_error + more)
        return self.of(points, widened, statistical=self.statistical)

    def at(self, times: Times) -> Tails:
        return self._tails

    def error_estimate(self, times: Times) -> Tails:
        return self._tails._replace(density=self._errors)

    @property
    def breaks(self) -> Breaks:
        return {0.0: 0.0}

    def long_run(self) -> LongRun:
        up, down, frequency = (float(values[-_LONG_RUN]) for values in self._tails)
        spread = float(np.abs(self._tails.density[-_LONG_RUN:] - frequency).max())
        return LongRun(up, down, frequency, float(self._errors[-_LONG_RUN]), spread + self.relative_error * frequency)

    def points(self) -> Iterator[tuple[float, float, float]]:
        return zip(*(values[:-_LONG_RUN].tolist() for values in (*self._tails[:2], self._errors)), strict=True)
