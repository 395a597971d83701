"""The life of a node that is made new at regular times, for as long as it has not failed: R(T)^k R(t - kT)."""

from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.lifetimes.periodic.base import Periodic, recurrences_of
from relcalc.numerics.arrays import EPSILON, TINY, Array
from relcalc.numerics.periodic.calendar import instants, locate, recurring
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times


class Renewed(Periodic):
    """`first` lasts until `first_renewal`. After that, a `new` life begins every `period`."""

    def __init__(self, first: Lifetime, first_renewal: float, new: Lifetime, period: float) -> None:
        self._first, self._first_renewal, self._new, self._period = first, first_renewal, new, period
        pattern = recurring(new.breaks, recurrences_of(new), period)
        self._edges = np.r_[0.0, instants(pattern, 0.0, period)[:-1], period]
        self.recurrences = pattern if first_renewal == period else [each.later(first_renewal) for each in pattern]

    def at(self, times: Times) -> Tails:
        return Tails(*self._read(times, errors=False))

    def error_estimate(self, times: Times) -> Estimate:
        return Estimate(*self._read(times, errors=True))

    @cached_property
    def _hazards(self) -> Array:
        """The cumulative hazard of the first stretch and of each later one, and a second row of their errors."""
        stretches = (self._first, self._first_renewal), (self._new, self._period)
        survival, failure, error = np.hstack([life.error_estimate(Times.of(span)) for life, span in stretches])
        return np.array([Tails(survival, failure, error).cumulative_hazard, error / np.maximum(survival, TINY)])

    def _read(self, times: Times, *, errors: bool) -> Array:
        rows = np.empty((3, times.origin.size))
        early = times.since(self._first_renewal) < 0
        if early.any():
            rows[:, early] = (self._first.error_estimate if errors else self._first.at)(times.take(early))
        if early.all():
            return rows
        times = times.take(~early)
        endless = np.isinf(times.value)
        finite = Times(*np.where(endless, [[self._first_renewal], [0.0]], times))
        cycles, piece, offset = locate(finite, self._first_renewal, self._edges, before=False)
        cycles[endless] = np.inf
        survival, failure, last = (self._new.error_estimate if errors else self._new.at)(
            Times(self._edges[piece], offset)
        )
        hazard, hazard_error = (
            first + np.where((cycles > 0) & (each > 0), cycles * each, 0.0) for first, each in self._hazards
        )
        reached = np.exp(-hazard)
        survival, failure, last = reached * survival, reached * failure - np.expm1(-hazard), reached * last
        if errors:
            last += survival * (hazard_error + 4 * EPSILON * hazard) + 4 * EPSILON * np.minimum(survival, failure)
        rows[:, ~early] = survival, failure, np.where(reached > 0, last, 0.0)
        return rows

    @cached_property
    def breaks(self) -> Breaks:
        early = [(time, order) for time, order in self._first.breaks.items() if time < self._first_renewal]
        return merged(
            [(0.0, 1.0), *early, *([] if self._first_renewal == self._period else [(self._first_renewal, 1.0)])]
        )
