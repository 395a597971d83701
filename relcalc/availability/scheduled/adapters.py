"""Any availability as a scheduled one."""

import math

import numpy as np

from relcalc.availability.base import Availability, LongRun, PointFailures
from relcalc.availability.scheduled.base import Course, Detail, Phases, Scheduled
from relcalc.availability.transforms import InstalledLater, Unrepaired
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks, merged
from relcalc.lifetimes.periodic.base import recurrences_of
from relcalc.numerics.times import Times


def scheduled(availability: Availability) -> Scheduled:
    if availability.statistical:
        raise UnsolvableError("a part of it is solved only by simulation")
    if isinstance(availability, Scheduled):
        return availability
    if isinstance(availability, InstalledLater):
        return _Delayed(availability)
    return _Unscheduled(availability)


class _Wrapped(Scheduled):
    def __init__(self, whole: Availability) -> None:
        self._whole = whole

    @property
    def long_run(self) -> LongRun:
        return self._whole.long_run

    def point_failures(self, until: float) -> PointFailures:
        return self._whole.point_failures(until)


class _Unscheduled(_Wrapped):
    """In the long run it is the same at every time."""

    def __init__(self, whole: Availability) -> None:
        super().__init__(whole)
        self.recurrences = recurrences_of(whole.lifetime) if isinstance(whole, Unrepaired) else ()

    def course(self, times: Times, detail: Detail) -> Course:
        distinct, which = np.unique(times.value, return_inverse=True)
        rows = (*self._whole.at(distinct), *(self._whole.intensity(distinct) if detail else ()))
        return Course.of(*np.array(rows)[:, which])

    def settled(self, phases: Phases, size: int) -> Course:
        return Course.constant(self.long_run, size)

    def single_breaks(self, until: float) -> Breaks:
        return self._whole.breaks(until)

    def point_failures(self, until: float) -> PointFailures:
        """A life that is renewed has the point masses of its first cycles again in every later one."""
        whole = self._whole
        if not self.recurrences or not isinstance(whole, Unrepaired):
            return whole.point_failures(until)
        if not _jumps(
            whole, [first + period * cycles for first, period in self.recurrences for cycles in (0, 1)]
        ).mass.size:
            return whole.point_failures(until)
        return _jumps(whole, list(self.breaks(until)))


def _jumps(whole: Unrepaired, times: list[float]) -> PointFailures:
    before, after = (whole.lifetime.error_estimate(side(times)) for side in (Times.just_before, Times.of))
    mass = np.where(after.failure < 0.5, after.failure - before.failure, before.survival - after.survival)
    error = before.error + after.error
    return PointFailures(*np.array([times, mass, error])[:, mass > error])


class _Delayed(_Wrapped):
    def __init__(self, whole: InstalledLater) -> None:
        super().__init__(whole)
        self._inner, self._delay = inner, delay = scheduled(whole.inner), whole.delay
        self.recurrences = [each.later(delay) for each in inner.recurrences]
        self.cycles = {period: [each.later(delay) for each in breaks] for period, breaks in inner.cycles.items()}

    def course(self, times: Times, detail: Detail) -> Course:
        rows, started = np.array(Course.of(np.ones(times.origin.size))), times.since(self._delay) >= 0
        if started.any():
            origin, offset = times.take(started)
            rows[:, started] = self._inner.course(Times(Times.of(origin).since(self._delay), offset), detail)
        return Course(*rows)

    def settled(self, phases: Phases, size: int) -> Course:
        shifted = {
            period: Times(origin + (period - math.fmod(self._delay, period)), offset)
            for period, (origin, offset) in phases.items()
        }
        return self._inner.settled(shifted, size)

    def single_breaks(self, until: float) -> Breaks:
        inner = self._inner.single_breaks(until - self._delay) if until >= self._delay else {}
        return merged([(0.0, math.inf), *((time + self._delay, order) for time, order in inner.items())])
