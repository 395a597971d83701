"""The availability of a structure function over members that fail and are repaired independently."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from relcalc.availability.base import Availability, Intensity, LongRun, PointFailures, Points
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks, merged
from relcalc.numerics.arrays import EPSILON, Array
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import SNAP, snapped
from relcalc.structure.function import StructureFunction, as_linear_term

_JUST_BEFORE = 1 - 8 * SNAP  # a factor on a time that is too far from 1 to be taken for rounding


class StructuredAvailability(Availability):
    def __init__(self, function: StructureFunction, members: Sequence[Availability]) -> None:
        self.function, self.members = function, members
        self.statistical = any(member.statistical for member in members)
        self._latest: tuple[bytes, Points] | None = None
        self._latest_intensity: tuple[bytes, Intensity] | None = None
        self._breaks: dict[float, Breaks] = {}
        self._point_failures: dict[float, PointFailures] = {}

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
        known = self.function.coherent and not any(np.isnan(each.frequency) for each in members)
        frequency = float(frequencies[0]) if known else np.nan
        spread = float(np.abs(frequencies - frequency).max()) + (self.function.relative_error + 8 * EPSILON) * frequency
        return LongRun(float(up[0]), float(down[0]), frequency, float(error[0]), spread)

    def intensity(self, times: Array) -> Intensity:
        if not self.function.coherent:
            raise UnsolvableError("under 'not' a repair can fail the system, and such failures are not counted")
        if self._latest_intensity is None or self._latest_intensity[0] != times.tobytes():
            members = [(member.at(times), member.intensity(times)) for member in self.members]
            self._latest_intensity = times.tobytes(), combined_intensity(self.function, members)
        return self._latest_intensity[1]

    def breaks(self, until: float) -> Breaks:
        if until not in self._breaks:
            self._breaks = {until: merged(item for member in self.members for item in member.breaks(until).items())}
        return self._breaks[until]

    def point_failures(self, until: float) -> PointFailures:
        if until not in self._point_failures:
            self._point_failures = {until: self._at_instants([each.point_failures(until) for each in self.members])}
        return self._point_failures[until]

    def _at_instants(self, members: list[PointFailures]) -> PointFailures:
        """Members may fail together, so this is the rise of the unavailability. Repairs at that instant come after."""
        times = np.array(list(merged((time, 0.0) for member in members for time in member.times.tolist())))
        if not times.size:
            return PointFailures.none()
        earlier, later = [], []
        for member, failures in zip(self.members, members, strict=True):
            up, down, error = np.where(times > 0, member.at(times * _JUST_BEFORE), Points.always_up(times))
            mass, mass_error = np.zeros((2, times.size))
            place = np.searchsorted(times, snapped(failures.times, times, failures.times))
            mass[place], mass_error[place] = failures.mass, failures.error
            mass = np.minimum(mass, up)
            earlier.append(Points(up, down, error))
            later.append(Points(up - mass, down + mass, error + mass_error))
        before, after = self._combined(earlier), self._combined(later)
        mass = np.where(after.down < 0.5, after.down - before.down, before.up - after.up)
        return PointFailures(*np.array([times, mass, before.error + after.error])[:, mass > 0])

    def _combined(self, members: list[Points]) -> Points:
        tails = self.function.combine([Tails(*member) for member in members])
        if not self.statistical:
            return Points(tails.survival, tails.failure, tails.density + self.function.relative_error * tails.smaller)
        widest = self.function.combine([as_linear_term(Estimate(*member), statistical=True) for member in members])
        return Points(tails.survival, tails.failure, np.minimum(widest.density, 1.0))


def combined_intensity(function: StructureFunction, members: Sequence[tuple[Points, Intensity]]) -> Intensity:
    """The sum of Birnbaum importance × intensity. Its error comes from the intensities' and from the importances'."""
    columns = []
    for (up, down, error), (rate, rate_error) in members:
        less, more = np.minimum(error, down), np.minimum(error, up)
        rows = [up, up, up - more, up + less], [down, down, down + more, down - less], [rate, rate_error, rate, rate]
        columns.append(Tails(*map(np.concatenate, rows)))
    value, error, worst, best = function.combine(columns).density.reshape(4, -1)
    spread = np.nan_to_num(np.maximum(np.abs(worst - value), np.abs(best - value)))
    return Intensity(value, error + spread + (function.relative_error + 8 * EPSILON) * value)


def with_error_bounds(long_run: LongRun) -> Tails:
    """Three columns of availability, unavailability and frequency: as found, at the worst and at the best."""
    up, down, frequency, error, frequency_error, _ = long_run
    less, more = min(error, down), min(error, up)
    return Tails(
        np.array([up, up - more, up + less]),
        np.array([down, down + more, down - less]),
        np.array([frequency, frequency + frequency_error, max(frequency - frequency_error, 0.0)]),
    )
