"""Pearson's differential equation, in the one form that holds for every type.

With x in standard deviations from the mean, the density f obeys (Q f)' = -pull x f, where Q = c0 + c1 x + c2 x².
The roots of Q decide the type, and the nearest real root on either side of the mean ends the range. Unlike the
parameters of the named types, these coefficients stay finite on every border between them.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from relcalc.lifetimes.moments import Moments
from relcalc.numerics.arrays import EPSILON

_BORDER = 1e-9  # this near to a border, a distribution takes the border's name; no figure depends on it


class Equation(NamedTuple):
    """The coefficients, divided by c0."""

    c1: float
    c2: float
    pull: float
    discriminant: float

    @classmethod
    def of(cls, moments: Moments) -> "Equation":
        # c2, pull and the discriminant each vanish on a border, so they are formed without rounding.
        variance, third, fourth = map(Fraction, moments[1:4])
        beta1, beta2 = third**2 / variance**3, fourth / variance**2
        c0 = 4 * beta2 - 3 * beta1
        c1_squared, c2 = beta1 * ((beta2 + 3) / c0) ** 2, (2 * beta2 - 3 * beta1 - 6) / c0
        c1 = (moments.skewness or 0.0) * float((beta2 + 3) / c0)
        return cls(c1, float(c2), float(6 * (beta2 - beta1 - 1) / c0), float(c1_squared - 4 * c2))

    def mirrored(self) -> "Equation":
        return self._replace(c1=-self.c1)

    @property
    def roots(self) -> list[complex]:
        """The finite roots of Q, the one nearer to the mean first."""
        if self.discriminant < 0:
            root = complex(-self.c1, math.sqrt(-self.discriminant)) / (2 * self.c2)
            return [root, root.conjugate()]
        larger = -(self.c1 + math.copysign(math.sqrt(self.discriminant), self.c1)) / 2
        return [top / bottom for top, bottom in ((1.0, larger), (larger, self.c2)) if abs(bottom) > 1e-200 * abs(top)]

    @property
    def type(self) -> str:
        symmetric, linear = abs(self.c1) < _BORDER, abs(self.c2) < _BORDER
        if linear:
            return "normal" if symmetric else "III"
        if self.c2 < 0:
            return "II" if symmetric else "I"
        if symmetric:
            return "VII"
        if abs(self.discriminant) < _BORDER * self.c1**2:
            return "V"
        return "IV" if self.discriminant < 0 else "VI"


def resolution(moments: Moments) -> float:
    """A relative difference that the errors of these moments can explain."""
    return min(64 * EPSILON + 16 * moments.spread_error, 1e-11)


def time_at(moments: Moments, deviations: float) -> float:
    """The time so many sd from the mean. A range that starts at 0 must not start a rounding error below it."""
    time = moments.mean + deviations * moments.sd
    return 0.0 if abs(time) <= resolution(moments) * abs(moments.mean) else time
