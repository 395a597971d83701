"""The availability of a node that is made new at each multiple of a period, failed or not."""

from functools import cached_property

import numpy as np

from relcalc.availability.base import LongRun, PointFailures
from relcalc.availability.scheduled.base import Course, Cyclic, Detail, Phases, Scheduled, refuse_many
from relcalc.lifetimes.base import Breaks
from relcalc.numerics.arrays import Array
from relcalc.numerics.periodic.calendar import instants, locate, recurring
from relcalc.numerics.times import SNAP, Times

_MISPLACED = 10  # a member's importance at one instant of a cycle may be this many times its mean


class RenewedAvailability(Cyclic):
    """It follows `first` in the first period, and `new` in each later one."""

    def __init__(self, first: Scheduled, new: Scheduled, period: float) -> None:
        self._first, self._new, self.period = first, new, period
        refuse_many(sum(each.count(period) for each in new.recurrences))
        self.recurrences = recurring(new.single_breaks(period), new.recurrences, period)
        self.cycles = {period: self.recurrences}
        self._edges = np.r_[0.0, instants(self.recurrences, 0.0, period)[:-1], period]

    @cached_property
    def _steps(self) -> PointFailures:
        return self._new.point_failures(self.period)

    def course(self, times: Times, detail: Detail) -> Course:
        cycles, within = self._within(times)
        if self._first is self._new:
            return self._new.course(within, detail)
        rows = np.empty((len(Course._fields), cycles.size))
        for node, which in (self._first, cycles == 0), (self._new, cycles > 0):
            if which.any():
                rows[:, which] = node.course(within.take(which), detail)
        return Course(*rows)

    def in_the_limit(self, times: Times) -> Course:
        within = self._within(times)[1]
        if self._counts_failures:
            return self._new.course(within, Detail.FAILURES)
        return self._new.course(within, Detail.POINTS)._replace(rate=np.full(within.origin.size, np.nan))

    @property
    def _counts_failures(self) -> bool:
        return not np.isnan(self._new.long_run.frequency)

    def settled(self, phases: Phases, size: int) -> Course:
        """A course has no point masses, so theirs are spread over the period, and may count for more or for nothing."""
        course = super().settled(phases, size)
        if self.period not in phases or not self._counts_failures:
            return course
        spread = float(self._steps.mass.sum()) / self.period
        return course._replace(rate=course.rate + spread, rate_error=course.rate_error + _MISPLACED * spread)

    def _within(self, times: Times) -> tuple[Array, Times]:
        """The periods that are over, and the times in the present one."""
        cycles, piece, offset = locate(times, 0.0, self._edges, before=True)
        on_edge = offset == np.diff(self._edges)[piece]
        return cycles, Times(self._edges[piece + on_edge], np.where(on_edge, 0.0, offset))

    @cached_property
    def long_run(self) -> LongRun:
        found = super().long_run
        if not self._counts_failures:
            return found._replace(frequency=np.nan)
        steps = self._steps
        return found._replace(
            frequency=found.frequency + float(steps.mass.sum()) / self.period,
            frequency_error=found.frequency_error + float(steps.error.sum()) / self.period,
        )

    def single_breaks(self, until: float) -> Breaks:
        return {0.0: 0.0} if self._first is self._new else self._first.breaks(min(until, self.period))

    def point_failures(self, until: float) -> PointFailures:
        first, steps = self._first.point_failures(min(until, self.period)), self._steps
        if not steps.times.size:
            return first
        refuse_many(until / self.period * steps.times.size)
        starts = self.period * np.arange(1, until * (1 + SNAP) // self.period + 1)
        later = [np.add.outer(starts, steps.times).ravel(), *(np.tile(row, starts.size) for row in steps[1:])]
        rows = np.hstack([first, later])
        return PointFailures(*rows[:, rows[0] <= until * (1 + SNAP)])
