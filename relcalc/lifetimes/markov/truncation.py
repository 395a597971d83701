"""The error of a life whose chain counts the moves that it leaves out as failures.

The true F(t) is below the chain's by at most the chance of having taken such a move by then.
"""

from collections.abc import Callable

import numpy as np

from relcalc.numerics.arrays import TINY, Array

TRUNCATION_MARGIN = 2.0  # on what is estimated and not bounded: the future of a history that was cut short
_STEP = 0.1  # in log time
_EARLIEST, _LATEST = 1e-3, 1e3  # times the shortest stay in a state, and times the mean life


class CutShort:
    """`read` gives rows of survival, failure, density, and the density of the histories that are cut short."""

    def __init__(self, read: Callable[[Array], Array], shortest_stay: float, mean: float) -> None:
        times = np.exp(np.arange(np.log(_EARLIEST * shortest_stay), np.log(_LATEST * mean), _STEP))
        _, failure, _, cut = read(times).T
        upper_sums = np.cumsum(np.maximum(cut, np.append(0.0, cut[:-1])) * np.diff(times, prepend=0.0))
        self._log_times, self._shares = np.log(times), upper_sums / (failure + TINY)

    def at(self, times: Array, values: Array) -> Array:
        """Relative, of the smaller tail. `values` has the rows that `read` gives at these times."""
        survival, _, density, cut = values.T
        so_far = np.interp(np.log(np.maximum(times, TINY)), self._log_times, self._shares)
        # Before the grid, both densities are powers of the time, and their ratio is near that of their integrals.
        share = np.minimum(np.maximum(so_far, cut / (density + TINY)), 1.0)
        errors: Array = TRUNCATION_MARGIN * share * (1 - np.log(np.maximum(survival, TINY)))
        return errors
