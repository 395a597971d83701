"""Measures the error of a chain's late tail, by its high moments.

The late tail comes from the histories that stayed healthy, whose states were long too rare to be followed closely.
E[T^k] weighs the curve around the time k / hazard, and linear solves give it with no such loss.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import Array
from relcalc.numerics.markov.chain import TooHardError
from relcalc.numerics.markov.occupation import Solver

_STEP = 0.004  # in log time
_GRID = np.arange(-8.0, 70.0, _STEP)  # from the mean
_ORDERS = range(8, 129, 8)
_DEEPEST = 1e-35
_UNCHECKED = 1e-5


class TailErrorCheck(NamedTuple):
    times: Array
    errors: Array  # relative; each holds up to its time, and the last one for ever

    def at(self, times: Array) -> Array:
        return self.errors[np.minimum(np.searchsorted(self.times, times), self.times.size - 1)]


def check_tail(
    read: Callable[[Array], Array], solver: Solver, stays: Array, exits: Array, until: float
) -> TailErrorCheck:
    """`read` gives rows of survival, failure and density. The curve is one exponential from the time `until`."""
    unit = float(stays.sum())
    times = np.minimum(unit * np.exp(_GRID), 1e300)
    values = read(times)
    masses, shares = np.log(values[:, 2] * times * _STEP), stays / unit
    rows, logarithm, order = [(0.0, 0.0)], math.log(unit), 0
    for checked in _ORDERS:
        try:
            while order < checked:  # E[(T / unit)^k] = k! start (-Q unit)^-k (-Q)^-1 exits
                stays, order = solver(shares, stays), order + 1
                shares, logarithm = stays / stays.sum(), logarithm + math.log(order * stays.sum() / unit)
        except TooHardError:
            rows.append((math.inf, _UNCHECKED))
            break
        terms = np.exp(masses + order * _GRID - logarithm) / (shares @ exits)
        peak = int(terms.argmax())
        rows.append((float(times[peak]), float(np.fmin(3 * abs(terms.sum() - 1), 1.0))))
        if times[peak] > 2 * until or values[peak, 2] * times[peak] < _DEEPEST:
            break
    return TailErrorCheck(*np.maximum.accumulate(np.array(rows)).T)
