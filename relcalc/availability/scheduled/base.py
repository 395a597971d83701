"""The interface of a node's availability when it, or a node beside it, follows a calendar."""

import math
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from relcalc import limits
from relcalc.availability.base import Availability, Intensity, LongRun, Points
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks, merged
from relcalc.numerics.arrays import Array
from relcalc.numerics.periodic.calendar import Recurrence, instants
from relcalc.numerics.periodic.integral import integral
from relcalc.numerics.periodic.pieces import Values
from relcalc.numerics.times import Times

POINTS = 17  # of a panel, in an integral of unavailability

Phases = Mapping[float, Times]  # for some periods, the times at which to read the parts that repeat with them


class Detail(IntEnum):
    """How much of a Course is asked for. The rest is left 0."""

    POINTS = 0
    FAILURES = 1
    TRIPS = 2


class Course(NamedTuple):
    """A node at some times."""

    up: Array
    down: Array
    error: Array  # of the smaller of the two
    rate: Array  # the failure intensity
    rate_error: Array
    tripped: Array  # the chance that the tested components which are known to be down would fail it alone
    trip_rate: Array  # the part of `rate` that leaves it tripped

    @classmethod
    def of(cls, *rows: Array) -> Self:
        return cls(*rows, *np.zeros((len(cls._fields) - len(rows), rows[0].size)))

    @classmethod
    def constant(cls, long_run: LongRun, size: int) -> Self:
        up, down, frequency, error, frequency_error, _ = long_run
        return cls.of(*np.array([[up], [down], [error], [frequency], [frequency_error]]).repeat(size, axis=1))

    @property
    def points(self) -> Points:
        return Points(self.up, self.down, self.error)

    @property
    def intensity(self) -> Intensity:
        return Intensity(self.rate, self.rate_error)

    def as_integrand(self) -> Values:
        return Values(np.array([self.up, self.down, self.rate]), np.array([self.error, self.error, self.rate_error]))


class Scheduled(Availability):
    """At the instant of a test or a replacement it gives the values just before."""

    recurrences: Sequence[Recurrence] = ()  # the breaks that recur
    cycles: Mapping[float, Sequence[Recurrence]] = {}  # the periods that last into the long run, and their breaks

    @abstractmethod
    def course(self, times: Times, detail: Detail) -> Course: ...

    @abstractmethod
    def settled(self, phases: Phases, size: int) -> Course:
        """The limit after many cycles, with its failures. It is averaged over the periods that `phases` lacks."""

    @abstractmethod
    def single_breaks(self, until: float) -> Breaks:
        """The `breaks` that do not recur."""

    def at(self, times: Array) -> Points:
        return self.course(Times.of(times), Detail.POINTS).points

    def intensity(self, times: Array) -> Intensity:
        return self.course(Times.of(times), Detail.FAILURES).intensity

    def breaks(self, until: float) -> Breaks:
        refuse_many(sum(each.count(until) for each in self.recurrences))
        recurring = instants(self.recurrences, 0.0, until).tolist()
        return merged([*self.single_breaks(until).items(), *((time, 0.0) for time in recurring)])


class Cyclic(Scheduled):
    """A node that settles into one cycle."""

    period: float

    @abstractmethod
    def in_the_limit(self, times: Times) -> Course:
        """The values so many whole periods later that the start is forgotten, with `Detail.FAILURES`."""

    def settled(self, phases: Phases, size: int) -> Course:
        return self.in_the_limit(phases[self.period]) if self.period in phases else Course.constant(self.long_run, size)

    @cached_property
    def long_run(self) -> LongRun:
        breaks = within_period(self.cycles[self.period])
        totals = integral(lambda times: self.in_the_limit(times).as_integrand(), self.period, (), breaks, POINTS)
        up, down, error, rate, rate_error, *_ = (float(each[0]) for each in averaged(totals, self.period))
        return LongRun(up, down, rate, error, rate_error)


def within_period(recurrences: Sequence[Recurrence]) -> list[Recurrence]:
    """The same instants, as if they had recurred from time 0."""
    return list({Recurrence(math.fmod(first, period) or period, period) for first, period in recurrences})


def averaged(totals: Values, length: float) -> Course:
    """From the integrals of `Course.as_integrand`."""
    (up, down, rate), (up_error, down_error, rate_error) = (each.reshape(3, -1) / length for each in totals)
    whole = up + down
    return Course.of(up / whole, down / whole, np.where(up < down, up_error, down_error), rate, rate_error)


def refuse_many(count: float) -> None:
    if count > limits.CALENDAR_INSTANTS:
        raise UnsolvableError(
            f"it has more than {limits.CALENDAR_INSTANTS:,} tests and replacements to list one by one"
        )
