"""Integrals of functions with breaks that recur. A million periods cost about as much as a hundred.

The integral over one cycle of the calendar changes smoothly from cycle to cycle, so few cycles need to be looked at.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from relcalc.numerics.arrays import Array
from relcalc.numerics.periodic.calendar import Cycle, Recurrence, cycle_of, distinct, instants
from relcalc.numerics.periodic.pieces import Integrand, Pieces, Values, integrate
from relcalc.numerics.periodic.sums import smooth_sum
from relcalc.numerics.times import Times

_FEW_CYCLES = 40  # up to so many cycles, it is quicker to integrate each than to sum by interpolation
_EXACT_CYCLE = 2000  # instants in a cycle that is worth its cost for being exact
_NEAR_CYCLE = 300  # and in one that is not
_ONE_BY_ONE = 30_000  # pieces that are taken one by one where there is no exact cycle
_MOST_PIECES = 200_000  # looked at in one sum over cycles
_LEAST_CYCLES = 150  # looked at all the same, if needed
_LATEST = 1e12  # periods: later, a float hardly tells the instants apart, and a life's kinks are too slight to matter
_BATCH = 20_000  # pieces in memory at once


def integral(
    function: Integrand, end: float, once: Iterable[float], recurrences: Sequence[Recurrence], points: int
) -> Values:
    """The integral of each row from 0 to `end`. `once` are the breaks that do not recur."""
    if not end:
        return Values(*np.zeros((2, function(Times.of(0.0)).value.shape[0])))
    starts = [each.first for each in recurrences if each.first > each.period]
    shortest = min((each.period for each in recurrences), default=end)
    edges = distinct(np.array([0.0, end, *(time for time in (*once, *starts) if 0 < time < end)]))
    parts, runs = [], list[Array]()  # the edges of each run of pieces that are taken one by one
    if cycle := window(recurrences, end):
        for low, high in pairwise(edges.tolist()):
            if (count := int((high - low) / cycle.length)) > _FEW_CYCLES:
                parts.append(_over_cycles(function, low, count, cycle, recurrences, points))
                low = min(low + count * cycle.length, high)
            inside = instants(recurrences, low, high) if high < _LATEST * shortest else np.empty(0)
            runs.append(distinct(np.r_[low, high, inside].clip(max=high)))
    else:
        runs.append(distinct(np.r_[edges, instants(recurrences, 0.0, end)].clip(max=end)))
    origins, widths = np.concatenate([each[:-1] for each in runs]), np.concatenate([np.diff(each) for each in runs])
    for start in range(0, origins.size, _BATCH):
        origin, width = origins[start : start + _BATCH], widths[start : start + _BATCH]
        value, error = integrate(function, Pieces(origin, width, np.zeros(origin.size, dtype=np.intp)), points)
        parts.append(Values(value[:, 0], error[:, 0]))
    return Values(*np.sum(parts, axis=0))


def window(recurrences: Sequence[Recurrence], end: float) -> Cycle | None:
    """The cycle to sum over, or None if every piece up to `end` is taken one by one."""
    if not recurrences:
        return None
    cycle = cycle_of(recurrences, _EXACT_CYCLE)
    if cycle.error:
        if sum(end / each.period for each in recurrences) <= _ONE_BY_ONE:
            return None
        cycle = cycle_of(recurrences, _NEAR_CYCLE)
    return cycle if end > _FEW_CYCLES * cycle.length else None


def _over_cycles(
    function: Integrand, low: float, count: int, cycle: Cycle, recurrences: Sequence[Recurrence], points: int
) -> Values:
    def cuts(start: float) -> Array:
        start = start if start < _LATEST * min(each.period for each in recurrences) else 0.0
        inside = instants(recurrences, start, start + cycle.length) - start
        return np.concatenate([[0.0], inside[inside < cycle.length * (1 - 1e-9)], [cycle.length]])

    def batch(numbers: Array) -> Values:
        starts = low + numbers * cycle.length
        edges = [cuts(start) for start in starts.tolist()] if cycle.error else [cuts(low)] * starts.size
        total = np.arange(starts.size).repeat([each.size - 1 for each in edges])
        origin = starts[total] + np.concatenate([each[:-1] for each in edges])
        width = np.concatenate([each[1:] - each[:-1] for each in edges])
        return integrate(function, Pieces(origin, width, total), points)

    def terms(numbers: Array) -> Values:
        step = max(int(_BATCH / cycle.size), 1)
        return Values(*np.concatenate([batch(numbers[at : at + step]) for at in range(0, numbers.size, step)], axis=2))

    return smooth_sum(terms, count, max(int(_MOST_PIECES / max(cycle.size, 100)), _LEAST_CYCLES))
