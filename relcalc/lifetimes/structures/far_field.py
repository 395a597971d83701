"""A series of many members with breaks at different times, such as staggered installations, at very many times.

Each break needs nodes of its own in an integral, so asking every member at every node costs the square of their
number. But over a window of time, the members whose breaks are far from it have a smooth cumulative hazard, which is
summed at a few nodes and interpolated. The others are passed on to the window's two halves, as in a tree code for the
N-body problem.
"""

from collections.abc import Callable

import numpy as np

from relcalc.numerics.arrays import EPSILON, Array, Indices
from relcalc.numerics.quadrature.chebyshev import lobatto
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times

FEW_TIMES = 256  # asking the members directly is quicker up to here
FEW_MEMBERS = 16
INTERPOLATION_ERROR = 256 * EPSILON  # of a cumulative hazard, relatively; its own rounding leaves little room below
_POINTS = 25

SeriesOf = Callable[[Indices, Times], Tails]  # the series of the members with these numbers, at some times


class FarField:
    def __init__(self, series_of: SeriesOf, first_break: Array, last_break: Array, *, errors: bool) -> None:
        """With `errors`, the third of the tails is an error in place of the density, and is only bounded."""
        self._series_of, self._first, self._last, self._errors = series_of, first_break, last_break, errors

    def at(self, times: Times) -> Tails:
        order = np.argsort(times.value)
        hazards = np.empty((2, order.size))
        hazards[:, order] = self._hazards(np.arange(self._first.size), times.take(order))
        cumulative, rate = hazards
        return Tails.from_hazard(cumulative, rate + INTERPOLATION_ERROR * cumulative if self._errors else rate)

    def _hazards(self, members: Indices, times: Times) -> Array:
        """Rows of the cumulative hazard and the hazard of some members, at rising times."""
        count = times.origin.size
        if count <= FEW_TIMES or members.size <= FEW_MEMBERS:
            return self._directly(members, times)
        start, end = times.value[[0, -1]]
        width = end - start
        far = (self._last[members] < start - width) | (self._first[members] > end + width)
        smooth = self._interpolated(members[far], times, start, width) if width > 0 and far.any() else None
        near = members if smooth is None else members[~far]
        halves = slice(0, count // 2), slice(count // 2, count)
        rest = np.concatenate([self._hazards(near, times.take(half)) for half in halves], axis=1)
        return rest if smooth is None else rest + smooth

    def _directly(self, members: Indices, times: Times) -> Array:
        if not members.size:
            return np.zeros((2, times.origin.size))
        tails = self._series_of(members, times)
        return np.array([tails.cumulative_hazard, np.where(tails.survival > 0, tails.density / tails.survival, 0.0)])

    def _interpolated(self, members: Indices, times: Times, start: float, width: float) -> Array | None:
        """None unless a polynomial follows the hazards to their last digits, even where they are least."""
        rule = lobatto(_POINTS)
        values = self._directly(members, Times(np.full(_POINTS, start), width * rule.nodes))
        if self._errors:
            values[1] = values[1].max()
        if not (rule.residue(values) <= INTERPOLATION_ERROR / 4 * values.min(axis=1)).all():
            return None
        position = (2 * (times.origin - start + times.offset) / width - 1).clip(-1, 1)
        found: Array = values @ rule.to_series @ np.polynomial.chebyshev.chebvander(position, _POINTS - 1).T
        return found
