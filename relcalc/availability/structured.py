"""The availability of a structure function over members that fail and are repaired independently."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from relcalc.availability.base import Availability, LongRun, Points
from relcalc.numerics.arrays import EPSILON, Array
from relcalc.numerics.tails import Estimate, Tails
from relcalc.structure.function import StructureFunction, as_linear_term


class StructuredAvailability(Availability):
    def __init__(self, function: StructureFunction, members: Sequence[Availability]) -> None:
        self.function, self.members = function, members
        self.statistical = any(member.statistical for member in members)
        self._latest: tuple[bytes, Points] | None = None

    def at(self, times: Array) -> Points:
        # A block with several parents is asked the same by each. Without the memory, depth would multiply the work.
        if self._latest is None or self._latest[0] != times.tobytes():
            self._latest = times.tobytes(), self._combined([member.at(times) for member in self.members])
        return self._latest[1]

    @cached_property
    def long_run(self) -> LongRun:
        members = [member.long_run for member in self.members]
        # The frequency is not linear in the members' errors, so it is also found at either end of them.
        up, down, frequencies = self.function.combine([with_error_bounds(member) for member in members])
        error = self._combined([Points(*np.array([[each.up], [each.down], [each.error]])) for each in members]).error
        frequency = float(frequencies[0])
        spread = float(np.abs(frequencies - frequency).max()) + (self.function.relative_error + 8 * EPSILON) * frequency
        return LongRun(float(up[0]), float(down[0]), frequency, float(error[0]), spread)

    def _combined(self, members: list[Points]) -> Points:
        tails = self.function.combine([Tails(*member) for member in members])
        if not self.statistical:
            return Points(tails.survival, tails.failure, tails.density + self.function.relative_error * tails.smaller)
        widest = self.function.combine([as_linear_term(Estimate(*member), statistical=True) for member in members])
        return Points(tails.survival, tails.failure, np.minimum(widest.density, 1.0))


def with_error_bounds(long_run: LongRun) -> Tails:
    """Three columns of availability, unavailability and frequency: as found, at the worst and at the best."""
    up, down, frequency, error, frequency_error, _ = long_run
    less, more = min(error, down), min(error, up)
    return Tails(
        np.array([up, up - more, up + less]),
        np.array([down, down + more, down - less]),
        np.array([frequency, frequency + frequency_error, max(frequency - frequency_error, 0.0)]),
    )
