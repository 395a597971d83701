"""The interface of a node that may fail and be restored many times."""

from abc import ABC, abstractmethod
from typing import NamedTuple, Self

import numpy as np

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


class Availability(ABC):
    """Callers hold `numerics.arrays.quiet()`."""

    statistical = False  # estimated from a sample, so errors are half-widths of 95% intervals

    @abstractmethod
    def at(self, times: Array) -> Points:
        """For one or more times from 0 on. Raises UnsolvableError if they cannot be found."""

    @property
    @abstractmethod
    def long_run(self) -> LongRun: ...
