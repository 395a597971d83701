"""A life whose distribution has breaks that recur for ever."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.moments import INFINITE, Moments
from relcalc.lifetimes.tail_quadrature import LEVEL_SLACK
from relcalc.numerics.arrays import EPSILON, TINY, Array, quiet
from relcalc.numerics.periodic.calendar import Recurrence
from relcalc.numerics.periodic.integral import integral
from relcalc.numerics.periodic.pieces import Values
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times, snapped

_POINTS = 7  # a survival hardly changes between two tests
_SECTIONS = 64  # of a quantile's bracket, in each round
_NEGLIGIBLE = 1e-14  # of the fourth moment, in the tail that is left out
_LATEST = 1e300
_ORDERS = np.arange(1.0, 5.0)[:, None]


class Periodic(Lifetime):
    """`breaks` leaves out the `recurrences`, so only a back end that follows service may integrate over it."""

    recurrences: Sequence[Recurrence]

    def quantiles(self, failure: Array, survival: Array, *, beyond: bool = False) -> Array:
        times = self._crossings(failure, survival, beyond=beyond, rough=False)
        with quiet():
            return snapped(times, np.array(sorted(self.breaks)), 2 * times)

    def _crossings(self, failure: Array, survival: Array, *, beyond: bool, rough: bool) -> Array:
        """The times at which F reaches each level, by a search over the bit patterns of floats, which sort as they do.

        A `rough` time may be one at which the cumulative hazard is up to a tenth higher.
        """
        with quiet():
            level = Tails(survival, failure, failure).cumulative_hazard * (
                1 + (LEVEL_SLACK if beyond else -LEVEL_SLACK)
            )
            latest = np.array(_LATEST).view(np.int64)
            low, high = np.full(level.size, -1), np.full(level.size, latest + 1)
            rows = np.arange(level.size)
            while (high - low > 1).any():
                step = -((low - high) // _SECTIONS)
                marks = np.minimum(low[:, None] + step[:, None] * np.arange(_SECTIONS + 1), high[:, None])
                hazard = self.at(Times.of(marks[:, 1:-1].view(np.float64).ravel())).cumulative_hazard
                reached = np.c_[hazard.reshape(level.size, -1) >= level[:, None], np.ones(level.size, dtype=bool)]
                first = (reached | (marks[:, 1:] == high[:, None])).argmax(axis=1)
                low, high = marks[rows, first], marks[rows, first + 1]
                if (
                    rough
                    and (np.abs(hazard.reshape(level.size, -1)[rows, first % (_SECTIONS - 1)] / level - 1) < 0.1).all()
                    and (first < _SECTIONS - 1).all()
                ):
                    break
        return np.where(high > latest, np.inf, high.view(np.float64))

    @cached_property
    def moments(self) -> Moments:
        """By parts about the median c: the integral of R d(t - c)^k after it, less that of F before it."""
        if self.never > 0:
            return INFINITE
        with quiet():
            alive = float(self.at(Times.of(0.0)).survival[0])
            centre, scale = self._crossings(
                *np.array([[0.5, 1 - alive / 2], [0.5, alive / 2]]), beyond=False, rough=True
            ).tolist()
            centre = float(snapped(np.array([centre]), np.array(sorted(self.breaks)), 2 * centre)[0])
            if not 0 < scale < math.inf:
                return INFINITE if scale else Moments(0.0, 0.0, 0.0, 0.0)
            later = np.minimum(scale * 2.0 ** np.arange(-1, 200), _LATEST)
            weight = self.at(Times.of(later)).survival * (later / scale) ** 4
            end = float(later[min(np.flatnonzero(weight > _NEGLIGIBLE * weight.max())[-1] + 1, later.size - 1)])

            def integrand(times: Times) -> Values:
                survival, failure, error = self.error_estimate(times)
                x = times.since(centre) / scale
                slopes = _ORDERS * x ** (_ORDERS - 1) / scale
                return Values(slopes * np.where(x > 0, survival, -failure), np.abs(slopes) * error)

            values, errors = integral(integrand, end, [centre, *self.breaks], self.recurrences, _POINTS)
            sizes = np.maximum(np.abs(values), abs(values[1]) ** (_ORDERS[:, 0] / 2))
            mean_error = float(errors[0] + 16 * EPSILON) * scale
            about = (values * scale ** _ORDERS[:, 0]).tolist()
            return Moments.about(centre, about, mean_error, float((errors / (sizes + TINY)).max()))


def recurrences_of(lifetime: Lifetime) -> Sequence[Recurrence]:
    return lifetime.recurrences if isinstance(lifetime, Periodic) else ()


class WithCalendar(Periodic):
    """A life that is built from periodic ones, such as their series."""

    def __init__(self, inner: Lifetime, recurrences: Sequence[Recurrence]) -> None:
        self._inner, self.recurrences = inner, recurrences

    def at(self, times: Times) -> Tails:
        return self._inner.at(times)

    def error_estimate(self, times: Times) -> Estimate:
        return self._inner.error_estimate(times)

    @property
    def breaks(self) -> Breaks:
        return self._inner.breaks
