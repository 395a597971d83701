"""The interface of a node that may fail and be restored many times."""

from abc import ABC, abstractmethod
from typing import NamedTuple, Self

import numpy as np

from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks
from relcalc.numerics.arrays import Array


class LongRun(NamedTuple):
    """Averages over all time. Errors are absolute."""

    up: float
    down: float
    frequency: float  # failures in a unit of time
    error: float  # of the smaller of up and down
    frequency_error: float
    mttr_error: float | None = None  # if known better than from the other errors


class Points(NamedTuple):
    """Availability and unavailability at some times, and the absolute error of the smaller."""

    up: Array
    down: Array
    error: Array

    @classmethod
    def always_up(cls, times: Array) -> Self:
        return cls(np.ones_like(times), np.zeros_like(times), np.zeros_like(times))

    @classmethod
    def from_relative(cls, values: Array, errors: Array) -> Self:
        """From rows of availability and unavailability, and their relative errors."""
        up, down = values.T / values.sum(axis=1)
        return cls(up, down, errors * np.minimum(up, down))


class Intensity(NamedTuple):
    """Expected failures in a unit of time at some times, without the point masses, and the absolute error."""

    value: Array
    error: Array


class PointFailures(NamedTuple):
    """The instants, in rising order, at which a node fails with a positive chance; the chances; their errors."""

    times: Array
    mass: Array
    error: Array

    @classmethod
    def none(cls) -> Self:
        return cls(*np.empty((3, 0)))


class Aftermath(NamedTuple):
    """What follows a failure, or a moment of being down, in the long run. Past the last lag, the long run holds."""

    lags: Array  # rising from 0, and so close that straight lines join the values to a few percent
    down_after_failure: Array
    extra_failures: Array  # expected up to each lag after a failure, less the long-run frequency × the lag
    down_after_down: Array
    rate_after_down: Array  # the failure intensity
    # Where failures differ in what follows them, early ones may be unlike these averages. Both are 0 if all are alike.
    highest_rate: float = 0.0  # of failure, in any working state
    longest_stay: float = 0.0  # the longest mean stay in a failed state


class Availability(ABC):
    """Callers hold `numerics.arrays.quiet()`.

    The expected number of failures up to T is the integral of `intensity` plus the masses of `point_failures(T)`.
    A subclass that gives `intensity` must also give `breaks`, and `point_failures` if it has any.
    """

    statistical = False  # estimated from a sample, so errors are half-widths of 95% intervals

    @abstractmethod
    def at(self, times: Array) -> Points:
        """For one or more times from 0 on. Raises UnsolvableError if they cannot be found."""

    @property
    @abstractmethod
    def long_run(self) -> LongRun: ...

    def intensity(self, times: Array) -> Intensity:
        """The unconditional failure intensity w(t), for one or more times from 0 on. It may be infinite at a break."""
        raise UnsolvableError("the method that solves its availability gives no failure intensity over time")

    def breaks(self, until: float) -> Breaks:
        """The times from 0 to `until` at which the unavailability or the expected number of failures is not smooth.

        Orders are those of `Lifetime.breaks`: 0 for a jump, 1 for a kink, infinity beside a narrow peak. Time 0 is
        always listed. Kinks of high order may be left out, so an integral between breaks must still be adaptive.
        """
        raise UnsolvableError("the method that solves its availability cannot follow it over a span of time")

    def point_failures(self, until: float) -> PointFailures:
        """Those from 0 to `until`, both included: the end of a fixed life, say, or a `probability` part at 0."""
        return PointFailures.none()

    @property
    def aftermath(self) -> Aftermath:
        """It tells how the failures of a group that holds this node come in clusters."""
        raise UnsolvableError("one of its parts has no steady pattern of failures that is known")
