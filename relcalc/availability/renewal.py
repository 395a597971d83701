"""Point availability for any life and repair time: the renewal equation, solved in Laplace transforms.

With f, g the transforms of life and repair, and f1 that of the first life, the unavailability has the transform
f1 (1 - g) / (s (1 - f g)). It is inverted as a Fourier series with Euler's summation (Abate and Whitt), which does not
care how much shorter repairs are than lives.
"""

import math

import numpy as np
from numpy.typing import NDArray

from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.model.node import Node
from relcalc.numerics.arrays import EPSILON, Array
from relcalc.numerics.quadrature.gauss import gauss
from relcalc.numerics.times import Times

Complex = NDArray[np.complex128]

_DAMPING = 22.0  # later times leak into the result with the weight exp(-damping)
_TERMS = (40, 2000)  # fewest and most
_GOOD = 1e-7
_FORGOTTEN = 35  # an oscillation has died out after this many e-foldings
_LEVELS = 1 / (1 + np.exp(-np.arange(-40.0, 41.0)))
_POINTS = 12


class AlternatingRenewal:
    def __init__(self, node: Node, first: Lifetime, life: Lifetime, repair: Lifetime) -> None:
        self._node, self._laws = node, (first, life, repair)
        self._landmarks = {law: law.quantiles(_LEVELS, _LEVELS[::-1]) for law in self._laws}
        self._cycle = life.moments.mean + repair.moments.mean
        self._spread = math.hypot(life.moments.sd, repair.moments.sd)

    def at(self, time: float) -> tuple[float, float, float]:
        """Availability, unavailability and their absolute error."""
        first = self._laws[0]
        survival, failure, density = (float(values[0]) for values in first.at(Times.of(time)))
        if not failure or not self._may_be_back(time):
            return survival, failure, float(first.error_estimate(Times.of(time)).error[0])
        if not time:  # lives and repairs that take no time, one after another
            lives, repairs = (float(law.at(Times.of(0.0)).failure[0]) for law in self._laws[1:])
            down = failure * (1 - repairs) / (1 - lives * repairs)
            return 1 - down, down, 1e-9 * down
        time = min(time, 1e30 * self._cycle, 1e300)
        # A steep rise needs more damping, lest the far larger values after this time drown the one at it.
        damping = _DAMPING + 2 * min(time * density / failure, 300.0) * (failure < 0.01)
        terms = _TERMS[0] + int(damping + self._harmonics(time))
        rough = self._inverted(time, damping - 3, terms)
        while True:
            terms *= 2
            up, down, rounding = self._inverted(time, damping, terms)
            error = 2 * abs(up - rough[0] if up < down else down - rough[1]) + rounding
            if error <= _GOOD * min(up, down) + 100 * rounding or 2 * terms > _TERMS[1]:
                break
            rough = up, down, rounding
        down = min(max(1 - up if up < down else down, 0.0), failure)
        return (max(up, survival) if up < down else 1 - down), down, min(error, failure)

    def _may_be_back(self, time: float) -> bool:
        """Whether a first repair can have ended."""
        laws = self._laws[0], self._laws[2]
        since = Times.of(time).since(sum(min(law.breaks) for law in laws))[0]
        return bool(since > 0 or (since == 0 and all(law.at(Times.of(min(law.breaks))).failure[0] for law in laws)))

    def _harmonics(self, time: float) -> float:
        """Terms enough to follow the oscillation of regular cycles for as long as it lasts."""
        regularity = self._cycle / self._spread if self._spread else math.inf
        cycles = time / self._cycle
        if not math.isfinite(self._cycle) or 2 * math.pi**2 * cycles > _FORGOTTEN * regularity**2:
            return 0.0
        if (terms := 2.7 * regularity * math.sqrt(cycles)) > _TERMS[1] / 2:
            raise UnsolvableError(f"the cycles of {self._node.label} are too regular to follow up to time {time:g}")
        return terms

    def _inverted(self, time: float, damping: float, terms: int) -> tuple[float, float, float]:
        s = damping / 2 + 1j * np.pi * np.arange(terms)  # in units of 1 / time
        transforms = {law: self._transforms(law, time, s) for law in self._landmarks}
        (first_up, first_down), (up, down), (mending, mended) = (transforms[law] for law in self._laws)
        renewals = first_down / (up + s * down * mending)
        series = np.array([first_up + renewals * s * mended * up, renewals * mending])
        known = np.zeros(2)
        if self._laws[0].discrete:  # a series converges badly at a jump, and the first failure's is known
            series -= [first_up, first_down]
            known = np.array(self._laws[0].at(Times.of(time))[:2])[:, 0]
        weights = math.exp(damping / 2) * _euler(terms)
        values = known + series.real @ weights
        if damping > _DAMPING:  # it is rarely down then, and the weights magnify the rounding of the rest past 1
            values[0] = 1 - values[1]
        smaller = int(values[1] <= values[0])
        return float(values[0]), float(values[1]), float(8 * EPSILON * np.abs(series[smaller]) @ np.abs(weights))

    def _transforms(self, law: Lifetime, time: float, s: Complex) -> Complex:
        """Of the survival and of the CDF. The law after twice the time cannot matter, so it is held still there."""
        landmarks = self._landmarks[law] / time
        halvings = 2.0 ** -np.arange(60 - min(np.log2(landmarks[_LEVELS.size // 2] + 1e-200), 0))
        breaks = np.array(list(law.breaks)) / time
        beside = breaks[breaks > 0, None] * (1 + np.concatenate([halvings[:40], [0], -halvings[:40]]))
        edges = np.concatenate([np.linspace(0, 2, s.size + 1), landmarks, halvings, beside.ravel()])
        edges = np.unique(edges[edges <= 2])
        rule, widths = gauss(_POINTS), np.diff(edges)[:, None]
        x: Array = np.append(edges[:-1, None] + widths * rule.nodes, 2.0)
        tails = np.array(law.at(Times.of(x * time))[:2])
        weighted = tails[:, :-1] * (widths * rule.weights).ravel() * np.exp(-s[0].real * x[:-1])
        # exp(-i pi k x) for k = 32 a + b is a product, which saves nearly all the exponentials.
        coarse, fine = (np.exp(-1j * np.pi * np.outer(k, x[:-1])) for k in (np.arange(0, s.size, 32), np.arange(32)))
        integrals: Complex = ((weighted[:, None] * coarse) @ fine.T).reshape(2, -1)[:, : s.size]
        integrals += tails[:, -1:] * np.exp(-2 * s) / s
        return integrals


def _euler(terms: int) -> Array:
    """The signed weights of the series' terms: a binomial average of the later half of its partial sums."""
    order = terms // 2
    taper = np.cumsum([math.comb(order, j) / 2**order for j in range(order)])[::-1]
    weights: Array = np.concatenate([[0.5], np.ones(terms - order - 1), taper]) * (-1.0) ** np.arange(terms)
    return weights
