"""A process that is not Markov, read from several periodic chains that approximate it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relcalc.errors import UnsolvableError
from relcalc.numerics.arrays import Array
from relcalc.numerics.periodic.calendar import Recurrence
from relcalc.numerics.periodic.chain import PeriodicChain
from relcalc.numerics.periodic.pieces import Values
from relcalc.numerics.times import SNAP, Times


class Weights(NamedTuple):
    """Linear combinations of the chains' readings, with a column for each chain."""

    value: Array
    error: Array  # the largest of these rows is the error
    transient: Array  # and the largest of these adds to it for a while after each disturbance
    transient_lasts: float


class Approximation:
    """The chains have the same calendar and readings. Time 0 and the instants of `disturbances` start transients."""

    def __init__(self, chains: Sequence[PeriodicChain], weights: Weights, disturbances: Sequence[Recurrence]) -> None:
        self._chains, self._weights, self._disturbances = chains, weights, disturbances
        finest = chains[-1]
        self.cycle, self.recurrences, self.settled_breaks = finest.cycle, finest.recurrences, finest.settled_breaks
        if any(chain.cycle != self.cycle for chain in chains):
            raise UnsolvableError("its intervals have no short common multiple, and a repair is not phase-type")
        rounding = np.abs(weights.value) @ [chain.error - self.cycle.error for chain in chains]
        self.error = float(rounding) + self.cycle.error

    def estimate(self, times: Times, *, settled: bool = False) -> Values:
        """As `PeriodicChain.estimate`."""
        readings = np.array([chain.read(times, settled=settled) for chain in self._chains])
        value, error, transient = (np.tensordot(rows, readings, axes=1) for rows in self._weights[:3])
        disturbed = self._since_disturbance(times.value, settled=settled) < self._weights.transient_lasts
        return Values(np.maximum(value, 0.0), np.abs(error).max(axis=0) + disturbed * np.abs(transient).max(axis=0))

    def _since_disturbance(self, times: Array, *, settled: bool) -> Array:
        """The time since the last disturbance. One that falls at the time itself has not yet happened."""
        since = np.full(times.size, np.inf) if settled else times
        for first, period in self._disturbances:
            lag = times * (1 - SNAP) - first
            since = np.where(settled | (lag > 0), np.fmin(since, lag % period), since)
        return since


Readable = PeriodicChain | Approximation
