"""The normal distribution and Pearson's types I to VII, as two flanks that meet at the mean."""

import math
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.pearson.equation import Equation, time_at
from relcalc.lifetimes.families.pearson.flank import Bounded, Flank, axis_of
from relcalc.lifetimes.moments import Moments
from relcalc.numerics.arrays import EPSILON, TINY, Array, quiet
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import SNAP, Times

_NEAR = 10.0  # an end within so many sd of the mean is a good origin for the whole peak
_TABLE_ERROR = 3e-13


class _Side:
    """One flank, placed in time: above the mean if `sign` is 1, below it if -1."""

    def __init__(self, moments: Moments, equation: Equation, sign: float) -> None:
        axis = axis_of(equation if sign > 0 else equation.mirrored())
        self.flank, self.sign, self.bounded = Flank(axis), sign, isinstance(axis, Bounded)
        self.span = axis.scale * moments.sd
        self.end: float | None = None  # kept only if mass lies near it, and a float can tell it from the mean
        self.stretch = 0.0
        if self.bounded and self.flank.edges[-1] > 1 and self.span > 8 * SNAP * abs(moments.mean):
            self.end = time_at(moments, sign * axis.scale)
            # The end is rounded, and the flank is stretched to meet it exactly.
            span = abs(self.end - moments.mean)
            self.span, self.stretch = span, abs(span / self.span - 1)

    def at(self, times: Times, distance: Array) -> tuple[Array, Array, Array]:
        """As `Flank.at`, with the density in time, for times at these distances from the mean."""
        if not self.bounded:
            within, beyond, density = self.flank.at(np.log1p(distance / self.span))
            return within, beyond, density / (self.span + distance)
        left = self.span - distance if self.end is None else -self.sign * times.since(self.end)
        near_end = math.log(self.span) - np.log(np.maximum(left, 0.0))
        ratio = left / self.span
        near_end = np.where(ratio > TINY, -np.log(ratio), near_end)
        within, beyond, density = self.flank.at(np.where(ratio > 0.5, -np.log1p(-distance / self.span), near_end))
        return within, beyond, np.where(left > 0, density / left, np.where(left == 0, self._density_at_end, 0.0))

    @property
    def _density_at_end(self) -> float:
        """The density at the end of the range, as the limit from later times."""
        if self.sign > 0 or self.end is None or self.flank.decay > 1 + 1e-9:
            return 0.0
        return math.inf if self.flank.decay < 1 - 1e-9 else self.flank.rest * math.exp(self.flank.edges[-1]) / self.span


class Pearson(Lifetime):
    def __init__(self, moments: Moments, equation: Equation) -> None:
        self.moments = moments
        self.type = equation.type
        with quiet():
            self._below, self._above = _Side(moments, equation, -1.0), _Side(moments, equation, 1.0)
        self.relative_error = _TABLE_ERROR + 100 * (EPSILON + self._below.stretch + self._above.stretch)

    def at(self, times: Times) -> Tails:
        distance = times.since(self.moments.mean)
        survival, failure, density = values = np.empty((3, distance.size))
        late = distance >= 0
        for side, other, chosen, inner, outer in (
            (self._above, self._below, late, failure, survival),
            (self._below, self._above, ~late, survival, failure),
        ):
            if chosen.any():
                within, beyond, density[chosen] = side.at(times.take(chosen), np.abs(distance[chosen]))
                inner[chosen], outer[chosen] = within + other.flank.mass, beyond
        values /= survival + failure
        return Tails(survival, failure, density)

    @cached_property
    def breaks(self) -> Breaks:
        ends = {side.end: side.flank.decay for side in (self._below, self._above) if side.end is not None}
        if any(abs(end - self.moments.mean) < _NEAR * self.moments.sd for end in ends):
            return ends
        return {**ends, self.moments.mean: math.inf}
