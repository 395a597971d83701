"""The error of a life whose chain counts the moves that it leaves out as failures.

The true F(t) is below the chain's by at most the chance of having taken such a move by then.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import TINY, Array

TRUNCATION_MARGIN = 2.0  # on what is estimated and not bounded: the future of a history that was cut short
_STEP = 0.1  # in log time
_EARLIEST, _LATEST = 1e-3, 1e3  # times the shortest stay in a state, and times the mean life
_BRIEF = 0.1  # of the mean life: a head start so short raises the late tail by less than the margin


class LeftOut(NamedTuple):
    rate: Array  # the part of each state's rate of failure that stands in for moves which the chain leaves out
    head_start: float  # for how long the states that they lead to may be healthier than those that are listed

    def may_outlast(self, mean: float) -> bool:
        """Whether the late tail of a life with this mean may come from the histories that are cut short."""
        return self.head_start > _BRIEF * mean


class CutShort:
    """`read` gives rows of survival, failure, density, and the density of the histories that are cut short."""

    def __init__(self, read: Callable[[Array], Array], shortest_stay: float, mean: float, left_out: LeftOut) -> None:
        self._may_outlast = left_out.may_outlast(mean)
        times = np.exp(np.arange(np.log(_EARLIEST * shortest_stay), np.log(_LATEST * mean), _STEP))
        _, failure, _, cut = read(times).T
        upper_sums = np.cumsum(np.maximum(cut, np.append(0.0, cut[:-1])) * np.diff(times, prepend=0.0))
        self._log_times, self._shares = np.log(times), upper_sums / (failure + TINY)

    def at(self, times: Array, values: Array) -> Array:
        """The relative error of the smaller tail. `values` has the rows that `read` gives at these times."""
        survival, failure, density, cut = values.T
        so_far = np.interp(np.log(np.maximum(times, TINY)), self._log_times, self._shares)
        # Before the grid, both densities are powers of the time, and their ratio is near that of their integrals.
        share = np.minimum(np.maximum(so_far, cut / (density + TINY)), 1.0)
        errors: Array = TRUNCATION_MARGIN * share * (1 - np.log(np.maximum(survival, TINY)))
        if self._may_outlast:  # all of them may still be going
            errors += np.minimum(so_far * failure / (survival + TINY), 1.0)
        return errors
