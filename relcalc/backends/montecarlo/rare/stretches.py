"""The cumulative hazard that a system gains over some time, cell by cell, and how well that is known."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from relcalc.backends.montecarlo import intervals
from relcalc.backends.montecarlo.rare.survey import Survey
from relcalc.backends.montecarlo.rare.window import ENDED, FAILURES, Window
from relcalc.numerics.arrays import Array, quiet

CERTAIN = 1 - 1e-15  # the chance of failing in a cell that no history outlasts


class Stretch(ABC):
    times: Array  # at which its cells end
    gains: Array  # in each cell
    biases: Array  # bounds on the errors of the gains that more samples would not shrink
    histories: float  # the plain ones behind it
    samples: int
    is_coarse = False  # its cells are so wide that the hazard rate may change much within one

    @property
    @abstractmethod
    def errors(self) -> Array:
        """The half-width for the hazard gained from its start to the end of each cell."""

    @abstractmethod
    def error_of(self, weights: Array) -> float:
        """The half-width for a weighted sum of the gains."""


class Watched(Stretch):
    """What one window found, with each batch's deviation from that (the delta method)."""

    @quiet()
    def __init__(self, window: Window, found: Survey) -> None:
        flux, ended = found.scores[FAILURES], found.scores[ENDED]
        alive = np.maximum(1 - (np.cumsum(ended, axis=1) - ended), 0.0)  # as each cell begins
        survivors = alive.mean(axis=0)
        is_seen = survivors > 0.5 / found.histories
        chance = np.where(is_seen, np.minimum(flux.mean(axis=0) / survivors, CERTAIN), CERTAIN)
        slope = np.where(is_seen & (chance < CERTAIN), 1 / (survivors * (1 - chance)), 0.0)
        cells = slice(1 if window.times[0] else 0, None)  # a window from 0 has a cell for that instant
        self.times = np.array(window.times)[cells]
        self.gains = -np.log1p(-chance)[cells]
        self.biases = np.zeros_like(self.gains)
        self.deviations = ((flux - chance * alive) * slope)[:, cells]
        self.histories, self.samples = found.histories, found.samples
        self._hits = np.count_nonzero(np.cumsum(flux[:, cells], axis=1), axis=0)

    @cached_property
    def errors(self) -> Array:
        errors = intervals.of_batches(np.cumsum(self.deviations, axis=1))
        return intervals.with_few_hits(errors, np.cumsum(self.gains), self._hits, len(self.deviations))

    def error_of(self, weights: Array) -> float:
        return float(intervals.of_batches((self.deviations * weights).sum(axis=1, keepdims=True))[0])


class Spanned(Watched):
    """One wide cell, whose mean hazard rate is that of a short window in histories with late starts all over it."""

    is_coarse = True

    def __init__(self, window: Window, found: Survey, start: float, end: float) -> None:
        super().__init__(window, found)
        self.rate = float(self.gains[0]) / (window.times[1] - window.times[0])
        widening = (end - start) / (window.times[1] - window.times[0])
        self.times, self.gains, self.deviations = np.array([end]), widening * self.gains, widening * self.deviations


class Derived(Stretch):
    """Calculated from simulated figures. A row of `shifts` is what the half-width of one of those does to the gains."""

    histories = np.inf

    def __init__(self, times: Array, gains: Array, shifts: Array, biases: Array, samples: int) -> None:
        self.times, self.gains, self._shifts, self.biases, self.samples = times, gains, shifts, biases, samples

    @cached_property
    def errors(self) -> Array:
        return np.asarray(np.hypot.reduce(np.cumsum(self._shifts, axis=1), axis=0, initial=0.0))

    def error_of(self, weights: Array) -> float:
        return float(np.hypot.reduce(self._shifts @ weights, initial=0.0))
